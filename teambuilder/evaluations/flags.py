"""Patterns that a teacher may want to look into. Each rating here is the mean of its scales, from 1 to 5."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

FAR = 1.5
# So that a difference of just 1 is not lost to rounding.
ROUNDING = 1e-9


class Flag(NamedTuple):
    key: str
    label: Promise | str
    meaning: Promise | str


RATING_FLAGS = [
    Flag("low", _("Low"), _("Their teammates’ mean is under 2.5.")),
    Flag("overconfident", _("Overconfident"), _("They rate themselves at least 1 above their teammates’ mean.")),
    Flag(
        "underconfident",
        _("Underconfident"),
        _("Their teammates’ mean is over 3, and they rate themselves at least 1 below it."),
    ),
    Flag("skewed", _("Skewed"), _("They give themselves 4 or more, and every teammate at least 2 less.")),
    Flag("conflict", _("Conflict"), _("One teammate gives them 2 or less, while the others give 3 or more.")),
]
OUTLIER = Flag(
    "outlier",
    _("Far from the others"),
    _(
        "They rate most teammates at least 1.5 below, or above, what anyone else gives them. "
        "Their ratings still count, but raise no flag on others."
    ),
)
FLAGS = [OUTLIER, *RATING_FLAGS]


class Distance(NamedTuple):
    """How far one rater is from the others.

    It counts the teammates whom someone else rated too, and how many of them this rater put far below or far above.
    """

    compared: int = 0
    below: int = 0
    above: int = 0

    @property
    def outlier_direction(self) -> int:
        """−1 for a rater far below the others, 1 for one far above, else 0. One quarrel is no pattern."""
        most_and_at_least_two = max(2, self.compared // 2 + 1)
        if self.below >= most_and_at_least_two:
            return -1
        return 1 if self.above >= most_and_at_least_two else 0


def distance(comparisons: Iterable[tuple[float, Sequence[float]]], start: Sequence[int] = (0, 0, 0)) -> Distance:
    """Adds comparisons to the counts in `start`. Each is one rating, and the others' ratings of the same student."""
    compared, below, above = start
    for rating, others in comparisons:
        if others:
            compared += 1
            below += rating <= min(others) - FAR + ROUNDING
            above += rating >= max(others) + FAR - ROUNDING
    return Distance(compared, below, above)


def is_far_below(rating: float, own: float | None) -> bool:
    """True where a rating is at least 2 below the rater's rating of themselves."""
    return own is not None and rating <= own - 2 + ROUNDING


def find_flags(
    own: float | None,
    received: Sequence[float],
    given: Sequence[float],
    erased_far_below: bool | None = None,
    outlier_direction: int = 0,
) -> list[Flag]:
    """The flags of one student, whose rating of themselves is `own`.

    `received` are from teammates who are not outliers, and `given` are to teammates. `erased_far_below` stands for the
    ratings that they gave to erased teammates, if any. `outlier_direction` is that of their `Distance`: a harsh rater's
    low rating of themselves says nothing about their confidence.
    """
    far_below = [is_far_below(rating, own) for rating in given]
    far_below += [] if erased_far_below is None else [erased_far_below]
    mean = sum(received) / len(received) if received else None
    above = own - mean if own is not None and mean is not None else 0
    lowest, *others = sorted(received) or [0]
    raised = {
        "outlier": outlier_direction != 0,
        "low": mean is not None and mean < 2.5 - ROUNDING,
        "overconfident": outlier_direction <= 0 and above >= 1 - ROUNDING,
        "underconfident": outlier_direction >= 0
        and mean is not None
        and mean > 3 + ROUNDING
        and above <= -1 + ROUNDING,
        "skewed": own is not None and own >= 4 - ROUNDING and bool(far_below) and all(far_below),
        "conflict": bool(others) and lowest <= 2 + ROUNDING and others[0] >= 3 - ROUNDING,
    }
    return [flag for flag in FLAGS if raised[flag.key]]
