"""Class teams through the API, from settings to published teams."""

import pytest

from teambuilder.accounts.models import Student
from tests.teams.classes import add_field


@pytest.fixture
def project(api, cohort, students):
    return api.post("competitions/", {"name": "Essay", "kind": "project", "cohorts": [cohort.pk]})["id"]


def test_a_script_builds_mends_and_publishes_class_teams(api, cohort, students, project, work):
    campus = add_field(students, "Campus", "category", "NNNNNNSSSSSS")
    settings = {"team_size": 6, "criteria": [{"criterion": "alike", "field": campus, "level": "very_important"}]}
    build = api.post("builds/", {"cohorts": [cohort.pk], "competitions": [project], "class_settings": settings})
    assert (build["kind"], build["name"], build["competition_settings"]) == ("groups", "Essay", None)
    # What was read can be sent back, and what is left out stays.
    api.patch(f"builds/{build['id']}/", {"class_settings": build["class_settings"]})
    changed = api.patch(f"builds/{build['id']}/", {"class_settings": {"team_size": 3}})["class_settings"]
    assert changed == build["class_settings"] | {"team_size": 3}
    api.post("rules/", {"build": build["id"], "kind": "lock", "students": [students[0].pk], "team_id": "team:4"})
    run = api.post("runs/", {"build": build["id"]})["id"]
    work()
    run = api.get(f"runs/{run}/")
    plan = api.get(f"plans/{run['suggested_plan']}/")
    assert (run["status"], run["bound"], plan["objectives"]) == ("optimal", 0, {"shortfall": 0, "worst": 0})
    assert plan["teams"][3]["figures"] == [{"label": "Campus", "text": "N ×3", "is_missed": False}]
    late = Student.objects.create(cohort=cohort, number="0099", name="Pupil Z")
    mended = api.post(f"plans/{plan['id']}/mend/", {"left": [students[0].pk]})
    assert "Pupil Z joins Team 4." in api.get(f"runs/{mended['run']}/")["notes"]
    api.post("publications/", {"plan": mended["id"], "version": 0})
    assert api.rows(f"teams/?student={late.pk}")[0]["name"] == "Team 4"


@pytest.mark.parametrize(
    ("settings", "place"),
    [
        ({"team_size": 0}, "team_size"),
        ({"section_field": "field:999"}, "section_field"),
        ({"criteria": [{"criterion": "mix", "field": "field:999"}]}, "criteria.0.field"),
        ({"criteria": [{"criterion": "balance", "field": "major"}]}, "criteria.0.criterion"),
        ({"criteria": [{"criterion": "count", "field": "major", "min": 1}]}, "criteria.0.values"),
        ({"criteria": [{"criterion": "mix", "field": "major", "slots": 2}]}, "criteria.0.slots"),
        ({"topics": [{"name": "Rover", "min": 4, "max": 3}]}, "topics.0.max"),
    ],
)
def test_a_mistake_is_named_by_its_place(api, cohort, project, settings, place):
    Student.objects.update(major="Law")
    body = {"cohorts": [cohort.pk], "competitions": [project], "class_settings": settings}
    assert list(api.refusal("post", "builds/", body)) == [f"class_settings.{place}"]
    assert api.rows("builds/") == []
