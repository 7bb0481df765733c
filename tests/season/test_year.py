"""The coordinator's page."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from teambuilder.accounts.models import Cohort, School, Student
from teambuilder.collection.models import Activity, SignUp, StatedValue
from teambuilder.evaluations.models import Round
from teambuilder.season.stages import Stages
from tests.season.scenes import contest, count_queries, team
from tests.teams.making import give_attributes, make_build, run_quickly

URL = reverse("season:season")


@pytest.fixture
def twin(teacher, students):
    """Pupil A again, on another roster of the same teacher."""
    club = Cohort.objects.create(name="Club")
    club.teachers.add(teacher)
    return Student.objects.create(cohort=club, number="77", name="Pupil A", email=students[0].email)


def test_competitions_clash_where_they_share_a_day_and_people(cohort, students, twin, admin, outsider, client_of):
    first, second = contest("First", cohort, day=10), contest("Second", twin.cohort, day=12)
    contest("Later", cohort, day=15)
    contest("Strangers", outsider.cohorts.get(), day=11)
    contest("Essay", cohort, day=10, kind="project")
    contest("Old", cohort, years_ago=1)
    team(first, students[:2])
    team(second, [twin])
    page = client_of(admin).get(URL).context
    assert [(line.competition.name, line.clashes) for line in page["lines"]] == [
        ("First", [(second, 1)]),
        ("Strangers", []),
        ("Second", [(first, 1)]),
        ("Later", []),
    ]
    assert [(each.student, each.is_double_booked, each.lacks_energy) for each in page["overloaded"]] == [
        (students[0], True, False)
    ]
    assert (page["seated"], page["chart"]["bars"][0]["first"]) == (2, 10)


def test_overload_counts_every_seat_but_names_only_what_the_teacher_sees(
    cohort, students, teacher, outsider, client_of
):
    theirs = outsider.cohorts.get()
    stranger = Student.objects.create(cohort=theirs, number="1", name="Stranger")
    team(contest("Own", cohort, energy=0.6), students[:3])
    team(contest("Secret", cohort, theirs, day=30, energy=0.6), [students[0], students[5], stranger])
    team(contest("Old", cohort, years_ago=1, energy=0.9), students[:3])
    year = School.current().academic_year()
    StatedValue.objects.create(student=students[1], attribute="energy", kind="override", value=0.5, academic_year=year)
    response = client_of(teacher).get(URL)
    assert [(each.student, each.energy, each.allowance, each.unseen) for each in response.context["overloaded"]] == [
        (students[0], 1.2, 1, 1),
        (students[1], 0.6, 0.5, 0),
    ]
    assert students[5] not in dict(response.context["never_seated"].object_list)
    assert "1 competition is left out" in response.text
    assert "Secret" not in response.text
    assert "Stranger" not in response.text


def test_never_seated_counts_people_once_and_no_projects(cohort, students, twin, teacher, client_of):
    def waiting(**query):
        return client_of(teacher).get(URL, query).context["never_seated"].object_list

    cup = contest("Cup", cohort, twin.cohort)
    team(contest("Old", cohort, years_ago=2), students[3:])
    team(contest("Essay", cohort, kind="project"), students[:3])
    SignUp.objects.create(activity=cup, student=students[2], wants_in=True)
    assert waiting() == [(students[2], 1), (students[0], 0), (students[1], 0)]
    assert waiting(cohort=twin.cohort_id) == [(twin, 0)]
    team(cup, [twin])
    assert waiting(cohort=cohort.pk) == [(students[2], 1), (students[1], 0)]


def test_each_stage_leads_to_the_next(cohort, students, competition, teacher, work, client_of):
    def stage(**changes):
        Activity.objects.update(**changes)
        competition.refresh_from_db()
        found = Stages([competition], teacher).of(competition)
        assert not found.url or client_of(teacher).get(found.url).status_code == 200
        return found.name, found.step

    today = timezone.localdate()
    assert stage(starts_on=today + timedelta(9), sign_up_open=True) == ("Sign-up open", "Build teams")
    give_attributes(students)
    build = make_build(teacher, cohort, [competition])
    assert stage() == ("Needs teams", "Open the build")
    run_quickly(build, teacher, work, solver="random")
    assert stage() == ("Plans ready", "Choose a plan")
    team(competition, students[:3])
    assert stage() == ("Has teams", "See the teams")
    assert stage(starts_on=today) == ("Under way", "Enter awards")
    assert stage(marked_finished=True) == ("Awaiting results", "Enter awards")
    assert stage(awards_complete=True) == ("Results in", "Start an evaluation")
    Round.objects.create(activity=competition, name="After", deadline=timezone.now())
    assert stage() == ("Being evaluated", "See the evaluation")
    Round.objects.update(status="released")
    assert stage() == ("Done", "")


@pytest.mark.parametrize("name", ["season", "report", "workbook"])
def test_more_competitions_take_no_more_queries(name, cohort, students, teacher, client_of):
    def add(count):
        for number in range(count):
            cup = contest(f"Cup {number}", cohort, energy=0.6)
            team(cup, students[number : number + 2], coach=teacher, award="省一", strength=1 + number / 10)
            make_build(teacher, cohort, [contest(f"Next {number}", cohort, day=363)])

    client, url = client_of(teacher), reverse(f"season:{name}")
    add(2)
    few = count_queries(client, url)
    add(6)
    assert count_queries(client, url) == few


@pytest.mark.parametrize("name", ["season", "report", "workbook"])
def test_an_empty_season_opens_and_odd_filters_are_refused(name, teacher, cohort, outsider, client_of):
    client, url = client_of(teacher), reverse(f"season:{name}")
    queries = [{}, {"year": "x", "never": "x"}, {"year": "99999"}, {"cohort": outsider.cohorts.get().pk}]
    assert [client.get(url, query).status_code for query in queries] == [200, 200, 404, 404]
