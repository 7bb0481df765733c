"""What a round asks: the teacher's own questions, and the two scales that feed the profiles."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

MOST_QUESTIONS = 12
FEWEST_LEVELS, MOST_LEVELS = 3, 7
MAX_QUESTION = 300
MAX_COMMENT = 2_000
POINTS = 100
PROFILE_KEYS = ("leadership", "cooperation")

# A level, some points or a text, by its question's key.
Replies = Mapping[str, int | str]


class Kind(TextChoices):
    SCALE = "scale", gettext_lazy("A described scale")
    POINTS = "points", gettext_lazy("Splitting 100 points")
    TEXT = "text", gettext_lazy("Text")


class About(TextChoices):
    TEAMMATES = "teammates", gettext_lazy("Each teammate")
    SELF = "self", gettext_lazy("Oneself")
    TEAM = "team", gettext_lazy("The team")


class ProfileScales(TextChoices):
    """Whether a round asks about leadership and cooperation, and whether those count towards marks."""

    COUNTED = "counted", gettext_lazy("Ask them, and count them towards marks")
    ASKED = "asked", gettext_lazy("Ask them, but leave them out of the marks")
    OFF = "off", gettext_lazy("Do not ask them")


@dataclass(frozen=True)
class Question:
    """One question of a round. `levels` describe a scale, from 1 up. One that `counts` goes into the marking factor."""

    text: str
    kind: str = "scale"
    about: str = "teammates"
    levels: Sequence[str] = ()
    counts: bool = False
    is_required: bool = False
    key: str = ""

    @property
    def is_figure(self) -> bool:
        """True where the reply is a number: a level, or points."""
        return self.kind != Kind.TEXT

    @property
    def summary(self) -> str:
        return f"{Kind(self.kind).label} · {About(self.about).label}"

    def check_reply(self, reply: object) -> None:
        if self.kind == Kind.TEXT:
            check_text("" if reply is None else reply)
            if self.is_required and not str(reply or "").strip():
                raise ValidationError(_("“%s” needs an answer.") % self.text)
            return
        least, most = (1, len(self.levels)) if self.kind == Kind.SCALE else (0, POINTS)
        if type(reply) is not int or not least <= reply <= most:
            message = _("“%(question)s” needs a whole number from %(least)d to %(most)d.")
            raise ValidationError(message % {"question": self.text, "least": least, "most": most})


def check_text(text: object) -> None:
    if not isinstance(text, str) or len(text) > MAX_COMMENT or "\0" in text:
        raise ValidationError(_("A comment must be plain text of at most %d characters.") % MAX_COMMENT)


def profile_scales(use: str) -> list[Question]:
    """The questions on leadership and cooperation, for one of ProfileScales."""
    leadership = [
        _("Waited to be told, and let tasks drop"),
        _("Did tasks when asked, but seldom proposed any"),
        _("Took charge of their own part"),
        _("Often proposed a way forward and kept work moving"),
        _("Set the direction and brought out the best in others"),
    ]
    cooperation = [
        _("Was hard to reach, or made the work harder"),
        _("Joined in unevenly, and others had to cover"),
        _("Did their share and answered messages"),
        _("Was reliable, listened and helped when asked"),
        _("Offered help unasked and settled disagreements"),
    ]
    counts = use == ProfileScales.COUNTED
    scales = [
        Question(_("Leadership"), levels=leadership, counts=counts, key="leadership"),
        Question(_("Cooperation"), levels=cooperation, counts=counts, key="cooperation"),
    ]
    return [] if use == ProfileScales.OFF else scales


def from_stored(stored: Iterable[Mapping[str, Any]]) -> list[Question]:
    return [Question(**each) for each in stored]


def as_stored(questions: Sequence[Question]) -> list[dict[str, Any]]:
    """The questions as JSON, checked, and each with a key that follows from its position."""
    if len(questions) > MOST_QUESTIONS:
        raise ValidationError(_("A round can have at most %d questions of your own.") % MOST_QUESTIONS)
    for question in questions:
        check_question(question)
    return [
        asdict(question)
        | {
            "key": f"q{place}",
            "levels": list(question.levels) if question.kind == Kind.SCALE else [],
            "counts": question.counts and question.is_figure and question.about == About.TEAMMATES,
            "is_required": question.is_required or question.is_figure,
        }
        for place, question in enumerate(questions, start=1)
    ]


def check_question(question: Question) -> None:
    if question.kind not in Kind.values or question.about not in About.values:
        raise ValidationError(_("“%s” is of no known kind.") % question.text)
    if not all(
        0 < len(text.strip()) <= MAX_QUESTION and "\0" not in text for text in (question.text, *question.levels)
    ):
        raise ValidationError(_("A question, and each of its levels, needs 1 to %d characters.") % MAX_QUESTION)
    if question.kind == Kind.SCALE and not FEWEST_LEVELS <= len(question.levels) <= MOST_LEVELS:
        message = _("The scale “%(question)s” needs %(least)d to %(most)d levels.")
        raise ValidationError(message % {"question": question.text, "least": FEWEST_LEVELS, "most": MOST_LEVELS})
    if question.kind == Kind.POINTS and question.about != About.TEAMMATES:
        raise ValidationError(_("Points are split among teammates, so “%s” must be about them.") % question.text)


def words_in(replies: Replies) -> dict[str, str]:
    return {key: reply for key, reply in replies.items() if isinstance(reply, str) and reply}


def figures_in(replies: Replies) -> dict[str, int]:
    return {key: reply for key, reply in replies.items() if isinstance(reply, int)}
