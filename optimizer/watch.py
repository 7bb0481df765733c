"""Lets inner loops ask whether to stop as often as they like, from any thread."""

import threading

from optimizer.search import Search

# The caller's `cancelled` may query a database.
POLL_INTERVAL = 0.02


class Watch:
    def __init__(self, search: Search) -> None:
        self.search = search
        self.deadline = search.options.time_limit or float("inf")
        # Seconds before the deadline that are saved for a later stage.
        self.kept_back = 0.0
        self._halted = threading.Event()
        self._polled_at = -POLL_INTERVAL

    @property
    def seconds_left(self) -> float:
        return self.deadline - self.kept_back - self.search.seconds

    @property
    def is_over(self) -> bool:
        """For worker threads: it calls none of the caller's code."""
        if self.seconds_left <= 0:
            self.search.ran_out = True
            return True
        return self._halted.is_set()

    def halt(self) -> None:
        self._halted.set()

    def should_stop(self) -> bool:
        """For the thread that called `solve`."""
        if (now := self.search.seconds) - self._polled_at >= POLL_INTERVAL:
            self._polled_at = now
            if self.search.should_stop():
                self.halt()
        return self.is_over
