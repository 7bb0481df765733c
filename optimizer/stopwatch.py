"""Lets inner loops ask whether to stop as often as they like, from any thread."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from optimizer.search import POLL_INTERVAL, Search

Value = TypeVar("Value")


class Stopwatch:
    """A search's deadline and its stop signal, shared by its threads."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.deadline = search.options.time_limit or float("inf")
        # Seconds before the deadline that are saved for a later stage.
        self.reserved = 0.0
        self._halted = threading.Event()
        self._polled_at = -POLL_INTERVAL

    @property
    def seconds_left(self) -> float:
        return self.deadline - self.reserved - self.search.seconds

    @property
    def is_over(self) -> bool:
        """Whether to stop. It calls none of the caller's code, so worker threads may ask."""
        if self.seconds_left <= 0:
            self.search.ran_out = True
            return True
        return self._halted.is_set()

    def halt(self) -> None:
        self._halted.set()

    def should_stop(self) -> bool:
        """Whether to stop, after asking the caller too. Only the thread that called `solve` may ask."""
        if (now := self.search.seconds) - self._polled_at >= POLL_INTERVAL:
            self._polled_at = now
            if self.search.should_stop():
                self.halt()
        return self.is_over


def wait_for(future: Future[Value], meanwhile: Callable[[], object]) -> Value:
    """Another thread's result. While it waits, it calls `meanwhile`, which reports progress and notices a cancel."""
    while wait([future], POLL_INTERVAL).not_done:
        meanwhile()
    return future.result()
