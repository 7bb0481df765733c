"""The questions that a teacher can pick without writing anything."""

from django.utils.translation import gettext as _

from teambuilder.collection.ready_texts import in_readers_language
from teambuilder.surveys.models import Aim, Kind, Question

USUAL = ("times", "ambition", "skills", "wanted")


def ready_questions() -> dict[str, Question]:
    """The ready questions by their keys: unsaved, and in the teacher's language."""
    skills = [_("Programming"), _("Writing"), _("Design"), _("Presenting"), _("Organising")]
    rows: dict[str, tuple[Kind, Aim, str, str, list[str]]] = {
        "times": (Kind.TIMES, Aim.MEET, _("Free times"), _("When could you usually meet your team?"), []),
        "ambition": (
            Kind.SCALE,
            Aim.ALIKE,
            _("Ambition"),
            _("How much do you want to put into this?"),
            [_("Enough to pass"), _("All that I can")],
        ),
        "skills": (Kind.SEVERAL, Aim.COUNT, _("Skills"), _("What could you do for your team?"), skills),
        "experience": (
            Kind.SCALE,
            Aim.BALANCE,
            _("Experience of the subject"),
            _("How much experience do you have of this kind of work?"),
            [_("None"), _("A great deal")],
        ),
        "hours": (Kind.NUMBER, Aim.ALIKE, _("Hours a week"), _("How many hours a week can you give to this?"), []),
        "place": (
            Kind.ONE,
            Aim.ALIKE,
            _("Way of meeting"),
            _("How would you rather meet?"),
            [_("In person"), _("Online")],
        ),
        "role": (
            Kind.ONE,
            Aim.MIX,
            _("Role"),
            _("Which part do you like to take in a team?"),
            [_("Leading"), _("Sharing the lead"), _("Following")],
        ),
        "wanted": (Kind.WANTED, Aim.WISHES, _("Would like to work with"), _("Who would you like to work with?"), []),
        "unwanted": (
            Kind.UNWANTED,
            Aim.AVOID,
            _("Asked to be apart from"),
            _("Is there anyone you would rather not work with?"),
            [],
        ),
        "gender": (
            Kind.ONE,
            Aim.NOT_ALONE,
            _("Gender"),
            _("What is your gender? It is asked so that nobody is the only one in their team."),
            [_("Woman"), _("Man"), _("Another gender")],
        ),
    }
    return {
        key: Question(
            kind=kind,
            aim=aim,
            name=name,
            text=text,
            options=options,
            is_required=key == "times",
            is_sensitive=key in ("gender", "unwanted"),
        )
        for key, (kind, aim, name, text, options) in rows.items()
    }


def translated(text: str) -> str:
    """A ready question's text or choice in the reader's language. Any other text stays as it is."""
    return in_readers_language(text, _ready_texts)


def _ready_texts() -> list[str]:
    texts = [text for question in ready_questions().values() for text in (question.text, *question.options)]
    return [*texts, _("Which projects would you like most?")]
