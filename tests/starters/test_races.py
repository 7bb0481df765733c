"""Two answers at once. SQLite has one writer at a time, so these need PostgreSQL."""

from functools import partial

import pytest
from django.core.exceptions import ValidationError

from teambuilder.accounts.models import Cohort, Student
from teambuilder.starters import approving, forming, limits
from teambuilder.starters.models import Member, Offer
from tests.starters.scenes import account, allow, formed, fresh
from tests.teams import test_races
from tests.teams.test_races import race

pytestmark = test_races.pytestmark


def loses(first, second, words):
    with race(first, second) as outcome:
        assert not outcome.done()
    with pytest.raises(ValidationError, match=words):
        outcome.result()


def accepting(activity, host, guest):
    return partial(forming.accept, activity, forming.invite(activity, guest.pk, by=host.user).pk, by=account(guest))


@pytest.fixture
def owls(competition, students):
    allow(competition, largest=2)
    formed(competition, "Larks", students[1:2])
    return formed(competition, "Owls", students[:1])


def test_two_take_the_last_seat(owls, competition, students):
    loses(*(accepting(competition, students[0], guest) for guest in students[2:4]), "is full")
    assert fresh(owls).students == [students[0], students[2]]


def test_one_accepts_two_invitations(owls, competition, students):
    loses(*(accepting(competition, host, students[2]) for host in students[:2]), "already in “Owls”")
    assert Member.objects.count() == 3


def test_one_person_accepts_from_two_rosters(owls, competition, students):
    other = Cohort.objects.create(name="Lab")
    competition.cohorts.add(other)
    twin = Student.objects.create(cohort=other, number=students[2].number, name=students[2].name)
    loses(accepting(competition, students[0], students[2]), accepting(competition, students[1], twin), "already in")
    assert Member.objects.count() == 3


def test_an_approval_does_not_cover_one_who_joins_meanwhile(owls, competition, students, teacher):
    approve = partial(approving.approve, owls, version=owls.version, by=teacher)
    loses(accepting(competition, students[0], students[2]), approve, "has changed")


def test_two_invitations_at_once_cannot_pass_the_limit(owls, competition, students):
    sent = Offer(activity=competition, kind="invitation", status="withdrawn", sender=students[0])
    for _offer in range(limits.OFFERS_PER_DAY - 1):
        sent.pk = None
        sent.save()
    loses(*(partial(forming.invite, competition, guest.pk, by=students[0].user) for guest in students[2:4]), "limit")
