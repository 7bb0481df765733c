"""Sends messages to the workers through the broker, which is Redis or a SQLite file in the data folder."""

import logging
import sqlite3
import time
from collections.abc import Callable
from contextlib import closing
from typing import Any

from django.conf import settings

logger = logging.getLogger(__name__)

QUEUES = ("jobs", "mail")
PAUSE_SECONDS = 3


def open_local_broker() -> sqlite3.Connection:
    return sqlite3.connect(settings.DATA_DIR / "broker.sqlite3", timeout=5, check_same_thread=False)


class _Broker:
    """The connection to the broker. After a failure it pauses, so a page with many messages waits for one time-out."""

    def __init__(self) -> None:
        self.paused_until = 0.0

    def attempt(self, action: Callable[[Any, Any], object]) -> bool:
        """Calls `action` with the Celery application and an open connection, and returns whether that worked."""
        # Imported here, since Celery and SQLAlchemy are slow to load and most commands send nothing.
        from teambuilder.celery import app

        if time.monotonic() < self.paused_until:
            return False
        try:
            with app.connection_for_write() as connection:
                action(app, connection)
        except Exception as error:
            if not self.paused_until:
                logger.warning("The broker does not answer, so new work waits in the database: %s", error)
            self.paused_until = time.monotonic() + PAUSE_SECONDS
            return False
        if self.paused_until:
            logger.warning("The broker answers again")
            self.paused_until = 0.0
        return True


_broker = _Broker()


def send_to_worker(task: str, row_id: object, queue: str = "jobs") -> bool:
    """Asks a worker to run `task` on a row. Returns False if the broker is away; the scheduler then sends it again."""
    return _broker.attempt(
        lambda app, connection: app.send_task(task, [str(row_id)], queue=queue, connection=connection)
    )


def broker_answers() -> bool:
    """Checks the broker by declaring the queues. That also makes a local broker's tables, before processes race to."""
    return _broker.attempt(lambda _app, connection: [connection.default_channel.queue_declare(name) for name in QUEUES])


def prune_local_broker() -> None:
    """Deletes delivered messages from the SQLite broker, which only hides them. The scheduler calls this."""
    if not settings.CELERY_BROKER_URL:
        with closing(open_local_broker()) as broker, broker:
            broker.execute("DELETE FROM kombu_message WHERE NOT visible")
