"""A round's life: draft, open, closed, released. Each step checks, audits, and raises ValidationError if it may not."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, School, Student, User
from teambuilder.collection.bulk_insert import insert_rows
from teambuilder.collection.models import Activity, Membership
from teambuilder.evaluations import notices
from teambuilder.evaluations.counting import recount, update_waiting_teams
from teambuilder.evaluations.models import Mark, Participant, ParticipantQuerySet, Round, RoundTeam
from teambuilder.evaluations.questions import About, Question, as_stored

Status, Notice = Round.Status, Participant.Notice
REMINDER_LEAD = timedelta(hours=24)
REMINDER_GAP = timedelta(hours=1)
LONGEST = timedelta(days=366)
MAX_INSTRUCTIONS = 4_000
MOST_RATERS = 20
DRAFT_SETTINGS = (
    *("name", "instructions", "opens_at", "profile_scales"),
    *("is_marked", "asks_coaches", "min_raters", "only_answerers_see"),
)


def lock(round_: Round, *allowed: Round.Status) -> None:
    """Reloads the round and holds its row until the transaction ends. With `allowed`, it refuses any other status."""
    round_.refresh_from_db(from_queryset=Round.objects.select_for_update())
    if allowed and round_.status not in allowed:
        message = _("That cannot be done while the round is %s.")
        raise ValidationError(message % round_.get_status_display().lower())


@transaction.atomic
def create_round(activity: Activity, deadline: datetime, name: str = "", **changes: Any) -> Round:
    """Makes a draft. `changes` are as for `change_draft`."""
    _check_deadline(deadline)
    _check_teams(activity)
    number = activity.rounds.count() + 1
    usual = activity.name if number == 1 else _("%(name)s, round %(n)d") % {"name": activity.name, "n": number}
    round_ = Round.objects.create(activity=activity, deadline=deadline, name=(name or usual)[:200])
    if changes:
        change_draft(round_, **changes)
    return round_


@transaction.atomic
def change_draft(
    round_: Round, questions: Sequence[Question] | None = None, deadline: datetime | None = None, **changes: Any
) -> None:
    """Changes a draft's questions, deadline or any of DRAFT_SETTINGS.

    Once a round is open they are fixed, since its form promised them.
    """
    if unknown := changes.keys() - DRAFT_SETTINGS:
        raise TypeError(f"A draft has no setting {unknown}")
    lock(round_, Status.DRAFT)
    if deadline:
        _check_deadline(deadline)
        round_.deadline = deadline
    if questions is not None:
        round_.questions = as_stored(questions)
    changes["name"] = changes.get("name") or round_.name
    for name, value in changes.items():
        setattr(round_, name, value)
    least = School.current().min_raters
    if "min_raters" in changes and not least <= round_.min_raters <= max(least, MOST_RATERS):
        message = _("Choose from %(least)d, which your school requires, to %(most)d.")
        raise ValidationError({"min_raters": message % {"least": least, "most": max(least, MOST_RATERS)}})
    if len(round_.instructions) > MAX_INSTRUCTIONS:
        raise ValidationError({"instructions": _("Write at most %d characters.") % MAX_INSTRUCTIONS})
    is_past = changes.get("opens_at") and changes["opens_at"] <= timezone.now()
    if is_past or (round_.opens_at and round_.opens_at >= round_.deadline):
        raise ValidationError(_("The opening must be in the future, and before the deadline."))
    round_.save()


def check_ready(round_: Round) -> None:
    """Raises the reason why a draft cannot open."""
    _check_deadline(round_.deadline)
    _check_teams(round_.activity)
    questions = round_.questions_about(About.TEAMMATES)
    if not questions:
        raise ValidationError(_("Add at least one question about each teammate."))
    if round_.is_marked and not any(question.counts for question in questions):
        raise ValidationError(
            _("No question counts towards marks. Let one count, or say that the round gives no marks.")
        )


@transaction.atomic
def open_round(actor: User | None, round_: Round) -> None:
    lock(round_, Status.DRAFT)
    check_ready(round_)
    _copy_teams(round_)
    round_.status, round_.min_raters = Status.OPEN, max(round_.min_raters, School.current().min_raters)
    round_.opens_at = None
    round_.save()
    plan_reminders(round_.participants, round_.deadline)
    notices.mark_due(round_.participants, Notice.INVITATION)
    notices.send_if_few(round_)
    AuditEntry.log(actor, "evaluation", _("Opened the round “%s”") % round_)


@transaction.atomic
def set_deadline(actor: User | None, round_: Round, deadline: datetime) -> None:
    """Moves the deadline, and tells those whom that affects.

    It reopens a closed round; what was released stays shown.
    """
    lock(round_)
    if round_.status == Status.DRAFT:
        change_draft(round_, deadline=deadline)
        return
    _check_deadline(deadline)
    reopens = round_.counts_towards_profiles
    if deadline == round_.deadline and not reopens:
        return
    affected = round_.participants.exclude(extended_to__gte=max(deadline, round_.deadline))
    round_.deadline, round_.status = deadline, Status.OPEN
    round_.save()
    if reopens:
        recount(round_)
    plan_reminders(round_.participants.exclude(extended_to__gt=deadline), deadline)
    notices.mark_due(affected, Notice.DEADLINE)
    notices.send_if_few(round_)
    summary = _("Reopened the round “%s”") if reopens else _("Changed the deadline of the round “%s”")
    AuditEntry.log(actor, "evaluation", summary % round_)


@transaction.atomic
def extend_deadline(actor: User | None, participant: Participant, deadline: datetime) -> None:
    """Gives one person more time. A round that has closed stays so, and nothing changes for anyone else."""
    round_ = participant.team.round
    lock(round_)
    _check_deadline(deadline)
    if deadline <= round_.deadline:
        raise ValidationError({"deadline": _("Choose a time after the round’s own deadline.")})
    place = round_.participants.taking_part().filter(pk=participant.pk)
    if not place.update(extended_to=deadline):
        raise ValidationError(_("%s is excused from this round. Bring them back first.") % participant)
    plan_reminders(place, deadline)
    notices.mark_due(place, Notice.DEADLINE)
    notices.send_if_few(round_)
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
def release_round(
    actor: User | None, round_: Round, *, scores: bool = True, comments: bool = True, marks: bool = False
) -> None:
    """Shows students just these parts. Done again, it adds those who have since got enough raters."""
    lock(round_, Status.CLOSED, Status.RELEASED)
    confirmed = Mark.objects.filter(participant__team__round=round_).exclude(value=None)
    if marks and not confirmed.exists():
        raise ValidationError({"marks": _("Confirm the marks before you release them.")})
    if not (scores or comments or marks or round_.shows_feedback or round_.shows_marks):
        raise ValidationError(_("Choose something to release."))
    round_.min_raters = max(round_.min_raters, School.current().min_raters)
    shows_more_feedback = (scores and not round_.shows_scores) or (comments and not round_.shows_comments)
    if shows_more_feedback:
        shown = round_.participants.filter(released_raters__gte=round_.min_raters)
        notices.mark_due(shown.exclude(answered_at=None) if round_.only_answerers_see else shown, Notice.RESULT)
    if marks and not round_.shows_marks:
        notices.mark_due(round_.participants.filter(mark__value__isnull=False), Notice.RESULT)
    round_.shows_scores, round_.shows_comments, round_.shows_marks = scores, comments, marks
    round_.status = Status.RELEASED if scores or comments or marks else Status.CLOSED
    round_.save()
    round_.teams.update(needs_release=round_.shows_feedback)
    update_waiting_teams(round_)
    notices.send_if_few(round_)
    parts = [part for part, shown in [(_("scores"), scores), (_("comments"), comments), (_("marks"), marks)] if shown]
    names = {"round": round_, "parts": _(", ").join(parts) or _("nothing")}
    AuditEntry.log(actor, "evaluation", _("Released the round “%(round)s”: %(parts)s") % names)


@transaction.atomic
def delete_round(actor: User | None, round_: Round) -> None:
    """Deletes a round in which nobody has answered and no mark is confirmed."""
    lock(round_)
    if round_.participants.filter(Q(answered_at__isnull=False) | Q(mark__value__isnull=False)).exists():
        raise ValidationError(_("People have answered or been marked in this round, so it cannot be deleted."))
    AuditEntry.log(actor, "evaluation", _("Deleted the round “%s”") % round_)
    round_.delete()


@transaction.atomic
def send_reminders(round_: Round, *, only_due: bool = False) -> int:
    """Reminds those who have not answered, unless they were reminded within the hour. Returns how many people."""
    lock(round_, *([] if only_due else [Status.OPEN]))
    if not settings.MAIL_ENABLED:
        raise ValidationError(_("Mail is off, so no reminders can be sent."))
    now = timezone.now()
    due = round_.participants.filter(remind_at__lte=now)
    silent = (due if only_due else round_.participants).able_to_answer().filter(answered_at=None)
    silent = silent.exclude(reminded_at__gt=now - REMINDER_GAP).exclude(student__email="").exclude(coach__email="")
    people = silent.order_by().values("student", "coach").distinct().count()
    notices.mark_due(silent, Notice.REMINDER)
    silent.update(reminded_at=now)
    due.update(remind_at=None)
    notices.send_if_few(round_)
    return people


def plan_reminders(places: ParticipantQuerySet, deadline: datetime) -> None:
    """Sets each one's reminder for a day before the deadline, or for halfway there if that is later."""
    lead = min(REMINDER_LEAD, (deadline - timezone.now()) / 2)
    places.filter(answered_at=None).update(remind_at=deadline - lead)


def _copy_teams(round_: Round) -> None:
    """Copies the activity's teams into the round, with a place for each member and each coach who is asked."""
    teams = list(round_.activity.teams.exclude(memberships=None).select_related("coach"))
    kept = RoundTeam.objects.bulk_create(RoundTeam(round=round_, source=team, name=team.name) for team in teams)
    by_source = {team.source_id: team.pk for team in kept}
    seats = Membership.objects.filter(team__activity=round_.activity).order_by("student__name", "student")
    members = ((by_source[team], student) for team, student in seats.values_list("team", "student"))
    insert_rows(Participant, ["team", "student"], members)
    if round_.asks_coaches:
        coaches = ((by_source[team.pk], team.coach_id) for team in teams if team.coach and team.coach.is_active)
        insert_rows(Participant, ["team", "coach"], coaches, is_coach=True)


def _check_deadline(deadline: datetime) -> None:
    now = timezone.now()
    if not now < deadline <= now + LONGEST:
        raise ValidationError({"deadline": _("The deadline must be in the future, and within a year.")})


def _check_teams(activity: Activity) -> None:
    if not Student.objects.filter(memberships__team__activity=activity).exists():
        raise ValidationError(_("%s has no teams yet. Publish a plan for it first.") % activity)
