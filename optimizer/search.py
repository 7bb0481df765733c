"""What every solver is given: its options, when to stop, and where to report."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from optimizer.schema import Frozen

REPORT_INTERVAL = 0.25


class Options(Frozen):
    """`None` leaves the choice to the solver."""

    seed: Annotated[int, Field(ge=0, lt=2**63)] = 0
    time_limit: Annotated[float, Field(gt=0)] | None = None
    iterations: Annotated[int, Field(ge=1, le=10**12)] | None = None
    population: Annotated[int, Field(ge=2, le=10_000)] | None = None
    threads: Annotated[int, Field(ge=1, le=256)] = 1


@dataclass(frozen=True)
class Progress:
    """`fraction` runs from 0 to 1; `points` are the objectives of the best plans so far.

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
        self.start_clock()

    def start_clock(self) -> None:
        """Solvers call this once their kernels are compiled, so that the limit covers the search alone."""
        self._started = self.clock()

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
        if self.seconds_left <= 0:
            self.ran_out = True
            return True
        return self._cancelled is not None and self._cancelled()

    def report(self, fraction: float, points: Callable[[], Sequence[dict[str, float]]] = list) -> None:
        """Cheap to call often: `points` is evaluated only when a report is due."""
        seconds = self.seconds
        if self._on_progress is None or seconds - self._reported_at < REPORT_INTERVAL:
            return
        self._reported_at = seconds
        of_time = seconds / self.options.time_limit if self.options.time_limit else 0.0
        self._on_progress(Progress(min(1.0, max(fraction, of_time)), seconds, points()))
