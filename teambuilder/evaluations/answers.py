"""Giving answers, and a teacher's say over which of them count."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, User
from teambuilder.evaluations.counting import recount
from teambuilder.evaluations.models import Answer, Participant
from teambuilder.evaluations.rounds import lock

MAX_COMMENT = 2_000
MAX_REASON = 500


@dataclass(frozen=True)
class Verdict:
    """About one member: two levels from 1 to 5, and words for that member to read."""

    leadership: int
    cooperation: int
    comment: str = ""


def people_to_rate(rater: Participant) -> list[Participant]:
    """Teammates, then the rater if they are a member."""
    members = rater.team.participants.exclude(student=None).select_related("student")
    return sorted(members, key=lambda member: member == rater)


@transaction.atomic
def submit_answers(rater: Participant, verdicts: Mapping[int, Verdict], private_note: str = "") -> None:
    """`verdicts` has one entry for each of `people_to_rate`, by their pk. It replaces what was sent before."""
    _check_in_time(rater)
    members = people_to_rate(rater)
    if set(verdicts) != {member.pk for member in members}:
        raise ValidationError(_("Rate every member of the team, and nobody else."))
    _check_text(private_note)
    for member in members:
        verdict = verdicts[member.pk]
        if not {verdict.leadership, verdict.cooperation} <= {1, 2, 3, 4, 5}:
            raise ValidationError(_("The ratings for %s must be whole numbers from 1 to 5.") % member)
        _check_text(verdict.comment)
        values = vars(verdict) | {"comment": "" if member == rater else verdict.comment.strip()}
        Answer.objects.update_or_create(rater=rater, rated=member, defaults=values)
    rater.answered_at, rater.private_note, rater.draft, rater.remind_at = timezone.now(), private_note.strip(), {}, None
    rater.rated_erased_far_below = None
    rater.save(update_fields=["answered_at", "private_note", "draft", "remind_at", "rated_erased_far_below"])


@transaction.atomic
def save_draft(rater: Participant, draft: dict[str, str]) -> None:
    """A draft counts for nothing, and only its author sees it."""
    _check_in_time(rater)
    rater.draft = draft
    rater.save(update_fields=["draft"])


def set_aside(actor: User | None, answer: Answer, reason: str) -> None:
    reason = reason.strip()
    if answer.is_about_self:
        raise ValidationError(_("A rating of oneself never counts, so it cannot be set aside."))
    if not 0 < len(reason) <= MAX_REASON:
        raise ValidationError({"reason": _("Give a reason, in at most %d characters.") % MAX_REASON})
    _moderate(actor, answer, _("Set a rating aside in the round “%s”"), set_aside_because=reason)


def count_again(actor: User | None, answer: Answer) -> None:
    _moderate(actor, answer, _("Counted a rating again in the round “%s”"), set_aside_because="")


def hold_back_comment(actor: User | None, answer: Answer, *, held_back: bool = True) -> None:
    """Keeps the words from the student, while the rating still counts."""
    summary = _("Held a comment back in the round “%s”") if held_back else _("Let a comment through in the round “%s”")
    _moderate(actor, answer, summary, comment_held_back=held_back)


@transaction.atomic
def _moderate(actor: User | None, answer: Answer, summary: str, **changes: object) -> None:
    team = answer.rated.team
    lock(team.round)
    Answer.objects.filter(pk=answer.pk).update(**changes)
    recount(team.round, team.round.teams.filter(pk=team.pk))
    AuditEntry.log(actor, "evaluation", summary % team.round, answer.rated.student)


def _check_in_time(rater: Participant) -> None:
    lock(rater.team.round)
    rater.refresh_from_db(fields=["extended_to"])
    if not rater.can_answer:
        raise ValidationError(_("The deadline has passed, so this was not saved. Ask your teacher for more time."))


def _check_text(text: str) -> None:
    if len(text) > MAX_COMMENT or "\0" in text:
        raise ValidationError(_("A comment must be plain text of at most %d characters.") % MAX_COMMENT)
