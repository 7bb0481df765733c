"""A cohort as a whole: how each attribute is distributed, and what data is missing."""

from collections import Counter
from dataclasses import dataclass
from statistics import fmean, median
from typing import Any

from django.db.models import Avg, Count
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Cohort
from teambuilder.attributes.models import ESTIMATED, Profile, Source
from teambuilder.collection.models import Attribute

COURSE_FIGURES = {"graded": Count("grades"), "evaluated": Count("grades__evaluation"), "mean": Avg("grades__value")}
BINS = 10
BIN_LABELS = [f"{start / BINS:.1f}–{(start + 1) / BINS:.1f}" for start in range(BINS)]


@dataclass
class Distribution:
    """How one attribute is spread over a cohort.

    `known` and `guessed` count students in each tenth of 0 to 1; a value on a boundary is in the higher.
    """

    name: str
    mean: float
    median: float
    lowest: float
    highest: float
    known: list[int]
    guessed: list[int]
    overridden: int

    @property
    def label(self) -> str:
        return str(Attribute(self.name).label)

    @property
    def estimated(self) -> int:
        return sum(self.guessed)

    @property
    def counts(self) -> list[int]:
        return [known + guessed for known, guessed in zip(self.known, self.guessed, strict=True)]

    @property
    def chart(self) -> dict[str, Any]:
        series = [
            {"name": _("Known"), "values": self.known},
            {"name": _("Estimated"), "values": self.guessed, "reference": True},
        ]
        return {"bins": BIN_LABELS, "series": series}


def distributions_of(profiles: list[Profile]) -> list[Distribution]:
    """The distribution of each attribute, or nothing for a cohort with no students."""
    return [
        _distribution(name, [getattr(p, name) for p in profiles], [p.sources.get(name) for p in profiles])
        for name in (Attribute.values if profiles else ())
    ]


def course_figures(cohort: Cohort) -> dict[str, dict[str, Any]]:
    """Each course's numbers of grades and evaluations and its mean grade, by the course's id."""
    rows: Any = cohort.courses.order_by().values_list("pk").annotate(**COURSE_FIGURES)
    return {str(pk): dict(zip(COURSE_FIGURES, figures, strict=True)) for pk, *figures in rows}


def _distribution(name: str, values: list[float], sources: list[str | None]) -> Distribution:
    counts = Counter(
        (min(int(round(value * BINS, 8)), BINS - 1), source in ESTIMATED)
        for value, source in zip(values, sources, strict=True)
    )
    known, guessed = ([counts[index, is_estimated] for index in range(BINS)] for is_estimated in (False, True))
    overridden = sources.count(Source.OVERRIDE)
    return Distribution(name, fmean(values), median(values), min(values), max(values), known, guessed, overridden)
