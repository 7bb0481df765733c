"""How every model sets up HiGHS, runs it, stops it and reads its answer."""

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import highspy
import numpy as np

from optimizer.arrays import Floats, Ints, Mask
from optimizer.search import POLL_INTERVAL, Search

Status = highspy.HighsModelStatus
# Integer programs run at this multiple of the cost, which puts HiGHS's absolute tolerances below PRECISION.
MAGNIFY = 1e4
PRECISION = 1e-9
# HiGHS knows only the wall clock. Under another, polling stops it, and its own limit is this much longer.
BACKSTOP = 10

# The models are small and already pruned. Presolve cannot be interrupted, and the rest cost more than they save.
OPTIONS: dict[str, Any] = {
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


class Solution(NamedTuple):
    """An integer program's answer: its variables' `values`, or None where it found none.

    No solution is better than `bound`. That is infinite where there is proven to be none, and minus infinity where
    nothing is known.
    """

    values: Any
    bound: float


def new_highs(**options: Any) -> highspy.Highs:
    """An empty HiGHS model that prints nothing and uses one thread."""
    highs = highspy.Highs()
    set_options(highs, output_flag=False, threads=1, **options)
    return highs


def set_options(highs: highspy.Highs, **options: Any) -> None:
    for name, value in options.items():
        highs.setOptionValue(name, value)


def solve_within(highs: highspy.Highs, seconds: float, stopped: Callable[[], bool]) -> Solution:
    """Runs an integer program once, until it is solved, the seconds pass or `stopped()` is true."""
    if stopped():
        return Solution(None, -math.inf)

    def interrupt(event: highspy.HighsCallbackEvent) -> None:
        if stopped():
            event.interrupt()

    set_options(highs, time_limit=max(float(seconds), 0.001))
    highs.cbMipInterrupt.subscribe(interrupt)
    highs.run()
    return read_solution(highs)


def read_solution(highs: highspy.Highs) -> Solution:
    """The answer of an integer program that has just run, with its values rounded."""
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == Status.kInfeasible:
        return Solution(None, math.inf)
    ended_normally = status in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit)
    bound = info.mip_dual_bound if ended_normally and info.mip_dual_bound < math.inf else -math.inf
    is_found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    return Solution(np.rint(highs.getSolution().col_value).astype(int) if is_found else None, bound)


class Model:
    """A HiGHS model that grows by columns, reports progress, and stops when its search must. Use it in `with`."""

    def __init__(self, search: Search, **options: Any) -> None:
        self.search = search
        self.highs = new_highs(**OPTIONS | options)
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
        """Run for at most the time that the search has left, and return HiGHS's status."""
        seconds = self.search.seconds_left * (1 if self.search.clock is time.perf_counter else BACKSTOP)
        # HiGHS times an integer program from the start of this run, but a linear one over all of the model's runs.
        self.highs.setOptionValue("time_limit", seconds + (0 if self.has_integers else self.highs.getRunTime()))
        self.highs.run()
        return self.highs.getModelStatus()

    def make_whole(self, which: Mask | bool = True) -> Ints:
        """Make the columns so far integers, or only those marked. Returns the numbers of all of them."""
        columns = np.arange(self.highs.getNumCol(), dtype=np.int32)
        self.highs.changeColsIntegrality(len(columns), columns, np.full(len(columns), which, np.uint8))
        self.has_integers = True
        return columns

    def solve_whole(self) -> Solution:
        """Run a model that has integers."""
        self.run()
        return read_solution(self.highs)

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
