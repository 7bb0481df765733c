"""An integer program as plain lists, so that criteria can write their rows without importing a solver."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

# Pairs of a variable and its factor.
Sum = Iterable[tuple[int, float]]


@dataclass
class Rows:
    """Variables that run from 0 to their `ceilings`, and rows that keep sums of them between limits."""

    costs: list[float] = field(default_factory=list)
    ceilings: list[float] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    limits: list[tuple[float, float]] = field(default_factory=list)
    starts: list[int] = field(default_factory=list)
    variables: list[int] = field(default_factory=list)
    factors: list[float] = field(default_factory=list)

    def variable(self, cost: float = 0.0, ceiling: float = 1.0, whole: bool = True) -> int:
        """Adds a variable, and returns its number."""
        self.costs.append(cost)
        self.ceilings.append(ceiling)
        self.whole.append(whole)
        return len(self.costs) - 1

    def add(self, terms: Sum, least: float = -math.inf, most: float = math.inf) -> None:
        """Adds a row. No variable may come twice in it."""
        self.limits.append((least, most))
        self.starts.append(len(self.variables))
        for variable, factor in terms:
            self.variables.append(variable)
            self.factors.append(factor)


@dataclass
class TeamRows:
    """One team's variables: a seat for each student who may join, and whether it opens."""

    rows: Rows
    seats: dict[str, int]
    opens: int
    sizes: range

    def total(self, students: Iterable[str], factor: float = 1.0) -> list[tuple[int, float]]:
        """How many of these students join."""
        return [(self.seats[student], factor) for student in students if student in self.seats]

    @cached_property
    def has_size(self) -> dict[int, int]:
        """For each possible size, a variable that says whether the team has it."""
        flags = {size: self.rows.variable() for size in self.sizes}
        self.rows.add([(self.opens, -1), *((flag, 1) for flag in flags.values())], 0, 0)
        self.rows.add([*self.total(self.seats), *((flag, -size) for size, flag in flags.items())], 0, 0)
        return flags
