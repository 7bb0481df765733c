"""A round's life: draft, open, closed, released. Each step checks, audits, and raises ValidationError if it may not."""

from datetime import datetime, timedelta

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, School, Student, User
from teambuilder.collection.models import Activity, Membership
from teambuilder.evaluations import notices
from teambuilder.evaluations.counting import recount
from teambuilder.evaluations.models import Participant, ParticipantQuerySet, Round, RoundTeam

Status = Round.Status
REMINDER_LEAD = timedelta(hours=24)
LONGEST = timedelta(days=366)


def lock(round_: Round, *allowed: Round.Status) -> None:
    """Brings `round_` up to date and holds it until the transaction ends."""
    round_.refresh_from_db(from_queryset=Round.objects.select_for_update())
    if allowed and round_.status not in allowed:
        message = _("That cannot be done while the round is %s.")
        raise ValidationError(message % round_.get_status_display().lower())


def create_round(activity: Activity, deadline: datetime, name: str = "") -> Round:
    _check_deadline(deadline)
    _check_teams(activity)
    number = activity.rounds.count() + 1
    usual = activity.name if number == 1 else _("%(name)s, round %(n)d") % {"name": activity.name, "n": number}
    return Round.objects.create(activity=activity, deadline=deadline, name=(name or usual)[:200])


@transaction.atomic
def open_round(actor: User | None, round_: Round) -> None:
    lock(round_, Status.DRAFT)
    _check_deadline(round_.deadline)
    _check_teams(round_.activity)
    _keep_teams(round_)
    round_.status, round_.min_raters = Status.OPEN, School.current().min_raters
    round_.save()
    _plan_reminders(round_.participants, round_.deadline)
    notices.ask_to_rate(round_.participants)
    AuditEntry.log(actor, "evaluation", _("Opened the round “%s”") % round_)


@transaction.atomic
def set_deadline(actor: User | None, round_: Round, deadline: datetime) -> None:
    """Reopens a round that has closed."""
    lock(round_)
    _check_deadline(deadline)
    round_.deadline = deadline
    round_.save()
    if round_.counts_towards_profiles:
        _reopen(actor, round_)
        round_.participants.update(reminded_at=None)
        notices.ask_to_rate(round_.participants.filter(answered_at=None))
    _plan_reminders(round_.participants.exclude(extended_to__gt=deadline), deadline)


@transaction.atomic
def extend_deadline(actor: User | None, participant: Participant, deadline: datetime) -> None:
    """Gives one person more time. A round that has closed reopens for them alone."""
    round_ = participant.team.round
    lock(round_)
    _check_deadline(deadline)
    if deadline <= round_.deadline:
        raise ValidationError({"deadline": _("Choose a time after the round’s own deadline.")})
    if round_.counts_towards_profiles:
        _reopen(actor, round_)
    place = round_.participants.filter(pk=participant.pk)
    place.update(extended_to=deadline, reminded_at=None)
    _plan_reminders(place, deadline)
    notices.ask_to_rate(place)
    AuditEntry.log(actor, "evaluation", _("Extended a deadline in the round “%s”") % round_, participant.student)


@transaction.atomic
def close_round(actor: User | None, round_: Round) -> None:
    """Ends answering now, extensions too, and updates the profiles."""
    lock(round_, Status.OPEN)
    now = timezone.now()
    round_.status, round_.deadline = Status.CLOSED, min(round_.deadline, now)
    round_.save()
    round_.participants.filter(extended_to__gt=now).update(extended_to=None)
    round_.participants.update(remind_at=None)
    recount(round_)
    AuditEntry.log(actor, "evaluation", _("Closed the round “%s”") % round_)


@transaction.atomic
def release_round(actor: User | None, round_: Round) -> None:
    lock(round_, Status.CLOSED)
    round_.status, round_.min_raters = Status.RELEASED, max(round_.min_raters, School.current().min_raters)
    round_.save()
    shown = round_.participants.exclude(first_ratings="").values_list("pk", flat=True)
    told_before = set(shown)
    recount(round_)
    news = sorted(set(shown.all()) - told_before)
    for start in range(0, len(news), 500):
        notices.announce_results(round_.participants.filter(pk__in=news[start : start + 500]))
    AuditEntry.log(actor, "evaluation", _("Released the round “%s”") % round_)


@transaction.atomic
def delete_round(actor: User | None, round_: Round) -> None:
    """Only until someone has answered."""
    lock(round_)
    if round_.participants.exclude(answered_at=None).exists():
        raise ValidationError(_("People have answered in this round, so it cannot be deleted."))
    AuditEntry.log(actor, "evaluation", _("Deleted the round “%s”") % round_)
    round_.delete()


@transaction.atomic
def send_reminders(round_: Round, *, only_due: bool = False) -> int:
    """Each person who has not answered gets one reminder. It is queued and noted in one transaction."""
    lock(round_, Status.OPEN)
    if not settings.MAIL_ENABLED:
        raise ValidationError(_("Mail is off, so no reminders can be sent."))
    now = timezone.now()
    places = round_.participants.filter(remind_at__lte=now) if only_due else round_.participants
    silent = places.able_to_answer().filter(answered_at=None, reminded_at=None)
    sent = notices.ask_to_rate(silent, as_reminder=True)
    silent.exclude(student__email="").update(reminded_at=now)
    places.update(remind_at=None)
    return sent


def _reopen(actor: User | None, round_: Round) -> None:
    round_.status = Status.OPEN
    round_.save()
    recount(round_)
    AuditEntry.log(actor, "evaluation", _("Reopened the round “%s”") % round_)


def _keep_teams(round_: Round) -> None:
    teams = list(round_.activity.teams.exclude(memberships=None).select_related("coach"))
    kept = RoundTeam.objects.bulk_create(RoundTeam(round=round_, source=team, name=team.name) for team in teams)
    by_source = {team.source_id: team for team in kept}
    seats = Membership.objects.filter(team__activity=round_.activity).order_by("student__name", "student")
    places = [Participant(team=by_source[team], student_id=who) for team, who in seats.values_list("team", "student")]
    places += [
        Participant(team=by_source[team.pk], coach=team.coach, is_coach=True)
        for team in teams
        if team.coach and team.coach.is_active
    ]
    Participant.objects.bulk_create(places, batch_size=500)


def _plan_reminders(places: ParticipantQuerySet, deadline: datetime) -> None:
    """A day before the deadline, or halfway there if that is later."""
    lead = min(REMINDER_LEAD, (deadline - timezone.now()) / 2)
    places.filter(answered_at=None, reminded_at=None).update(remind_at=deadline - lead)


def _check_deadline(deadline: datetime) -> None:
    now = timezone.now()
    if not now < deadline <= now + LONGEST:
        raise ValidationError({"deadline": _("The deadline must be in the future, and within a year.")})


def _check_teams(activity: Activity) -> None:
    if not Student.objects.filter(memberships__team__activity=activity).exists():
        raise ValidationError(_("%s has no teams yet. Publish a plan for it first.") % activity)
