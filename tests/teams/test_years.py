"""The year's report, and the simulated year."""

import math
from datetime import date
from statistics import pvariance

import pytest

from optimizer import Team, parse_problem
from optimizer.competition.year import play_year
from teambuilder.accounts.models import School
from teambuilder.collection.models import Membership
from teambuilder.jobs.models import Job
from teambuilder.teams import simulating
from teambuilder.teams.building import delete_build
from teambuilder.teams.publishing import publish_plan
from teambuilder.teams.year_report import year_of
from tests.teams.making import make_build, make_competition

REPORT = "/builds/year/"


def enter(cohort, name, day, students, **needs):
    team = make_competition(cohort, name, starts_on=day, **needs).teams.create(name="Team")
    Membership.objects.bulk_create(Membership(team=team, student=student) for student in students)


def test_a_played_year_matches_a_worked_example():
    student = {"theory": 0.5, "practice": 0, "experience": 0, "leadership": 0, "cooperation": 0}
    needs = {"theory": 1, "practice": 0, "experience": 0, "teams": [1]}
    competitions = [{"id": "hard", "energy": 0.5, **needs}, {"id": "easy", "energy": 0.25, **needs}]
    students = [{"id": key, **student} for key in "ab"]
    problem = parse_problem({"format": 1, "model": "competition", "competitions": competitions, "students": students})
    first, second = play_year(problem, lambda step: [Team(target=step.competitions[0].id, members=["a"])])
    seats = [(0.5 + math.sin(0.75 * math.pi / 2)) / 4, (0.6 + math.sin(0.25 * math.pi / 2)) / 4]
    assert (first["asu"], first["asa"]) == pytest.approx((seats[0], 1.55))
    assert (second["asu"], second["vsu"]) == pytest.approx((sum(seats) / 2, pvariance(seats)))
    assert (second["asa"], second["vsa"], second["participation"]) == pytest.approx((1.59, 0.09**2, 50))


def test_the_report_scores_published_teams_as_their_plan_did(plan, teacher, cohort):
    publish_plan(plan, teacher, version=0)
    [(name, measures)] = year_of(cohort, School.current().academic_year())
    total = plan.objectives["utility"]
    assert (name, measures["participation"]) == ("Coding Cup", 50)
    assert (measures["atu"], measures["asu"]) == pytest.approx((total / 2, total / 6))


def test_experience_carries_over_a_new_year_and_spent_energy_does_not(cohort, students):
    enter(cohort, "Second", date(2021, 11, 1), students[:1])
    enter(cohort, "First", date(2021, 10, 1), students[:1])
    enter(cohort, "Before", date(2020, 10, 1), students[:1])
    enter(cohort, "After", date(2022, 10, 1), students)
    (first, one), (second, both) = year_of(cohort, 2021)
    own = 0.5 * 0.4 + 0.5 * 0.5 + 0.3 * 0.3
    seats = [((own + math.sin(left * math.pi / 2)) / 4) ** (1 - 0.5 * 0.25) for left in (0.75, 0.5)]
    assert (first, second) == ("First", "Second")
    assert (one["asu"], both["asu"], both["asa"]) == pytest.approx((seats[0], sum(seats) / 2, 3 + 0.3 / 12))


def test_two_years_stand_side_by_side_for_their_teacher_alone(cohort, students, teacher, outsider, client_of):
    enter(cohort, "Old", date(2020, 10, 1), students[:3])
    enter(cohort, "New", date(2021, 10, 1), students[:6])
    asked = {"of": f"{cohort.pk}-2020", "beside": f"{cohort.pk}-2021"}
    assert client_of(teacher).get(REPORT, asked).context["trends"][-1]["rows"] == [[25, 50]]
    assert client_of(outsider).get(REPORT, asked).status_code == 404
    assert "No teams yet" in client_of(outsider).get(REPORT).text


def test_a_simulation_plays_every_method_and_is_marked(build, cohort, students, teacher, work, client_of, monkeypatch):
    monkeypatch.setattr(simulating, "SECONDS_PER_COMPETITION", 0.3)
    build.activities.add(make_competition(cohort, "Sprint", energy=0.1))
    build.rules.create(kind="exclude").students.set(students[6:])
    client, url = client_of(teacher), f"/builds/{build.pk}/simulation/"
    for _click in range(2):
        assert "Waiting to start" in client.post(url, follow=True).text
    work()
    page = client.get(url)
    assert "Sprint → Coding Cup" in page.text
    assert "Simulated</span>" in page.text
    assert page.context["trends"][-1]["rows"] == [[25] * 4, [50] * 4]
    assert (Job.objects.count(), Membership.objects.count()) == (1, 0)
    delete_build(build, build.owner)
    assert not Job.objects.exists()


def test_a_simulation_is_refused_or_stopped_in_plain_words(build, cohort, teacher, client_of):
    client, url = client_of(teacher), f"/builds/{build.pk}/simulation/"
    client.post(url)
    assert "was stopped" in client.post(url, {"stop": ""}, follow=True).text
    empty = make_build(teacher, cohort, [])
    assert "Choose a cohort" in client.post(f"/builds/{empty.pk}/simulation/", follow=True).text


def test_a_simulation_that_a_busy_server_cut_short_shows_no_figures(build, teacher, work, client_of, monkeypatch):
    monkeypatch.setattr(simulating, "cap_on", lambda work: 1e-6)
    client, url = client_of(teacher), f"/builds/{build.pk}/simulation/"
    client.post(url)
    work()
    page = client.get(url)
    assert "too busy to give each method its full search" in page.text
    assert "trends" not in page.context
