"""The Celery application. Messages carry only a row's id, so a lost or repeated one is harmless."""

import logging
import os
import sqlite3
import time
import warnings
from collections.abc import Callable
from contextlib import closing

from celery import Celery, signals
from django.conf import settings
from kombu import Connection, Queue
from kombu.transport.sqlalchemy import Transport as SQLiteTransport
from sqlalchemy import NullPool

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "teambuilder.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "true")
logger = logging.getLogger(__name__)

QUEUES = ("jobs", "mail")
PAUSE_SECONDS = 3


def _open_local_broker() -> sqlite3.Connection:
    return sqlite3.connect(settings.DATA_DIR / "broker.sqlite3", timeout=5, check_same_thread=False)


# This transport passes its options on to SQLAlchemy, which rejects `polling_interval`.
SQLiteTransport.polling_interval = 0.1
# No pool, since a SQLite connection must not cross a fork.
LOCAL_OPTIONS = {"creator": _open_local_broker, "poolclass": NullPool, "max_retries": 0}
# Without these, publishing to a frozen Redis would hold a page for minutes.
REDIS_OPTIONS = {"socket_timeout": 2, "socket_connect_timeout": 2, "max_retries": 0}

app = Celery("teambuilder")
app.conf.update(
    broker_url=settings.CELERY_BROKER_URL or "sqla+sqlite://",
    broker_transport_options=REDIS_OPTIONS if settings.CELERY_BROKER_URL else LOCAL_OPTIONS,
    broker_connection_max_retries=None,
    broker_connection_retry_on_startup=True,
    task_acks_late=True,
    task_default_queue="jobs",
    task_ignore_result=True,
    task_publish_retry=False,
    task_queues=[Queue(name, routing_key=name) for name in QUEUES],
    # Frees the process of a job that has been failed for its length, and still does not stop.
    task_time_limit=settings.JOB_MOST_SECONDS + 60,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    worker_enable_remote_control=False,
    worker_prefetch_multiplier=1,
    worker_proc_alive_timeout=60,
)
app.autodiscover_tasks()
# The danger that Celery warns of is pickled messages, and it accepts only JSON here.
warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")
warnings.filterwarnings("ignore", "The ``noload`` loader strategy is deprecated")


@signals.setup_logging.connect
def keep_django_logging(**_details: object) -> None:
    """Celery leaves logging alone once this signal has a receiver."""


class _Broker:
    """After a failure the broker is left alone for a while, so a page with many messages waits for one time-out."""

    def __init__(self) -> None:
        self.paused_until = 0.0

    def attempt(self, action: Callable[[Connection], object]) -> bool:
        if time.monotonic() < self.paused_until:
            return False
        try:
            with app.connection_for_write() as connection:
                action(connection)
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
    """False where the broker is away; the scheduler then sends the row again."""
    return _broker.attempt(lambda connection: app.send_task(task, [str(row_id)], queue=queue, connection=connection))


def broker_answers() -> bool:
    """Also creates the queues, and the local broker's tables, for which processes would otherwise race."""
    return _broker.attempt(lambda connection: [connection.default_channel.queue_declare(name) for name in QUEUES])


def prune_local_broker() -> None:
    """A scheduled task: the transport hides a message once it is delivered, and never deletes it."""
    if not settings.CELERY_BROKER_URL:
        with closing(_open_local_broker()) as broker, broker:
            broker.execute("DELETE FROM kombu_message WHERE NOT visible")
