"""The scheduler's loops. They call each task directly, so that recovery works while the broker or workers are away."""

import logging
import threading
from collections.abc import Callable, Mapping

from django.conf import settings
from django.db import connection
from django.utils.module_loading import import_string

logger = logging.getLogger(__name__)

INTERVAL_SECONDS = 2
URGENT_INTERVAL_SECONDS = 0.5


def start_scheduler(stop: threading.Event) -> None:
    """Starts one thread for the scheduled tasks and another for the urgent ones. Both end when `stop` is set."""
    intervals = [(settings.SCHEDULED_TASKS, INTERVAL_SECONDS), (settings.URGENT_TASKS, URGENT_INTERVAL_SECONDS)]
    # Imported before either thread starts, since two threads that import the same modules can deadlock.
    loops = [({path: import_string(path) for path in paths}, interval) for paths, interval in intervals]
    for tasks, interval in loops:
        threading.Thread(target=_repeat, args=[tasks, interval, stop], daemon=True).start()


def _repeat(tasks: Mapping[str, Callable[[], object]], interval: float, stop: threading.Event) -> None:
    """Calls the tasks in turn. A failure is logged when it begins and ends, not at every turn."""
    failing: set[str] = set()
    while not stop.is_set():
        for path, task in tasks.items():
            try:
                task()
            except Exception:
                if path not in failing:
                    logger.exception("The scheduled task %s failed, and is tried again until it works", path)
                failing.add(path)
                connection.close()
            else:
                if path in failing:
                    logger.warning("The scheduled task %s works again", path)
                failing.discard(path)
        stop.wait(interval)
