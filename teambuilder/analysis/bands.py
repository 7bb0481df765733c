"""How much of a mean its student may be told.

A mean at the end of a scale tells what every rater gave. So the three lowest totals are shown as one band, and so
are the three highest. Whatever is shown, any one rater could then have given any of at least three levels.
"""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from django.utils.translation import gettext as _

from teambuilder.web.tags import score

STEPS_IN_A_BAND = 2


class Bound(StrEnum):
    """How the true mean stands to the one that is shown."""

    EXACT = "exact"
    OR_LOWER = "or_lower"
    OR_HIGHER = "or_higher"
    EITHER = "either"


class ShownMean(NamedTuple):
    """A mean as its student sees it: exact, or the inner edge of a band."""

    value: float
    raters: int
    bound: Bound = Bound.EXACT

    def __str__(self) -> str:
        wording = {
            Bound.EXACT: "%s",
            Bound.OR_LOWER: _("%s or lower"),
            Bound.OR_HIGHER: _("%s or higher"),
            Bound.EITHER: _("about %s"),
        }
        return wording[self.bound] % score(self.value)


def shown_mean(total: int, raters: int, levels: int = 5) -> ShownMean | None:
    """The mean to show for ratings from 1 to `levels`, or None if the two bands would meet."""
    low, high = raters + STEPS_IN_A_BAND, raters * levels - STEPS_IN_A_BAND
    if low >= high:
        return None
    if total <= low:
        return ShownMean(low / raters, raters, Bound.OR_LOWER)
    if total >= high:
        return ShownMean(high / raters, raters, Bound.OR_HIGHER)
    return ShownMean(total / raters, raters)


def pooled(means: Sequence[ShownMean]) -> ShownMean:
    """The mean of several shown means. It uses only what was shown, so it gives nothing more away."""
    raters = sum(mean.raters for mean in means)
    bounds = {mean.bound for mean in means} - {Bound.EXACT}
    bound = Bound.EITHER if len(bounds) > 1 else next(iter(bounds), Bound.EXACT)
    return ShownMean(sum(mean.value * mean.raters for mean in means) / raters, raters, bound)
