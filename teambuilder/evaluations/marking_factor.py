"""The marking factor: the sum of the shares that a student gets from their teammates.

Everyone hands out exactly 1, and none of it to themselves. So a team's factors average 1, and nothing that a
student sends or withholds can move their own.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple


class Given(NamedTuple):
    """One rater's points by teammate. Teammates since erased are known only by their count and their sum."""

    points: Mapping[int, int]
    erased: int = 0
    erased_points: int = 0


def shares(rater: int, members: Sequence[int], given: Given) -> dict[int, Fraction]:
    """How one rater shares out 1 among their teammates.

    A teammate whom they did not rate gets an equal share, and the rest divide what remains.
    """
    parts, whole = _parts(rater, members, given)
    return {member: Fraction(part, whole) for member, part in parts.items()}


def marking_factors(members: Sequence[int], given: Mapping[int, Given]) -> dict[int, Fraction]:
    """Each member's factor. `given` has an entry for each whose ratings count. Someone alone in a team has 1."""
    if len(members) < 2:
        return dict.fromkeys(members, Fraction(1))
    handed_out = [_parts(rater, members, given.get(rater, Given({}))) for rater in members]
    common = lcm(*(whole for _parts_of, whole in handed_out))
    return {
        member: Fraction(sum(parts.get(member, 0) * (common // whole) for parts, whole in handed_out), common)
        for member in members
    }


def _parts(rater: int, members: Sequence[int], given: Given) -> tuple[dict[int, int], int]:
    """Shares as whole numbers over one denominator, which is exact and far quicker than adding fractions."""
    teammates = [member for member in members if member != rater]
    points = {member: given.points[member] for member in teammates if member in given.points}
    total, rated = sum(points.values()) + given.erased_points, len(points) + given.erased
    if not total:
        return dict.fromkeys(teammates, 1), len(teammates)
    parts = {member: points[member] * rated if member in points else total for member in teammates}
    return parts, total * len(teammates)
