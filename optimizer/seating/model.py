"""The linear core of both models, as arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from optimizer.arrays import Floats, Ints, Mask

# A sum this close to its minimum meets it: 0.1 + 0.7 is a little under 0.8 in binary.
SLACK = 5e-10


@dataclass(frozen=True)
class Seating:
    """Fill each group with its count of people, nobody twice, at the least cost.

    Row r adds up `features[r]` over the members of the groups where `applies[r]`, and must reach `needs[r]`.
    An answer is an array of people, one a seat, group after group.
    """

    counts: Ints  # (groups,)
    cost: Floats  # (groups, people); infinite where the person cannot join
    features: Floats  # (rows, people)
    applies: Mask  # (rows, groups)
    needs: Floats  # (rows,)

    @cached_property
    def groups(self) -> Ints:
        """The group of each seat."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def total(self, people: Ints) -> float:
        """An answer's cost."""
        return float(self.cost[self.groups, people].sum())

    def sums(self, people: Ints) -> Floats:
        """What an answer adds up to in each row."""
        return (self.features[:, people] * self.applies[:, self.groups]).sum(axis=1)

    def with_rows(self, rows: list[int]) -> "Seating":
        return replace(self, features=self.features[rows], applies=self.applies[rows], needs=self.needs[rows])

    def with_gains(self, gains: Floats) -> "Seating":
        """The same limits, with the aim of the largest sum of `gains` (groups, people)."""
        return replace(self, cost=np.where(np.isfinite(self.cost), -gains, np.inf))


def unit_of(values: Floats) -> float:
    """A power of two near the largest value. Dividing by it suits a solver's tolerances and rounds nothing."""
    return float(np.ldexp(1.0, np.frexp(np.abs(values).max(initial=0.0))[1]))


def repeats(people: Ints) -> Mask:
    """For (plans, seats), the seats whose person already has an earlier seat."""
    order = np.argsort(people, axis=1, kind="stable")
    ranked = np.take_along_axis(people, order, axis=1)
    repeated = np.zeros(people.shape, dtype=bool)
    np.put_along_axis(repeated, order[:, 1:], ranked[:, 1:] == ranked[:, :-1], axis=1)
    return repeated
