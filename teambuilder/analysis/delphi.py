"""The anonymous summary of a Delphi round, and whether the panel agrees."""

from collections.abc import Sequence
from statistics import quantiles
from typing import NamedTuple

from teambuilder.analysis.models import PanelAnswer
from teambuilder.collection.models import REQUIREMENTS, Attribute

AGREED_RANGE = 0.1
FEWEST_ANSWERS = 2
DIGITS = 4


class Opinion(NamedTuple):
    """The quartiles of one requirement."""

    name: str
    lower: float
    median: float
    upper: float

    @property
    def label(self) -> str:
        return str(Attribute(self.name).label)

    @property
    def is_agreed(self) -> bool:
        return round(self.upper - self.lower, DIGITS) <= AGREED_RANGE


class RoundSummary(NamedTuple):
    """What a panel is shown of one closed round."""

    number: int
    answers: int
    opinions: list[Opinion]
    reasons: list[str]

    @property
    def has_converged(self) -> bool:
        return all(opinion.is_agreed for opinion in self.opinions)

    @property
    def medians(self) -> dict[str, float]:
        return {opinion.name: opinion.median for opinion in self.opinions}


def summarise(number: int, answers: Sequence[PanelAnswer]) -> RoundSummary:
    """The quartiles and reasons of one round's answers.

    Quartiles interpolate, as a spreadsheet's QUARTILE does. Reasons are sorted, so their order names nobody.
    """
    opinions = []
    for name in REQUIREMENTS:
        cuts = quantiles([getattr(answer, name) for answer in answers], n=4, method="inclusive")
        opinions.append(Opinion(name, *(round(cut, DIGITS) for cut in cuts)))
    return RoundSummary(number, len(answers), opinions, sorted(answer.reason for answer in answers if answer.reason))
