"""A seating as a linear or an integer program for HiGHS, to which people can be added as they are needed."""

from dataclasses import dataclass

import numpy as np

from optimizer.arrays import Floats, Ints, Mask
from optimizer.highs import MAGNIFY, PRECISION, Model
from optimizer.search import Search
from optimizer.seating.model import Seating


@dataclass(frozen=True)
class Answer:
    """The best seating found, if any, and a `bound` that no seating's cost goes below.

    `work` counts simplex steps, a measure of effort that repeats exactly.
    """

    people: Ints | None
    bound: float
    work: int = 0

    @property
    def impossible(self) -> bool:
        return self.people is None and self.bound == np.inf


class Program(Model):
    """A seating's linear program. Its rows are the seating's own, then one a group, then one a person offered."""

    def __init__(self, seating: Seating, search: Search) -> None:
        super().__init__(search)
        self.seating = seating
        self.column_of = np.full(seating.cost.shape, -1, dtype=np.int32)
        self.row_of = np.full(seating.cost.shape[1], -1, dtype=np.int32)
        self.add_empty_rows(seating.needs, np.full(len(seating.needs), np.inf))
        self.add_empty_rows(seating.counts.astype(float), seating.counts.astype(float))

    def offer(self, pairs: Mask, magnify: float = 1.0) -> None:
        """Add a column for each (group, person) marked."""
        seating = self.seating
        groups, people = np.nonzero(pairs)
        newcomers = np.unique(people[self.row_of[people] < 0])
        self.row_of[newcomers] = self.highs.getNumRow() + np.arange(len(newcomers))
        self.add_empty_rows(np.full(len(newcomers), -np.inf), np.ones(len(newcomers)))
        added = np.arange(len(people))
        self.column_of[groups, people] = self.highs.getNumCol() + added
        summed, rows = np.nonzero(seating.applies.T[groups])
        columns = np.concatenate([summed, added, added])
        values = np.concatenate([seating.features[rows, people[summed]], np.ones(2 * len(added))])
        rows = np.concatenate([rows, len(seating.needs) + groups, self.row_of[people]])
        order = np.argsort(columns, kind="stable")
        starts = np.searchsorted(columns[order], added)
        self.add_columns(seating.cost[groups, people] * magnify, 1.0, starts, rows[order], values[order])

    def shares(self) -> Floats:
        """How much of each (group, person) the solution takes."""
        return np.append(self.highs.getSolution().col_value, 0.0)[self.column_of]


class IntegerProgram(Program):
    """A seating's integer program, over the (group, person) `pairs`.

    Its answers are checked in full precision against the rows in `checked`.
    """

    def __init__(self, seating: Seating, search: Search, pairs: Mask, checked: Mask | None = None) -> None:
        super().__init__(seating, search)
        self._checked = np.ones(len(seating.needs), dtype=bool) if checked is None else checked
        self.offer(pairs, MAGNIFY)
        self._binaries = self.make_whole().astype(np.int32)

    def solve(self, start: Ints | None, tolerance: float = PRECISION, nodes: int | None = None) -> Answer:
        """The best answer within `tolerance` and so many `nodes`, starting from a valid one if there is any."""
        self.highs.setOptionValue("mip_abs_gap", tolerance * MAGNIFY / 2)
        if nodes is not None:
            self.highs.setOptionValue("mip_max_nodes", nodes)
        work = 0
        while not self.search.should_stop():
            if start is not None:
                chosen = np.isin(self._binaries, self.column_of[self.seating.groups, start])
                self.highs.setSolution(len(self._binaries), self._binaries, chosen.astype(float))
            solution = self.solve_whole()
            work += max(0, self.highs.getInfo().simplex_iteration_count)
            bound = solution.bound / MAGNIFY
            if bound == np.inf:
                # A valid start shows that HiGHS is wrong, so then nothing is known.
                return Answer(None, np.inf if start is None else -np.inf, work)
            if solution.values is None:
                return Answer(None, bound, work)
            people = np.nonzero(self.shares() > 0.5)[1]
            if (self.seating.sums(people) >= self.seating.needs)[self._checked].all():
                return Answer(people, bound, work)
            self._forbid(people)
        return Answer(None, -np.inf, work)

    def _forbid(self, people: Ints) -> None:
        """Cut off an answer that met its rows only within HiGHS's tolerance."""
        columns = self.column_of[self.seating.groups, people]
        self.highs.addRow(-np.inf, len(columns) - 1, len(columns), columns, np.ones(len(columns)))
