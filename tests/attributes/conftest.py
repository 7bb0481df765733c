from datetime import UTC, datetime

import pytest

from teambuilder.attributes.profiles import current_profiles
from teambuilder.collection.models import Activity, Course, Grade, Membership, Rating, Team


@pytest.fixture(autouse=True)
def travel(monkeypatch):
    """Every test here starts on 1 March 2026, in the academic year 2025–26."""

    def go_to(year, month, day):
        monkeypatch.setattr("django.utils.timezone.now", lambda: datetime(year, month, day, 12, tzinfo=UTC))

    go_to(2026, 3, 1)
    return go_to


@pytest.fixture
def profile_of(db):
    return lambda student: current_profiles([student.cohort]).get(student=student)


@pytest.fixture
def grade(db):
    def add(student, code, value, evaluation=None, credits=None, kind="theory"):
        course, _ = Course.objects.get_or_create(cohort=student.cohort, code=code, kind=kind, credits=credits)
        return Grade.objects.create(student=student, course=course, value=value, evaluation=evaluation)

    return add


@pytest.fixture
def enter(db):
    """Makes a competition with one team of these students, and returns the team."""

    def add(*members, **description):
        competition = Activity.objects.create(**{"name": "Past Cup"} | description)
        competition.cohorts.add(*{member.cohort for member in members})
        team = Team.objects.create(activity=competition, name="Owls")
        Membership.objects.bulk_create(Membership(team=team, student=member) for member in members)
        return team

    return add


@pytest.fixture
def rate(db):
    def add(team, student, *pairs, shown=False):
        Rating.objects.bulk_create(
            Rating(team=team, student=student, leadership=lead, cooperation=cooperate, shown_to_student=shown)
            for lead, cooperate in pairs
        )

    return add
