"""Starting, inviting, answering, approving and publishing, through the services."""

from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction
from django.utils import timezone

from teambuilder.accounts.models import AuditEntry, Cohort, Student
from teambuilder.collection.models import SignUp, Team
from teambuilder.privacy.erasure import erase_student
from teambuilder.privacy.export import export_student
from teambuilder.starters import approving, forming, limits
from teambuilder.starters.classmates import Classmates
from teambuilder.starters.models import Group, Member, Offer
from teambuilder.starters.publishing import preview, publish_groups
from tests.starters.scenes import account, allow, approved, formed, fresh


@pytest.fixture
def cup(competition):
    allow(competition, largest=3)
    return competition


def refused(words):
    return pytest.raises(ValidationError, match=words)


def approve(group, by):
    approving.approve(group, version=fresh(group).version, by=by)


def test_nobody_has_two_teams_and_no_team_is_overfilled(cup, students):
    a, b, c, d, e = (account(student) for student in students[:5])
    owls, larks = formed(cup, "Owls", students[:2]), formed(cup, "Larks", students[4:5])
    to_c, to_d, rival = (forming.invite(cup, students[n].pk, by=by).pk for n, by in [(2, a), (3, b), (2, e)])
    forming.accept(cup, to_c, by=c)
    with refused("is full"):
        forming.accept(cup, to_d, by=d)
    with refused("already in “Owls”"):
        forming.accept(cup, rival, by=c)
    assert fresh(owls).students == students[:3]
    for group, student, seat in [(larks, students[0], 2), (owls, students[7], 3)]:
        with pytest.raises(IntegrityError), transaction.atomic():
            Member.objects.create(group=group, activity=cup, student=student, seat=seat)


def test_only_the_one_who_is_asked_can_answer(cup, students):
    owls = formed(cup, "Owls", students[:1])
    invitation = forming.invite(cup, students[1].pk, by=students[0].user)
    request = forming.ask_to_join(cup, owls.pk, by=account(students[2]))
    for offer, student in [(invitation, 0), (invitation, 2), (request, 2), (request, 1)]:
        with refused("no longer waiting"):
            forming.accept(cup, offer.pk, by=account(students[student]))
    forming.accept(cup, request.pk, by=students[0].user)
    assert fresh(owls).students == [students[0], students[2]]


def test_one_person_on_two_rosters_has_one_team(cup, students):
    other = Cohort.objects.create(name="Lab")
    cup.cohorts.add(other)
    twin = Student.objects.create(cohort=other, number="77", name=students[1].name, email=students[1].email)
    owls = formed(cup, "Owls", [students[0], twin])
    assert owls.students == students[:2]
    with refused("already in"):
        forming.start_group(cup, "Larks", by=account(students[1]))


def test_a_decline_holds_against_every_member_even_in_a_new_team(cup, students):
    formed(cup, "Owls", students[:2])
    a, b, c = (account(student) for student in students[:3])
    forming.decline(cup, forming.invite(cup, students[2].pk, by=a).pk, by=c)
    with refused("has declined"):
        forming.invite(cup, students[2].pk, by=b)
    forming.leave_group(cup, by=a)
    again = forming.start_group(cup, "Owls again", by=a)
    with refused("has declined"):
        forming.invite(cup, students[2].pk, by=a)
    forming.decline(cup, forming.ask_to_join(cup, again.pk, by=c).pk, by=a)
    with refused("said no"):
        forming.ask_to_join(cup, again.pk, by=c)


def test_invitations_are_limited_by_the_day_and_by_the_person(cup, students):
    formed(cup, "Owls", students[:1])
    me = students[0].user
    for student in students[1:11] * 2:
        forming.take_back(cup, forming.invite(cup, student.pk, by=me).pk, by=me)
    assert Offer.objects.count() == limits.OFFERS_PER_DAY
    with refused("20 invitations and requests in 24 hours"):
        forming.invite(cup, students[11].pk, by=me)
    Offer.objects.update(sent_at=timezone.now() - timedelta(hours=25))
    forming.invite(cup, students[11].pk, by=me)
    with refused("invited twice"):
        forming.invite(cup, students[1].pk, by=me)


@pytest.mark.parametrize("name", ["", "  ", "OWLS", "x" * 61, "a\0b"])
def test_a_name_is_short_printable_and_its_own(cup, students, name):
    formed(cup, "Owls", students[:1])
    with refused("name"):
        forming.start_group(cup, name, by=account(students[1]))


def test_the_last_day_counts_and_the_next_does_not(cup, students, teacher):
    allow(cup, closes_on=timezone.localdate())
    owls = formed(cup, "Owls", students[:3])
    allow(cup, closes_on=timezone.localdate() - timedelta(days=1))
    with refused("no longer be started or changed"):
        forming.leave_group(cup, by=students[0].user)
    approve(owls, teacher)
    with refused("already has 3 members"):
        approving.set_terms(cup, largest=2, by=teacher)


def test_a_change_needs_a_new_approval_unless_it_is_room_or_the_teachers_own(cup, students, teacher):
    owls, me = formed(cup, "Owls", students[:3]), students[0].user
    approve(owls, teacher)
    forming.change_group(cup, "Owls", has_room=False, by=me)
    approving.remove_member(owls, students[2].pk, by=teacher)
    assert fresh(owls).is_approved
    for change in (
        lambda: forming.change_group(cup, "Barn owls", has_room=False, by=me),
        lambda: forming.ask_for_approval(cup, teacher, by=me),
        lambda: forming.leave_group(cup, by=students[1].user),
    ):
        seen = fresh(owls).version
        change()
        assert (fresh(owls).status, fresh(owls).changed_since_approval) == ("waiting", True)
        with refused("has changed since you opened it"):
            approving.approve(owls, version=seen, by=teacher)
        approve(owls, teacher)
    forming.leave_group(cup, by=me)
    assert not Group.objects.exists()
    assert not AuditEntry.objects.filter(summary__contains="Pupil").exists()
    assert AuditEntry.objects.filter(actor=teacher, summary="Approved “Barn owls” for Coding Cup").count() == 3


def test_a_coach_decides_only_when_asked_and_never_over_the_teacher(cup, students, teacher, outsider):
    owls, me = formed(cup, "Owls", students[:2]), students[0].user
    with pytest.raises(PermissionDenied):
        approve(owls, outsider)
    forming.ask_for_approval(cup, outsider, by=me)
    approve(owls, outsider)
    approving.send_back(owls, "Find a third.", version=fresh(owls).version, by=teacher)
    forming.ask_for_approval(cup, outsider, by=me)
    with refused("Only their teacher"):
        approve(owls, outsider)
    with pytest.raises(PermissionDenied):
        approving.dissolve(owls, by=outsider)
    approving.decline_to_coach(owls, by=outsider)
    with refused("cannot coach"):
        forming.ask_for_approval(cup, outsider, by=me)
    assert not Group.objects.visible_to(outsider).exists()


@pytest.mark.parametrize("is_on", [True, False])
def test_mail_goes_where_it_is_on_but_never_to_one_who_opted_out(cup, students, outsider, settings, mailoutbox, is_on):
    settings.MAIL_ENABLED = is_on
    SignUp.objects.create(activity=cup, student=students[2], wants_in=False)
    owls = formed(cup, "Owls", students[:2])
    forming.invite(cup, students[2].pk, by=students[0].user)
    forming.ask_for_approval(cup, outsider, by=students[0].user)
    approve(owls, outsider)
    expected = ["pupil2", "pupil1", "outsider", "pupil1", "pupil2"]
    assert [mail.to[0].split("@")[0] for mail in mailoutbox] == expected * is_on


def test_approved_teams_are_published_as_they_are_with_no_build(cup, students, teacher, outsider):
    approved(cup, "Owls", students[:3], coach=outsider)
    approved(cup, "Larks", students[3:5], status="waiting")
    SignUp.objects.create(activity=cup, student=students[2], wants_in=False)
    seen = preview(Classmates(cup))
    assert (len(seen.warnings), seen.unplaced) == (2, students[3:])
    with refused("have changed"):
        publish_groups(cup, by=teacher, token="stale")
    publish_groups(cup, by=teacher, token=seen.token)
    with refused("No approved team is waiting"):
        publish_groups(cup, by=teacher)
    team = Team.objects.get()
    assert (team.name, team.coach, [seat.student for seat in team.memberships.all()]) == (
        "Owls",
        outsider,
        students[:2],
    )
    with refused("no longer be started"):
        forming.start_group(cup, "Late", by=account(students[9]))


def test_export_and_erasure(cup, students, admin):
    students[0].name = "Will Long"
    students[0].save()
    owls = formed(cup, "Will Long and friends", students[:2])
    formed(cup, "Alone", students[2:3])
    held = export_student(admin, students[1])["started_teams"]
    assert [team["name"] for team in held["teams"]] == ["Will Long and friends"]
    assert [(row["kind"], row["status"]) for row in held["invitations_and_requests"]] == [("invitation", "accepted")]
    approve(owls, admin)
    erase_student(admin, students[0])
    erase_student(admin, students[2])
    (left,) = Group.objects.all()
    assert (left.students, left.is_approved) == ([students[1]], True)
    assert "Will" not in left.name + " ".join(AuditEntry.objects.values_list("summary", flat=True))
