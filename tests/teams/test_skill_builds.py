"""Skill teams through the one pipeline."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from teambuilder.accounts.matching import Person
from teambuilder.collection.models import Course, Grade, Team
from teambuilder.privacy.erasure import erase_student
from teambuilder.teams import editing
from teambuilder.teams.editing import Position
from teambuilder.teams.erasure import held_on
from teambuilder.teams.models import Build, CandidateTable, Inputs, Run
from teambuilder.teams.publishing import publish_plan
from teambuilder.teams.running import checked_inputs, start_comparison

TABLE = "id,Name,maths,coding,talks\n1,Ann,9,0,0\n2,Bo,0,8,\n3,Cy,2,2,2\n4,Di,1,1,1\n5,Pupil A,0,0,7\n"


@pytest.fixture
def client(teacher, client_of):
    return client_of(teacher)


def upload(client, text=TABLE):
    return client.post("/builds/new/?kind=skills", {"file": SimpleUploadedFile("people.csv", text.encode())})


def settle(client, work, *teams, **more):
    data = {"name_column": "Name", "teams-TOTAL_FORMS": len(teams), "teams-INITIAL_FORMS": 1, "start": "", **more}
    for index, team in enumerate(teams):
        data |= {f"teams-{index}-{name}": value for name, value in ({"size": 2, "breadth": 50} | team).items()}
    response = client.post(reverse("teams:build_settings", args=[Build.objects.get().pk]), data)
    work()
    return client.get(response.url) if response.status_code == 302 else response


def names(page):
    return [{member.name for member in card.members} for card in page.context["rows"].page]


@pytest.mark.parametrize(("breadth", "best"), [(0, {"Ann", "Bo"}), (100, {"Cy", "Di"})])
def test_depth_takes_specialists_and_breadth_all_rounders(breadth, best, client, work):
    assert upload(client).url.endswith("/settings/")
    page = settle(client, work, {"name": "Red", "breadth": breadth})
    assert names(page) == [best]
    assert "Proven best" in page.text
    assert Inputs.objects.get().problem["skills"] == ["maths", "coding", "talks"]


MARKS = "id,Name,maths,coding\n1,Ann,31,40\n2,Bo,35,38\n3,Cy,62,70\n4,Di,80,75\n5,Ed,100,50\n6,Flo,70,72\n7,Gil,,\n"


def settings_form(client):
    return client.get(reverse("teams:build_settings", args=[Build.objects.get().pk])).context["form"]


def test_levels_start_at_the_middle_score_and_decide_breadth(client, work):
    upload(client, MARKS)
    assert [field.value() for field in settings_form(client).level_fields] == [62, 50]
    page = settle(client, work, {"name": "Red", "breadth": 100}, level0=62, level1=60)
    assert names(page) == [{"Di", "Flo"}]
    assert "2 of 2" in page.text
    assert [field.value() for field in settings_form(client).level_fields] == [62, 60]


def test_a_build_from_before_levels_keeps_its_meaning(client):
    upload(client, MARKS)
    team = {"name": "Red", "size": 2, "skills": [], "minimums": {}, "breadth": 100}
    Build.objects.update(options={"name_column": "Name", "teams": [team]})
    assert "levels" not in checked_inputs(Build.objects.get()).problem
    assert [field.value() for field in settings_form(client).level_fields] == [None, None]


def test_a_minimum_out_of_reach_is_named_with_the_most_reachable(client, work):
    upload(client)
    page = settle(client, work, {"name": "Red", "least1": 50})
    assert "cannot be built yet" in page.text
    assert all(fact in page.context["obstacles"][0] for fact in ("Red", "coding", "50", "10"))


@pytest.mark.parametrize(
    ("cell", "cause"), [("good", "is not a number"), ("-2", "is below zero"), ('"1,200"', "could be thousands")]
)
def test_a_bad_cell_is_named(cell, cause, client, work):
    upload(client, "My class\n\n" + TABLE.replace("Cy,2,2", f"Cy,2,{cell}"))
    assert f"row 6, column “coding”: “{cell.strip(chr(34))}” {cause}" in settle(client, work, {"name": "Red"}).text


@pytest.mark.parametrize("text", ["name,note\nAnn,hello\n", "name,score\n"])
def test_a_table_with_no_scores_is_refused_and_not_kept(text, client):
    assert "file" in upload(client, text).context["form"].errors
    assert not CandidateTable.objects.exists()


def test_teams_need_different_names_and_removed_rows_are_dropped(client, work):
    upload(client)
    assert "“Red” is listed twice" in settle(client, work, {"name": "Red"}, {"name": "Red"}).text
    assert len(names(settle(client, work, {"name": "Red"}, {"name": "", "DELETE": "on"}, {"name": "Blue"}))) == 2


def test_a_sweep_gives_alternatives_with_their_hypervolume(client, work):
    upload(client)
    run = settle(client, work, {"name": "Red"}).context["run"]
    url = client.post(reverse("teams:run_follow_up", args=[run.pk])).url
    work()
    page = client.get(url)
    assert len(page.context["plans"]) > 1
    assert "(the hypervolume)" in page.text


def test_editing_rebuilding_comparing_and_exporting(client, teacher, work):
    upload(client)
    plan = settle(client, work, {"name": "Red", "breadth": 0, "least0": 5}).context["plan"]
    draft = editing.adjustable(plan, teacher)
    editing.place(draft, Position(0, "row:0"), Position(None, "row:3"), version=0, by=teacher)
    assert "below its minimum of 5" in client.get(f"/plans/{draft.pk}/").text
    assert "Ann" in client.get(f"/plans/{draft.pk}/person/", {"person": "row:3", "team": 0, "edit": 1}).text
    editing.set_lock(draft, Position(0, "row:3"), locked=True, version=1, by=teacher)
    rebuilt, compared = editing.rebuild(draft, teacher), start_comparison(plan.build, teacher, ["auto", "ga"], 1, 1)
    work()
    assert names(client.get(rebuilt.get_absolute_url())) == [{"Ann", "Di"}]
    assert client.get(compared.get_absolute_url()).context["measures"][0]["spreads"][0].values == [1]
    assert "Team,Name,Depth,Breadth\r\n" in client.get(f"/plans/{plan.pk}/export/?format=csv").text
    assert "Only teams of a cohort" in client.get(f"/plans/{plan.pk}/publish/", follow=True).text


def test_a_table_is_its_owners_alone(client, colleague, client_of):
    assert client_of(colleague).get(upload(client).url).status_code == 404


def test_a_cohorts_courses_are_skills_and_its_teams_can_be_published(client, teacher, cohort, students, work):
    course = Course.objects.create(cohort=cohort, code="M1", name="Maths")
    Grade.objects.bulk_create(Grade(student=s, course=course, value=n / 20) for n, s in enumerate(students))
    client.post("/builds/new/?kind=skills", {"cohorts": cohort.pk})
    plan = settle(client, work, {"name": "Red", "least0": 105}).context["plan"]
    assert publish_plan(plan, teacher, version=0) == publish_plan(plan, teacher, version=0)
    team = Team.objects.get()
    assert (team.name, {seat.student for seat in team.memberships.all()}) == ("Red", set(students[-2:]))
    assert team.activity.is_project


def test_a_teams_name_cannot_look_up_another_cohorts_student(outsider, students, client_of, work):
    client = client_of(outsider)
    upload(client, TABLE.replace("Pupil A", "Ed"))
    assert "Pupil A" not in settle(client, work, {"name": f"student:{students[0].pk}"}).text


def test_erasing_a_student_reaches_uploaded_tables(client, students, work):
    upload(client)
    settle(client, work, {"name": "Red", "skills": ["talks"]})
    erase_student(None, students[0])
    assert "Pupil A" not in repr([CandidateTable.objects.values().get(), Inputs.objects.values().get()])
    assert names(client.get(Run.objects.get().get_absolute_url())) == [{"Cy", "Erased student"}]
    assert names(settle(client, work, {"name": "Red", "skills": ["talks"]})) == [{"Cy", "Di"}]


def test_a_students_export_holds_no_row_that_may_be_a_namesakes(client, students):
    upload(client)
    assert held_on(Person(students[0]))["uploaded_tables"][0]["row"]["talks"] == "7"
    students[1].name = students[0].name
    students[1].save()
    assert held_on(Person(students[0]))["uploaded_tables"] == []
