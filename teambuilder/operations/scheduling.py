"""The scheduler's loop. It calls each task itself, so that recovery works while the broker or the workers are away."""

import logging
import threading

from django.conf import settings
from django.db import connection
from django.utils.module_loading import import_string

logger = logging.getLogger(__name__)
INTERVAL_SECONDS = 2


def run_scheduler_until(stop: threading.Event) -> None:
    failing: set[str] = set()
    while not stop.is_set():
        for path in settings.SCHEDULED_TASKS:
            try:
                import_string(path)()
            except Exception:
                if path not in failing:
                    logger.exception("The scheduled task %s failed, and is tried again until it works", path)
                failing.add(path)
                connection.close()
            else:
                if path in failing:
                    logger.warning("The scheduled task %s works again", path)
                failing.discard(path)
        stop.wait(INTERVAL_SECONDS)
