"""Giving answers, and a teacher's say over which of them count."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, User
from teambuilder.evaluations.counting import recount, update_waiting_teams
from teambuilder.evaluations.models import Answer, Participant, Round
from teambuilder.evaluations.questions import POINTS, PROFILE_KEYS, About, Kind, Question, Replies, check_text
from teambuilder.evaluations.rounds import lock

MAX_REASON = 500


@dataclass(frozen=True)
class Assessment:
    """What a rater says about one member: the two fixed scales if they are asked, a comment, and the other replies."""

    leadership: int | None = None
    cooperation: int | None = None
    comment: str = ""
    replies: Replies = field(default_factory=dict)
    is_skipped: bool = False


class LoadedForm(NamedTuple):
    """One loading of the rating form in a browser, with the revision of the answers that it started from."""

    id: UUID
    revision: int


class OutdatedForm(ValidationError):
    """The form was saved elsewhere after this page was loaded."""


def people_to_rate(rater: Participant) -> list[Participant]:
    """The members whom this person rates: their teammates, then themselves if they are a member."""
    members = rater.team.participants.filter(is_excused=False).exclude(student=None).select_related("student")
    return sorted(members, key=lambda member: member == rater)


def questions_on(round_: Round, *, oneself: bool) -> list[Question]:
    """The questions on one member's card.

    Students rate themselves on the scales too, for the flags.
    """
    return [each for each in round_.questions_about(About.TEAMMATES) if each.kind == Kind.SCALE or not oneself]


def general_questions(round_: Round, rater: Participant) -> list[Question]:
    """The questions that are not about a teammate: those about oneself and about the team."""
    return round_.questions_about(About.TEAM) if rater.is_coach else round_.questions_about(About.SELF, About.TEAM)


@transaction.atomic
def submit_answers(
    rater: Participant,
    assessments: Mapping[int, Assessment],
    private_note: str = "",
    replies: Replies | None = None,
    page: LoadedForm | None = None,
) -> None:
    """Stores a rater's whole form in place of what they sent before.

    `assessments` has one entry for each of `people_to_rate`, by their pk.
    """
    _check_may_save(rater, page)
    round_, members = rater.team.round, people_to_rate(rater)
    if set(assessments) != {member.pk for member in members}:
        raise ValidationError(_("Rate every member of the team, and nobody else."))
    check_text(private_note)
    team = round_.teams.filter(pk=rater.team_id)
    update_waiting_teams(round_, team)
    earlier = {answer.rated_id: answer for answer in rater.given.all()}
    for member in members:
        _store(earlier.get(member.pk) or Answer(rater=rater, rated=member), assessments[member.pk], round_)
    check_splits(round_, [assessment for pk, assessment in assessments.items() if pk != rater.pk])
    changes = {
        "replies": _checked(general_questions(round_, rater), replies or {}),
        "private_note": private_note.strip(),
        "answered_at": timezone.now(),
        "draft": {},
        "drafted_on": None,
        "remind_at": None,
        "has_new_teammate": False,
        "rated_erased_far_below": None,
        "given_to_erased": {},
    }
    _save(rater, changes)
    if round_.counts_towards_profiles:
        recount(round_, team)


@transaction.atomic
def save_draft(rater: Participant, draft: dict[str, str], page: LoadedForm | None = None) -> None:
    """Keeps a half-filled form. It counts for nothing, and only its author sees it."""
    _check_may_save(rater, page)
    _save(rater, {"draft": draft, "drafted_on": page and page.id})


def check_splits(round_: Round, about_teammates: Sequence[Assessment]) -> None:
    """Refuses a split of points that does not add up to 100."""
    rated = [assessment for assessment in about_teammates if not assessment.is_skipped]
    for question in round_.asked_questions:
        if question.kind == Kind.POINTS and rated:
            total = sum(int(assessment.replies[question.key]) for assessment in rated)
            if total != POINTS:
                message = _("Your points for “%(question)s” add up to %(total)d. They must add up to 100.")
                raise ValidationError(message % {"question": question.text, "total": total})


def set_aside(actor: User | None, answer: Answer, reason: str, *, all_of_rater: bool = False) -> None:
    """Takes an answer, or all of its rater's, out of every figure. `count_again` undoes it."""
    reason = reason.strip()
    if answer.is_about_self or answer.is_skipped:
        raise ValidationError(_("This answer never counts, so it cannot be set aside."))
    if not 0 < len(reason) <= MAX_REASON:
        raise ValidationError({"reason": _("Give a reason, in at most %d characters.") % MAX_REASON})
    summary = _("Set a rating aside in the round “%s”")
    with transaction.atomic():
        for each in counting_from(answer.rater) if all_of_rater else [answer]:
            _moderate(actor, each, summary, set_aside_because=reason)


def counting_from(rater: Participant) -> QuerySet[Answer]:
    """The rater's answers about teammates that are neither skipped nor set aside."""
    return rater.given.filter(is_skipped=False, set_aside_because="").exclude(rated=rater)


def count_again(actor: User | None, answer: Answer) -> None:
    _moderate(actor, answer, _("Counted a rating again in the round “%s”"), set_aside_because="")


def hold_back_comment(actor: User | None, answer: Answer, *, held_back: bool = True) -> None:
    """Keeps the words from the student, while the rating still counts."""
    summary = _("Held a comment back in the round “%s”") if held_back else _("Let a comment through in the round “%s”")
    _moderate(actor, answer, summary, comment_held_back=held_back)


@transaction.atomic
def _moderate(actor: User | None, answer: Answer, summary: str, **changes: object) -> None:
    round_ = answer.rated.team.round
    lock(round_)
    team = round_.teams.filter(pk=answer.rated.team_id)
    update_waiting_teams(round_, team)
    Answer.objects.filter(pk=answer.pk).update(is_corrected=False, **changes)
    recount(round_, team)
    AuditEntry.log(actor, "evaluation", summary % round_, answer.rated.student)


def _store(answer: Answer, assessment: Assessment, round_: Round) -> None:
    """Saves the assessment as this answer.

    A teacher's ruling was about what the answer said then, so a correction lifts it.
    """
    figures, words = answer.figures, answer.words
    is_skipped = assessment.is_skipped and not answer.is_about_self
    given = {**assessment.replies, "leadership": assessment.leadership, "cooperation": assessment.cooperation}
    replies = {} if is_skipped else _checked(questions_on(round_, oneself=answer.is_about_self), given)
    check_text(assessment.comment)
    for key in PROFILE_KEYS:
        setattr(answer, key, replies.pop(key, None))
    answer.is_skipped, answer.replies = is_skipped, replies
    answer.comment = "" if is_skipped or answer.is_about_self else assessment.comment.strip()
    was_hidden = bool(answer.set_aside_because or answer.comment_held_back)
    if answer.set_aside_because and answer.figures != figures:
        answer.set_aside_because, answer.is_corrected = "", True
    if answer.comment_held_back and answer.words != words:
        answer.comment_held_back, answer.is_corrected = False, True
    if was_hidden and answer.is_corrected and answer.released_words:
        # Lifting the ruling must not show the words that it hid.
        answer.released_words = {}
    answer.save()


def _checked(questions: Sequence[Question], replies: Mapping[str, int | str | None]) -> dict[str, int | str]:
    kept: dict[str, int | str] = {}
    for question in questions:
        question.check_reply(reply := replies.get(question.key))
        if reply is not None and str(reply).strip():
            kept[question.key] = reply.strip() if isinstance(reply, str) else reply
    return kept


def _save(rater: Participant, changes: dict[str, object]) -> None:
    changes["revision"] = rater.revision + 1
    for name, value in changes.items():
        setattr(rater, name, value)
    rater.save(update_fields=list(changes))


def _check_may_save(rater: Participant, page: LoadedForm | None) -> None:
    lock(rater.team.round)
    rater.refresh_from_db(fields=["extended_to", "is_excused", "revision", "drafted_on"])
    if rater.is_excused:
        raise ValidationError(_("You are excused from this round, so this was not saved."))
    if not rater.can_answer:
        raise ValidationError(_("The deadline has passed, so this was not saved. Ask your teacher for more time."))
    # Sending forgets the page, so a draft that was on its way at that moment is refused too.
    if page and page.revision != rater.revision and page.id != rater.drafted_on:
        raise OutdatedForm(_("You have newer answers from another tab or device, so this page was not saved."))
