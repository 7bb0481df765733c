"""How workers and schedulers make themselves known, and what follows for the health of the whole."""

import logging
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.conf import settings
from django.db import Error, connection
from django.db.models.functions import Now

from teambuilder.broker import broker_answers
from teambuilder.jobs.machines import has_ended_here, this_machine
from teambuilder.operations.models import SILENCE, Service

logger = logging.getLogger(__name__)
INTERVAL_SECONDS = 10
# Touched after each report, for a container's health check.
ALIVE_FILE = "alive"


@contextmanager
def reporting_alive(role: Service.Role, slots: int = 0) -> Iterator[None]:
    """Reports to the database, for as long as the block runs, that this worker or scheduler is running."""
    done = threading.Event()
    identity = {"role": role, "machine": this_machine(), "process": os.getpid()}

    def report_until_done() -> None:
        while True:
            _report(identity, slots)
            if done.wait(INTERVAL_SECONDS):
                break
        with suppress(Error):
            Service.objects.filter(**identity).delete()

    thread = threading.Thread(target=report_until_done, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join(1)


def _report(identity: dict[str, Any], slots: int) -> None:
    try:
        Service.objects.update_or_create({"slots": slots, "seen_at": Now()}, **identity)
        killed = [row.pk for row in Service.objects.all() if has_ended_here(f"{row.machine}:{row.process}")]
        (Service.objects.filter(pk__in=killed) | Service.objects.filter(seen_at__lt=Now() - SILENCE)).delete()
        (settings.DATA_DIR / ALIVE_FILE).touch()
    except (Error, OSError) as error:
        logger.warning("The %s could not report that it is running: %s", identity["role"], error)
        connection.close()


def health() -> dict[str, bool]:
    """Which parts answer. Without the database, nothing is known of workers and schedulers."""
    try:
        roles = set(Service.objects.alive().values_list("role", flat=True))
    except Error:
        roles = None
    running = {role: role in (roles or ()) for role in Service.Role.values}
    return {"database": roles is not None, "broker": broker_answers()} | running
