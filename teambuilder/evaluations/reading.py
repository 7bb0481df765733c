"""Answers laid out for reading, each reply beside its question."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from teambuilder.evaluations.models import Answer, Participant
from teambuilder.evaluations.questions import Question, Replies


class WordedReplies(NamedTuple):
    """Replies for showing, as pairs of a question's text and its reply. The comment's question has no text."""

    figures: list[tuple[str, str]]
    words: list[tuple[str, str]]


def worded_replies(questions: Sequence[Question], replies: Replies) -> WordedReplies:
    found = WordedReplies([], [("", str(replies["comment"]))] if "comment" in replies else [])
    for question in questions:
        if (reply := replies.get(question.key)) is None:
            continue
        if question.is_figure:
            out_of = {"given": reply, "most": len(question.levels) or 100}
            found.figures.append((question.text, _("%(given)s of %(most)d") % out_of))
        else:
            found.words.append((question.text, str(reply)))
    return found


def worded_answer(questions: Sequence[Question], answer: Answer) -> WordedReplies:
    return worded_replies(questions, {**answer.figures, **answer.words})


def given_by(place: Participant) -> dict[str, object]:
    """What someone sent, for themselves to read."""
    questions = place.team.round.asked_questions
    answers = sorted(place.given.select_related("rated__student"), key=lambda answer: answer.is_about_self)
    return {
        "given": [(answer, worded_answer(questions, answer)) for answer in answers],
        "general": worded_replies(questions, place.replies),
    }
