"""Patterns that a teacher may want to look into. Each rating here is the mean of its leadership and cooperation."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _


class Flag(NamedTuple):
    key: str
    label: Promise | str
    meaning: Promise | str


FLAGS = [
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


def is_far_below(rating: float, own: float | None) -> bool:
    return own is not None and rating <= own - 2


def find_flags(
    own: float | None, received: Sequence[float], given: Sequence[float], erased_far_below: bool | None = None
) -> list[Flag]:
    """`received` is from teammates and `given` is to them; the coach is in neither.

    `erased_far_below` stands for the ratings that they gave to erased teammates, if any.
    """
    far_below = [is_far_below(rating, own) for rating in given]
    far_below += [] if erased_far_below is None else [erased_far_below]
    # Exact, so that a difference of just 1 is not lost to rounding.
    mean = Fraction(sum(received)) / len(received) if received else None
    above = Fraction(own) - mean if own is not None and mean is not None else 0
    lowest, *others = sorted(received) or [0]
    raised = {
        "low": mean is not None and mean < 2.5,
        "overconfident": above >= 1,
        "underconfident": mean is not None and mean > 3 and above <= -1,
        "skewed": own is not None and own >= 4 and bool(far_below) and all(far_below),
        "conflict": bool(others) and lowest <= 2 and others[0] >= 3,
    }
    return [flag for flag in FLAGS if raised[flag.key]]
