"""Gives one stage of a solver its share of the time."""

from collections.abc import Callable

from optimizer.search import Progress, Search

# Options want a positive limit. A stage that starts too late still stops at once, through its parent.
SHORTEST = 1e-9


def stage(search: Search, seconds: float, on_progress: Callable[[Progress], None] | None = None) -> Search:
    """A search that ends after `seconds`, or when `search` does."""
    left = max(min(seconds, search.seconds_left), SHORTEST)
    options = search.options.model_copy(update={"time_limit": left if left < float("inf") else None})
    return Search(options, on_progress or (lambda progress: search.report(0.0)), search.should_stop, search.clock)
