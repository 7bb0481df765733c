"""Every kind of build that draws on cohorts leaves out the same people."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError

from teambuilder.accounts.models import Cohort, Student
from teambuilder.attributes.profiles import current_profiles
from teambuilder.collection.activities import add_member
from teambuilder.collection.models import Activity, Course, Grade, Membership, SignUp
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.names import student_key
from teambuilder.teams.people import people_of
from teambuilder.teams.publishing import review_plan
from teambuilder.teams.running import settle
from tests.teams.making import make_build, make_competition, publish_anyway, run_quickly

SKILL_TEAM = {"name": "Owls", "size": 3, "skills": [], "breadth": 0, "minimums": {}}
OPTIONS = {"competition": {}, "skills": {"teams": [SKILL_TEAM]}, "groups": {}}


@pytest.fixture(params=OPTIONS)
def build(request, teacher, cohort, students, competition):
    """The earlier a student, the stronger: A, B and C are the best team."""
    course = Course.objects.create(cohort=cohort, code="Maths")
    Grade.objects.bulk_create(Grade(student=s, course=course, value=1 - n / 15) for n, s in enumerate(students))
    Activity.objects.update(team_sizes=[3])
    return make_build(teacher, cohort, [competition], request.param, **OPTIONS[request.param])


@pytest.fixture
def twin(build, teacher, students, competition):
    """Pupil A again, on a second roster of the build."""
    other = Cohort.objects.create(name="Class C")
    other.teachers.add(teacher)
    build.cohorts.add(other)
    competition.cohorts.add(other)
    twin = Student.objects.create(cohort=other, number="X1", name="Pupil A", email=students[0].email.upper())
    Grade.objects.create(student=twin, course=Course.objects.create(cohort=other, code="Maths"), value=1)
    return twin


def seated_anywhere(run):
    return {member for plan in run.plans.all() for member in plan.members}


def test_someone_who_opted_out_has_no_seat(build, teacher, students, competition, work, client_of):
    SignUp.objects.create(activity=competition, student=students[0], wants_in=False)
    seated = seated_anywhere(run_quickly(build, teacher, work))
    assert student_key(students[0].pk) not in seated
    assert student_key(students[1].pk) in seated
    assert "(opted out)" in client_of(teacher).get(build.get_absolute_url()).text


def test_opting_out_after_the_run_is_a_warning(build, teacher, students, competition, work):
    plan = next(p for p in run_quickly(build, teacher, work).plans.all() if student_key(students[0].pk) in p.members)
    assert review_plan(plan).warnings == []
    SignUp.objects.create(activity=competition, student=students[0], wants_in=False)
    assert any("Pupil A" in warning and "opted out" in warning for warning in review_plan(plan).warnings)


def test_one_person_on_two_rosters_has_one_seat(build, twin, teacher, students, work):
    seated = seated_anywhere(run_quickly(build, teacher, work))
    assert student_key(students[0].pk) in seated
    assert student_key(twin.pk) not in seated


def test_opting_out_on_either_roster_counts(build, twin, teacher, students, competition, work):
    SignUp.objects.create(activity=competition, student=twin, wants_in=False)
    assert not {student_key(students[0].pk), student_key(twin.pk)} & seated_anywhere(run_quickly(build, teacher, work))


@pytest.mark.parametrize("build", ["competition"], indirect=True)
def test_a_rule_about_either_row_holds_for_the_person(build, twin, teacher, students, work):
    build.rules.create(kind="exclude").students.add(twin)
    assert student_key(students[0].pk) not in seated_anywhere(run_quickly(build, teacher, work))


def test_nobody_is_added_by_hand_a_second_time_from_another_roster(build, twin, teacher, students, competition):
    add_member(competition.teams.create(name="Owls"), students[0], by=teacher)
    assert twin not in competition.students_without_team
    with pytest.raises(ValidationError, match="already in Owls"):
        add_member(competition.teams.create(name="Foxes"), twin, by=teacher)


def test_the_eligible_row_of_two_takes_part(build, twin):
    Student.objects.filter(pk=twin.pk).update(major="Law")
    build.options["majors"] = ["Law"]
    assert people_of(build).taking_part == [twin]


def test_namesakes_are_two_people(build, twin):
    Student.objects.filter(pk=twin.pk).update(email="someone.else@example.org")
    assert people_of(build).exclusions == []


@pytest.mark.parametrize(("kind", "is_busy"), [("competition", True), ("project", False)])
def test_only_a_competition_on_the_same_days_makes_someone_busy(build, twin, students, kind, is_busy):
    days = {"starts_on": date(2031, 3, 1), "ends_on": date(2031, 3, 9)}
    Activity.objects.update(**days)
    other = make_competition(twin.cohort, "Elsewhere", kind=kind, **days)
    Membership.objects.create(team=other.teams.create(name="Foxes"), student=twin)
    assert (students[0] not in people_of(build).taking_part) == is_busy


def test_a_project_takes_no_energy(build, teacher, cohort, work):
    Activity.objects.update(kind="project", energy=1)
    for number in range(4):
        earlier = make_competition(cohort, f"Project {number}", kind="project")
        team = earlier.teams.create(name="All")
        Membership.objects.bulk_create(Membership(team=team, student=student) for student in cohort.students.all())
    plan = run_quickly(build, teacher, work).plans.first()
    assert review_plan(plan).warnings == []
    publish_anyway(plan, teacher)
    assert {profile.energy for profile in current_profiles([cohort])} == {1}


@pytest.mark.parametrize("build", ["skills"], indirect=True)
def test_finishing_a_published_skill_build_leaves_experience_alone(build, teacher, cohort, students, work):
    past = make_competition(cohort, "Past", experience=0.8, marked_finished=True)
    Membership.objects.create(team=past.teams.create(name="Old"), student=students[0])
    build.activities.clear()
    project = publish_anyway(run_quickly(build, teacher, work).plans.first(), teacher).activities.get()
    project.marked_finished = True
    project.save()
    assert project.teams.get().memberships.filter(student=students[0]).exists()
    assert current_profiles([cohort]).get(student=students[0]).experience == pytest.approx(0.8)


def test_a_plan_that_breaks_a_rule_is_never_stored(build, teacher, work, monkeypatch):
    def drop_a_member(_inputs, plan):
        team = plan.teams[0]
        return plan.model_copy(
            update={"teams": [team.model_copy(update={"members": team.members[1:]}), *plan.teams[1:]]}
        )

    monkeypatch.setattr(kind_of(build).model, "polished", drop_a_member)
    run = run_quickly(build, teacher, work)
    settle(run)
    assert (run.status, run.plans.count()) == ("failed", 0)
