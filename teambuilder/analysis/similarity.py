"""How alike two competitions are, and the experience that follows (Qu et al. 2024, eq. 1 and 4)."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from teambuilder.collection.subjects import DISCIPLINES

# Each discipline has an equal share of (0, 1), and each subject the middle of an equal part of that share.
FIELD_VALUES = {
    key: (discipline + (subject + 0.5) / len(subjects)) / len(DISCIPLINES)
    for discipline, (_name, subjects) in enumerate(DISCIPLINES)
    for subject, (key, _label) in enumerate(subjects)
}


class CompetitionTraits(NamedTuple):
    """The six numbers by which competitions are compared."""

    field: float
    level: float
    theory: float
    practice: float
    experience: float
    energy: float


def similarity(first: CompetitionTraits, second: CompetitionTraits) -> float:
    return max(0.0, 1 - math.dist(first, second))


def experience(finished: Sequence[CompetitionTraits], target: CompetitionTraits | None = None) -> float:
    """The mean experience that finished competitions give, each weighed by its similarity to `target`.

    With no target, every finished competition counts in full: the figure that a profile shows.
    """
    if not finished:
        return 0.0
    return fmean(past.experience * (similarity(past, target) if target else 1) for past in finished)
