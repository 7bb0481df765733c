"""What a student may see of the ratings that they received. It reads only what was released."""

import random
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from teambuilder.accounts.models import Student
from teambuilder.analysis.bands import Bound, ShownMean, shown_mean
from teambuilder.collection.hooks import ReleasedRatings
from teambuilder.evaluations.models import Mark, Participant
from teambuilder.evaluations.questions import PROFILE_KEYS, About, Kind, Question


class Visibility(StrEnum):
    """Whether a student sees their scores and comments, or why not."""

    SHOWN = "shown"
    UNRELEASED = "unreleased"
    TOO_FEW = "too_few"
    NOT_ANSWERED = "not_answered"
    CHANGED = "changed"


class Score(NamedTuple):
    """A student's mean on one question. It is None where the raters are too few for so short a scale."""

    question: Question
    mean: ShownMean | None

    @property
    def nearest_level(self) -> str:
        if self.mean and self.mean.bound == Bound.EXACT and self.question.levels:
            return self.question.levels[int(self.mean.value + 0.5) - 1]
        return ""


class OwnMark(NamedTuple):
    """A confirmed mark, as its student sees it."""

    value: Decimal
    maximum: Decimal
    team_mark: Decimal | None
    penalty: Decimal
    is_overridden: bool


@dataclass(frozen=True)
class OwnResult:
    """All that one student is shown of a round.

    `texts` are the answers to the round's own questions, under each question's words.
    """

    visibility: Visibility
    scores: list[Score] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    texts: list[tuple[str, list[str]]] = field(default_factory=list)
    comments_withdrawn: bool = False
    mark: OwnMark | None = None

    @property
    def leadership(self) -> float | None:
        return self._value("leadership")

    @property
    def cooperation(self) -> float | None:
        return self._value("cooperation")

    def _value(self, key: str) -> float | None:
        return next((score.mean.value for score in self.scores if score.question.key == key and score.mean), None)


def visibility_on_release(place: Participant, raters: int) -> Visibility:
    """Whether a student with this many raters would see their feedback once it is released."""
    round_ = place.team.round
    if place.is_result_lost:
        return Visibility.CHANGED
    if round_.only_answerers_see and not place.answered_at:
        return Visibility.NOT_ANSWERED
    return Visibility.SHOWN if raters >= round_.min_raters else Visibility.TOO_FEW


def visibility_of(place: Participant) -> Visibility:
    """Whether the student sees their feedback now."""
    if not place.team.round.shows_feedback or (place.team.needs_release and not place.released_raters):
        return Visibility.UNRELEASED
    return visibility_on_release(place, place.released_raters)


def own_result(participant: Participant) -> OwnResult:
    place = Participant.objects.select_related("team__round").get(pk=participant.pk)
    round_, visibility = place.team.round, visibility_of(place)
    mark = own_mark(place) if round_.shows_marks else None
    if visibility != Visibility.SHOWN:
        return OwnResult(visibility, mark=mark)
    questions = round_.questions_about(About.TEAMMATES)
    scores = [_score(place, question) for question in questions if question.is_figure and round_.shows_scores]
    if not round_.shows_comments:
        return OwnResult(visibility, scores, mark=mark)
    released = list(place.received.filter(released_words__isnull=False).select_related("rater"))
    # A rater who was deleted a moment ago still has their words here, until the scheduled task clears them.
    gone = any(not (a.rater.student_id or a.rater.is_coach or a.rater.is_vacated) for a in released)
    if place.comments_withdrawn or gone:
        return OwnResult(visibility, scores, comments_withdrawn=True, mark=mark)
    words = [a.released_words or {} for a in released if not (a.comment_held_back or a.set_aside_because)]
    texts = [(question.text, found) for question in questions if (found := _shuffled(words, question.key))]
    return OwnResult(visibility, scores, _shuffled(words, "comment"), texts, mark=mark)


def own_mark(place: Participant) -> OwnMark | None:
    """The student's mark as it was last confirmed, whether or not it is released."""
    mark = Mark.objects.filter(participant=place).first()
    if mark is None or mark.value is None:
        return None
    figures = mark.working
    team_mark = None if figures["team_mark"] is None else Decimal(figures["team_mark"])
    is_overridden = figures["override"] is not None
    penalty = Decimal(0 if is_overridden else figures["penalty"])
    return OwnMark(mark.value, Decimal(figures["maximum"]), team_mark, penalty, is_overridden)


def released_ratings(student: Student) -> list[ReleasedRatings]:
    """The released totals of leadership and cooperation, for the student's view of their own profile."""
    places = student.evaluations.filter(team__round__shows_scores=True).select_related("team__round")
    return [
        ReleasedRatings(place.team.source_id, place.released_raters, place.released_totals)
        for place in places
        if visibility_of(place) == Visibility.SHOWN and place.released_totals.keys() >= set(PROFILE_KEYS)
    ]


def _score(place: Participant, question: Question) -> Score:
    total, raters = place.released_totals[question.key], place.released_raters
    if question.kind == Kind.POINTS:
        return Score(question, ShownMean(total / raters, raters))
    return Score(question, shown_mean(total, raters, len(question.levels)))


def _shuffled(words: list[dict[str, str]], key: str) -> list[str]:
    """The texts for one question in a random order, so that one writer's texts cannot be lined up."""
    texts = [each[key] for each in words if key in each]
    random.SystemRandom().shuffle(texts)
    return texts
