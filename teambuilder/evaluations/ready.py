"""The questions of the sets that ship."""

from dataclasses import replace

from django.utils.translation import gettext as _

from teambuilder.collection.ready_texts import in_readers_language
from teambuilder.evaluations.questions import About, Kind, Question


def points_question() -> Question:
    return Question(_("Split 100 points by how much each teammate contributed"), Kind.POINTS.value, counts=True)


def contribution_questions() -> list[Question]:
    share = [
        _("Did almost none of the work"),
        _("Did clearly less than a fair share"),
        _("Did a fair share"),
        _("Did their share, and some more when needed"),
        _("Carried much more than their share"),
    ]
    quality = [
        _("Their work could not be used"),
        _("Their work often had to be redone"),
        _("Their work was usable after small fixes"),
        _("Their work was ready to use"),
        _("Their work raised the standard of ours"),
    ]
    promises = [
        _("Missed most meetings and dates, without a word"),
        _("Had to be chased"),
        _("Was mostly on time, and told us when not"),
        _("Did what was agreed, on time"),
        _("Was always on time, and helped others to be"),
    ]
    return [
        Question(_("Share of the work"), levels=share, counts=True),
        Question(_("Quality of the work"), levels=quality, counts=True),
        Question(_("Keeping to what was agreed"), levels=promises, counts=True),
        Question(_("What was your own part of the work?"), Kind.TEXT.value, About.SELF.value),
    ]


def translated(question: Question) -> Question:
    """The question in the reader's language, as far as its words are still those that it shipped with."""
    levels = [in_readers_language(level, _ready_texts) for level in question.levels]
    return replace(question, text=in_readers_language(question.text, _ready_texts), levels=levels)


def _ready_texts() -> list[str]:
    return [text for each in (points_question(), *contribution_questions()) for text in (each.text, *each.levels)]
