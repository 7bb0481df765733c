"""Setting up, copying and deleting builds."""

import pytest
from django.urls import reverse

from teambuilder.accounts.models import Cohort
from teambuilder.collection.models import Activity, Team
from teambuilder.jobs.models import Job
from teambuilder.teams.building import delete_build
from teambuilder.teams.copying import copy_build
from teambuilder.teams.models import Build, Inputs
from teambuilder.teams.publishing import publish_plan
from teambuilder.teams.running import checked_inputs

NEW = "/builds/new/?kind=competition"


def test_a_cohort_and_a_name_are_enough(teacher, cohort, students, client_of):
    data = {"cohorts": cohort.pk, "new_name": "Robots", "new_teams": 2, "new_size": 4, "start": ""}
    response = client_of(teacher).post(NEW, data)
    run = Build.objects.get(name="Robots").runs.get()
    assert response.url == run.get_absolute_url()
    assert run.inputs.problem["competitions"][0]["teams"] == [4, 4]
    assert list(run.searches.values_list("solver", "time_limit")) == [("auto", 5)]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({}, "Say which competition"),
        ({"new_name": "X"}, "This field is required"),
        ({"new_name": "X", "new_teams": 2}, "This field is required"),
        ({"new_name": "X", "new_teams": 20_000, "new_size": 2}, "at most 20000 seats"),
        (
            {"new_name": "X", "new_teams": 1, "new_size": 2, "weight_leadership": 0, "weight_cooperation": 0},
            "must be above 0",
        ),
    ],
)
def test_bad_settings_are_explained_and_nothing_is_saved(data, message, teacher, cohort, client_of):
    assert message in client_of(teacher).post(NEW, {"cohorts": cohort.pk, **data}).text
    assert not Build.objects.exists()
    assert not Activity.objects.exists()


def test_another_teachers_cohort_and_competition_cannot_be_used(outsider, cohort, competition, client_of):
    client = client_of(outsider)
    form = client.post(NEW, {"cohorts": cohort.pk, "competitions": competition.pk}).context["form"]
    assert set(form.errors) == {"cohorts", "competitions"}
    assert "Class A" not in client.get("/builds/new/", {"cohort": cohort.pk, "competition": competition.pk}).text


def test_a_build_needs_a_teacher_of_every_cohort(build, colleague, outsider, client_of):
    assert client_of(colleague).get(build.get_absolute_url()).status_code == 200
    build.cohorts.add(outsider.cohorts.get())
    for user in (colleague, outsider):
        assert client_of(user).get(build.get_absolute_url()).status_code == 404
        assert "Autumn" not in client_of(user).get(reverse("teams:builds")).text


def test_a_cohort_cannot_be_dropped_from_under_its_runs(run, build, admin, competition, client_of):
    data = {"cohorts": Cohort.objects.create(name="Other").pk, "competitions": competition.pk}
    assert "cannot be removed" in client_of(admin).post(reverse("teams:build_settings", args=[build.pk]), data).text


def test_a_copy_asks_the_same_question(run, build, students, colleague):
    build.rules.create(kind="apart").students.set(students[:2])
    copy = copy_build(build, colleague)
    assert checked_inputs(copy).problem == checked_inputs(build).problem
    assert (copy.owner, copy.runs.count(), copy.rules.count()) == (colleague, 0, 1)


def test_deleting_a_build_keeps_its_published_teams(plan, build, teacher):
    publish_plan(plan, teacher, version=0)
    delete_build(build, build.owner)
    assert (Team.objects.count(), Job.objects.count(), Inputs.objects.count()) == (2, 0, 0)


def test_a_large_builds_page_is_checked_after_it_shows(build, competition, teacher, client_of, monkeypatch):
    monkeypatch.setattr("teambuilder.teams.views.builds.CHECKED_AT_ONCE", 11)
    competition.team_sizes = [13]
    competition.save()
    client = client_of(teacher)
    assert "Checking that this can be built" in client.get(build.get_absolute_url()).text
    assert "13 seats" in client.get(build.get_absolute_url(), {"check": 1}).text
