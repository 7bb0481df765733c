"""HiGHS models that grow by columns, and stop when the search must."""

import time
from dataclasses import dataclass
from typing import Any, Self

import highspy
import numpy as np

from optimizer.search import Search
from optimizer.seating.model import Floats, Ints, Mask, Seating

Status = highspy.HighsModelStatus
POLL_INTERVAL = 0.02
# Integer programs run at this multiple of the cost, which puts HiGHS's absolute tolerances below PRECISION.
MAGNIFY = 1e4
PRECISION = 1e-9
# HiGHS knows only the wall clock. Under another, polling stops it, and its own limit is this much longer.
BACKSTOP = 10

# The models are small and already pruned. Presolve cannot be interrupted, and the rest cost more than they save.
OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": 1e-8,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 20,
}


@dataclass(frozen=True)
class Answer:
    """No answer costs less than `bound`. `work` counts simplex steps, a measure of effort that repeats exactly."""

    people: Ints | None
    bound: float
    work: int = 0

    @property
    def impossible(self) -> bool:
        return self.people is None and self.bound == np.inf


class Model:
    """HiGHS with our options, polled for progress and cancelling. Use it in a `with` block."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.highs = highspy.Highs()
        for name, value in OPTIONS.items():
            self.highs.setOptionValue(name, value)
        self.has_integers = False
        self._polled_at = time.perf_counter()
        self.highs.cbSimplexInterrupt.subscribe(self._poll)
        self.highs.cbMipInterrupt.subscribe(self._poll)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        # The callbacks close a reference cycle that would keep the model's memory.
        self.highs.clearCallbacks()
        self.highs.clear()

    def add_fillers(self, rows: Ints, cost: Floats, upper: Floats | float = np.inf) -> Ints:
        """Add continuous columns that each count towards one row, and return their numbers."""
        added = np.arange(len(rows))
        first = self.highs.getNumCol()
        self.add_columns(cost, upper, added, rows, np.ones(len(rows)))
        return first + added

    def run(self) -> Any:
        seconds = self.search.seconds_left * (1 if self.search.clock is time.perf_counter else BACKSTOP)
        # HiGHS times an integer program from the start of this run, but a linear one over all of the model's runs.
        self.highs.setOptionValue("time_limit", seconds + (0 if self.has_integers else self.highs.getRunTime()))
        self.highs.run()
        return self.highs.getModelStatus()

    def make_whole(self) -> Ints:
        """Make every column so far an integer, and return their numbers."""
        columns = np.arange(self.highs.getNumCol(), dtype=np.int32)
        self.highs.changeColsIntegrality(len(columns), columns, np.ones_like(columns, np.uint8))
        self.has_integers = True
        return columns

    def add_empty_rows(self, lower: Floats, upper: Floats) -> None:
        starts = np.zeros(len(lower), dtype=np.int32)
        self.highs.addRows(len(lower), lower, upper, 0, starts, starts[:0], lower[:0])

    def add_columns(self, cost: Floats, upper: Floats | float, starts: Ints, rows: Ints, values: Floats) -> None:
        lower = np.zeros(len(cost))
        self.highs.addCols(
            len(cost), cost, lower, lower + upper, len(rows), starts.astype(np.int32), rows.astype(np.int32), values
        )

    def _poll(self, event: Any) -> None:
        now = time.perf_counter()
        if now - self._polled_at >= POLL_INTERVAL:
            self._polled_at = now
            self.search.report(0.0)
            if self.search.should_stop():
                event.interrupt()


class Program(Model):
    """Its rows are the seating's own, then one a group, then one for each person offered."""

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
    """Whole people, chosen among `pairs`. Answers are checked in full precision against the rows in `checked`."""

    def __init__(self, seating: Seating, search: Search, pairs: Mask, checked: Mask | None = None) -> None:
        super().__init__(seating, search)
        self._checked = np.ones(len(seating.needs), dtype=bool) if checked is None else checked
        self.offer(pairs, MAGNIFY)
        self._binaries = self.make_whole().astype(np.int32)

    def solve(self, start: Ints | None, tolerance: float = PRECISION, nodes: int | None = None) -> Answer:
        self.highs.setOptionValue("mip_abs_gap", tolerance * MAGNIFY / 2)
        if nodes is not None:
            self.highs.setOptionValue("mip_max_nodes", nodes)
        work = 0
        while not self.search.should_stop():
            if start is not None:
                chosen = np.isin(self._binaries, self.column_of[self.seating.groups, start])
                self.highs.setSolution(len(self._binaries), self._binaries, chosen.astype(float))
            status = self.run()
            info = self.highs.getInfo()
            work += max(0, info.simplex_iteration_count)
            if status == Status.kInfeasible:
                return Answer(None, np.inf if start is None else -np.inf, work)
            sound = status in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit)
            bound = info.mip_dual_bound / MAGNIFY if sound and info.mip_dual_bound < np.inf else -np.inf
            if info.primal_solution_status != highspy.kSolutionStatusFeasible:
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
