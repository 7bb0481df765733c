"""The scheduler's loop. It calls chores itself, so that recovery works while the broker or the workers are away."""

import logging
import threading

from django.conf import settings
from django.db import close_old_connections
from django.utils.module_loading import import_string

logger = logging.getLogger(__name__)
INTERVAL_SECONDS = 2


def run_chores_until(stop: threading.Event) -> None:
    while not stop.wait(INTERVAL_SECONDS):
        for path in settings.CHORES:
            try:
                import_string(path)()
            except Exception:
                logger.exception("The chore %s failed, and will be tried again", path)
                close_old_connections()
