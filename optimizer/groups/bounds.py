"""What counting shows that no plan can avoid."""

from typing import NamedTuple

from optimizer.groups.criteria.base import Floor
from optimizer.groups.parts import Part
from optimizer.groups.scoring import Scorer


class Unavoidable(NamedTuple):
    """What one criterion costs every plan: so many `teams` miss it, and it adds this much to the `shortfall`."""

    teams: int
    shortfall: float


def floors(scorer: Scorer, part: Part) -> list[Floor]:
    """Each criterion's lower bound in one part. A part that lacks students or teams has nothing to count."""
    pairs = zip(scorer.problem.criteria, scorer.columns, strict=True)
    return [criterion.floor(column, part) if part.students and part.teams else Floor() for criterion, column in pairs]


def unavoidable(scorer: Scorer, by_part: list[list[Floor]] | None = None) -> list[Unavoidable]:
    """What each criterion costs every plan. Their shortfalls add up to a bound on the plan's.

    `by_part` spares counting again, for a caller who has the `floors` of every part.
    """
    by_part = by_part or [floors(scorer, part) for part in scorer.parts]
    return [
        Unavoidable(
            sum(each.teams for each in found), share * sum(each.amount for each in found) / len(scorer.students)
        )
        for share, found in zip(scorer.shares, zip(*by_part, strict=True), strict=True)
    ]
