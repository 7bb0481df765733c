"""What every solver is given: its options, when to stop, and where to report."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from optimizer.schema import Frozen

# Seconds between two reports of progress, and between two calls of `cancelled`, which may query a database.
REPORT_INTERVAL = 0.25
POLL_INTERVAL = 0.02
# What one iteration is to the two annealing solvers.
MOVES_PER_ITERATION = 10_000


class Options(Frozen):
    """The caller's settings for one search. `None` leaves the choice to the solver."""

    seed: Annotated[int, Field(ge=0, lt=2**63)] = 0
    time_limit: Annotated[float, Field(gt=0)] | None = None
    iterations: Annotated[int, Field(ge=1, le=10**12)] | None = None
    population: Annotated[int, Field(ge=2, le=10_000)] | None = None
    threads: Annotated[int, Field(ge=1, le=256)] = 1

    @property
    def is_timed(self) -> bool:
        """True where the time limit alone ends the search."""
        return self.time_limit is not None and self.iterations is None

    def move_budget(self, default: float) -> float:
        """How many moves an annealing solver may make. `default` applies with neither iterations nor a time limit."""
        if self.iterations:
            return MOVES_PER_ITERATION * self.iterations
        return math.inf if self.is_timed else default


@dataclass(frozen=True)
class Progress:
    """A report from a running search.

    `fraction` runs from 0 to 1; `points` are the objectives of the best plans so far.

    While `is_preparing`, the solver is loading or compiling a part of itself, and its clock stands still.
    """

    fraction: float
    seconds: float
    points: Sequence[dict[str, float]]
    is_preparing: bool = False


class Search:
    """One solver's clock and its line to the caller. Callbacks run on the thread that called `solve`."""

    def __init__(
        self,
        options: Options,
        on_progress: Callable[[Progress], None] | None = None,
        cancelled: Callable[[], bool] | None = None,
        clock: Callable[[], float] = time.perf_counter,
    ) -> None:
        self.options = options
        self.clock = clock
        # Whether the time limit has stopped any work.
        self.ran_out = False
        self._on_progress = on_progress
        self._cancelled = cancelled
        self._reported_at = -REPORT_INTERVAL
        self._started = clock()

    @contextmanager
    def preparing(self) -> Iterator[None]:
        """Stops the clock for an import that compiles kernels. No other thread may be at work."""
        seconds = self.seconds
        if self._on_progress is not None:
            self._on_progress(Progress(0.0, seconds, [], is_preparing=True))
        yield
        self._started = self.clock() - seconds

    @property
    def seconds(self) -> float:
        return self.clock() - self._started

    @property
    def seconds_left(self) -> float:
        return float("inf") if self.options.time_limit is None else max(0.0, self.options.time_limit - self.seconds)

    def should_stop(self) -> bool:
        """True once the time limit has passed or the caller has cancelled."""
        if self.seconds_left <= 0:
            self.ran_out = True
            return True
        return self._cancelled is not None and self._cancelled()

    def report(self, fraction: float, points: Callable[[], Sequence[dict[str, float]]] = list) -> None:
        """Tells the caller how far the search has come.

        Cheap to call often: `points` is evaluated only when a report is due.
        """
        seconds = self.seconds
        if self._on_progress is None or seconds - self._reported_at < REPORT_INTERVAL:
            return
        self._reported_at = seconds
        of_time = seconds / self.options.time_limit if self.options.time_limit else 0.0
        self._on_progress(Progress(min(1.0, max(fraction, of_time)), seconds, points()))
