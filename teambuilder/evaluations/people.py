"""Changing who takes part in a round that has opened: late joiners, and those who left."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Student, User
from teambuilder.collection.models import Membership
from teambuilder.evaluations import notices
from teambuilder.evaluations.counting import recount, update_waiting_teams
from teambuilder.evaluations.models import Participant, ParticipantQuerySet, Round
from teambuilder.evaluations.rounds import lock, plan_reminders

Notice = Participant.Notice


def joiners(round_: Round) -> QuerySet[Membership]:
    """The memberships of today's teams that have no place in the round."""
    place = round_.participants.filter(team__source=OuterRef("team"), student=OuterRef("student"))
    seats = Membership.objects.filter(~Exists(place), team__activity=round_.activity_id)
    return seats.select_related("student", "team").order_by("team", "student")


def leavers(round_: Round) -> ParticipantQuerySet:
    """The places of students who are in none of today's teams. One who moved is among the joiners."""
    seated = Membership.objects.filter(team__activity=round_.activity_id).values("student")
    places = round_.participants.taking_part().filter(is_coach=False).exclude(student__in=seated)
    return places.select_related("student", "team")


@transaction.atomic
def add_student(actor: User | None, round_: Round, student: Student) -> Participant:
    """Adds a student to an open round, in the team that they are in today.

    One who moved is excused from the old team, so that nobody gets two marks.
    """
    lock(round_, Round.Status.OPEN)
    seat = joiners(round_).filter(student=student).first()
    if seat is None:
        raise ValidationError(_("%s is in no team, or is in the round with their team already.") % student)
    for old in round_.participants.taking_part().filter(student=student):
        excuse(actor, old)
    team, is_new = round_.teams.get_or_create(source=seat.team, defaults={"name": seat.team.name})
    update_waiting_teams(round_, round_.teams.filter(pk=team.pk))
    added = [Participant.objects.create(team=team, student=student)]
    if is_new and round_.asks_coaches and seat.team.coach and seat.team.coach.is_active:
        added.append(Participant.objects.create(team=team, coach=seat.team.coach, is_coach=True))
    newcomers = round_.participants.filter(pk__in=[place.pk for place in added])
    plan_reminders(newcomers, round_.deadline)
    notices.mark_due(newcomers.able_to_answer(), Notice.INVITATION)
    _ask_to_rate_too(added[0])
    AuditEntry.log(actor, "evaluation", _("Added a student to the round “%s”") % round_, student)
    return added[0]


@transaction.atomic
def excuse(actor: User | None, place: Participant, *, excused: bool = True) -> None:
    """Takes someone out of the round, or brings them back. Nothing is deleted, so it can be undone."""
    round_ = place.team.round
    lock(round_)
    team = round_.teams.filter(pk=place.team_id)
    elsewhere = round_.participants.taking_part().filter(student=place.student_id).exclude(pk=place.pk)
    if not excused and place.student_id and (other := elsewhere.first()):
        message = _("%(student)s now takes part with %(team)s. Excuse them there first.")
        raise ValidationError(message % {"student": place, "team": other.team})
    update_waiting_teams(round_, team)
    round_.participants.filter(pk=place.pk).update(is_excused=excused)
    recount(round_, team)
    if not excused and not place.is_coach:
        _ask_to_rate_too(place)
    summary = _("Excused someone from the round “%s”") if excused else _("Brought someone back into the round “%s”")
    AuditEntry.log(actor, "evaluation", summary % round_, place.student)


def _ask_to_rate_too(newcomer: Participant) -> None:
    round_ = newcomer.team.round
    answered = round_.participants.filter(team=newcomer.team).exclude(answered_at=None).exclude(pk=newcomer.pk)
    lacking = answered.exclude(given__rated=newcomer)
    lacking.update(has_new_teammate=True)
    notices.mark_due(lacking.able_to_answer(), Notice.NEWCOMER)
    notices.send_if_few(round_)
