"""The rules as an integer program, from which HiGHS finds a valid plan or proves that there is none.

A variable says whether a student enters a competition. Students whom no rule tells apart within a competition's
teams share one counter per team, which keeps the program small.
"""

from collections.abc import Callable
from itertools import chain
from typing import Literal

import highspy
import numpy as np
from numpy.typing import ArrayLike

from optimizer.arrays import Array
from optimizer.competition.kernels.layout import ENERGY_UNITS
from optimizer.competition.limits import DifferentTeams, OneOf, SameTeam
from optimizer.competition.tables import Tables
from optimizer.highs import new_highs, solve_within

MOST_COEFFICIENTS = 3_000_000
# Scales the energy rows, so that HiGHS's tolerance on them is finer than any energy that people type.
ENERGY_SCALE = 1e4

Answer = Array | Literal["infeasible", "unknown"]


class TooLarge(Exception):
    """The program would take more memory than it is likely to repay."""


def solve_rules(tables: Tables, seconds: float, stopped: Callable[[], bool]) -> Answer:
    """A valid plan from HiGHS, or "infeasible" where it proves that there is none, or "unknown"."""
    try:
        program = Program(tables)
    except TooLarge:
        return "unknown"
    if program.is_contradictory:
        return "infeasible"
    solution = solve_within(program.to_highs(), seconds, stopped)
    if solution.values is None:
        return "infeasible" if solution.bound == np.inf else "unknown"
    return program.to_plan(solution.values)


class Program:
    """The integer program of one problem.

    Variables are held as arrays of column numbers, in which -1 stands for a constant 0.
    """

    def __init__(self, tables: Tables) -> None:
        self.tables, self.rules = tables, tables.new_rules()
        limits = chain.from_iterable(tables.limits.by_rule)
        self.ties = [limit for limit in limits if isinstance(limit, SameTeam | DifferentTeams)]
        self.ceilings: list[Array] = []
        self.blocks: list[tuple[Array, ...]] = []
        self.columns = self.coefficients = 0
        self.is_contradictory = False
        self.enters = self._variables(~tables.entries["barred"], 1)
        self._limit_students()
        self.seatings = [self._seat_competition(index) for index in range(len(tables.competition_index))]

    def _variables(self, wanted: Array, ceiling: ArrayLike) -> Array:
        count = int(wanted.sum())
        columns = np.full(wanted.shape, -1, np.int32)
        columns[wanted] = np.arange(self.columns, self.columns + count)
        self.columns += count
        self.ceilings.append(np.broadcast_to(ceiling, wanted.shape)[wanted])
        return columns

    def _require(self, least: ArrayLike, columns: Array, most: ArrayLike, weights: ArrayLike = 1.0) -> None:
        """One constraint for each row of `columns`."""
        weights = np.broadcast_to(weights, columns.shape)
        present = (columns >= 0) & (weights != 0)
        counts = present.sum(axis=1)
        least, most = np.broadcast_to(least, counts.shape), np.broadcast_to(most, counts.shape)
        used, excludes_zero = counts > 0, (least > 0) | (most < 0)
        self.is_contradictory |= bool((least > most).any() or (excludes_zero & ~used).any())
        self.blocks.append((least[used], most[used], counts[used], columns[present], weights[present]))
        self.coefficients += int(counts.sum())
        if self.coefficients > MOST_COEFFICIENTS:
            raise TooLarge

    def _limit_students(self) -> None:
        tables, students = self.tables, self.tables.students
        self._require(students["least"], self.enters, students["most"])
        self._require(1, self.enters[tables.entries["required"]][:, None], 1)
        if not tables.problem.allow_overcommit:
            costs, scale = tables.teams["cost"][tables.first_teams[:-1]], ENERGY_SCALE / ENERGY_UNITS
            self._require(
                -np.inf, self.enters, (students["left"] - tables.header["least_energy"]) * scale, costs * scale
            )
        for clash in tables.limits.of(OneOf):
            self._require(0, self.enters[:, [tables.competition_index[key] for key in clash.competitions]], 1)

    def _seat_competition(self, competition: int) -> tuple[Array, Array]:
        """Returns each student's kind, and the variables that count each kind in each team."""
        tables = self.tables
        entries, first = tables.entries[:, competition], tables.first_teams[competition]
        sizes = np.array(tables.problem.competitions[competition].teams)
        key = tables.problem.competitions[competition].id
        ties = [tie for tie in self.ties if tie.covers(key)]
        named = [tables.indexes_of(tie.students) for tie in ties]
        singled_out = np.full(len(entries), -1)
        for students in named:
            singled_out[students] = students
        traits = np.column_stack([singled_out, entries["team"], entries["barred"], self.rules.tagged])
        _traits, examples, kinds, counts = np.unique(
            traits, return_index=True, return_inverse=True, return_counts=True, axis=0
        )
        if len(examples) * len(sizes) > MOST_COEFFICIENTS:
            raise TooLarge
        locks = entries["team"][examples, None]
        allowed = ~entries["barred"][examples, None] & ((locks < 0) | (locks == first + np.arange(len(sizes))))
        cells = self._variables(allowed, np.minimum(counts[:, None], sizes))
        self._require(sizes, cells.T, sizes)
        for row, members in zip(cells, np.split(kinds.argsort(kind="stable"), counts.cumsum()[:-1]), strict=True):
            signs = np.repeat([1, -1], [len(row), len(members)])
            self._require(0, np.concatenate([row, self.enters[members, competition]])[None], 0, signs)
        for tie, students in zip(ties, named, strict=True):
            rows = cells[kinds[students]]
            if isinstance(tie, DifferentTeams):
                self._require(0, rows.T, 1)
            else:
                self._require(0, np.column_stack([rows[:-1].ravel(), rows[1:].ravel()]), 0, [1, -1])
        self._limit_tags(competition, cells, self.rules.tagged[examples], sizes)
        return kinds, cells

    def _limit_tags(self, competition: int, cells: Array, tagged: Array, sizes: Array) -> None:
        bounds = self.rules.competitions[competition]
        for tag, least, most, forbidden in self.rules.quotas[bounds["quota_start"] : bounds["quota_stop"]].tolist():
            bearers = cells[tagged[:, tag]].T
            if forbidden < 0 or least > 0 or most < self.tables.largest_team:
                self._require(least, bearers, most)
            if forbidden < 0:
                continue
            # The last variable is 1 in a team with two or more bearers, and 0 in a team with none.
            columns = np.column_stack([bearers, self._variables(np.ones(len(sizes), bool), 1)])
            ones = np.ones(bearers.shape)
            self._require(0, columns, np.inf, np.column_stack([ones, np.full(len(sizes), -2)]))
            self._require(-np.inf, columns, 0, np.column_stack([ones, -sizes]))

    def to_highs(self) -> highspy.Highs:
        least, most, counts, columns, weights = (np.concatenate(part) for part in zip(*self.blocks, strict=True))
        highs = new_highs()
        highs.addVars(self.columns, np.zeros(self.columns), np.concatenate(self.ceilings).astype(float))
        highs.changeColsIntegrality(self.columns, np.arange(self.columns), np.ones(self.columns, np.uint8))
        highs.addRows(len(counts), least, most, len(columns), counts.cumsum() - counts, columns, weights)
        return highs

    def to_plan(self, values: Array) -> Array:
        values = np.append(values, 0)
        plan = self.tables.pinned.copy()
        for competition, (kinds, cells) in enumerate(self.seatings):
            students = np.flatnonzero(values[self.enters[:, competition]])
            students = students[kinds[students].argsort(kind="stable")]
            teams = np.repeat(np.indices(cells.shape)[1].ravel(), values[cells].ravel())
            students = students[teams.argsort(kind="stable")]
            plan[self.tables.free_seats(competition)] = students[self.tables.entries["team"][students, competition] < 0]
        return plan
