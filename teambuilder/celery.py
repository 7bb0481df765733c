"""The Celery application. Messages carry only a row's id, so a lost or repeated one is harmless."""

import logging
import os

from celery import Celery
from django.conf import settings
from kombu.transport.sqlalchemy import Transport as SQLiteTransport

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "teambuilder.settings")
logger = logging.getLogger(__name__)

# This transport passes its options on to SQLAlchemy, which rejects `polling_interval`.
SQLiteTransport.polling_interval = 0.1
SQLITE_OPTIONS = {"connect_args": {"timeout": 10}, "max_retries": 0}
# Without these, publishing to a frozen Redis would hold a page for minutes.
REDIS_OPTIONS = {"socket_timeout": 2, "socket_connect_timeout": 2, "max_retries": 0}

app = Celery("teambuilder")
app.conf.update(
    broker_url=settings.CELERY_BROKER_URL,
    broker_transport_options=SQLITE_OPTIONS if settings.CELERY_BROKER_URL.startswith("sqla") else REDIS_OPTIONS,
    broker_connection_max_retries=None,
    broker_connection_retry_on_startup=True,
    task_acks_late=True,
    task_default_queue="jobs",
    task_ignore_result=True,
    task_publish_retry=False,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    worker_prefetch_multiplier=1,
)
app.autodiscover_tasks()


def send_to_worker(task: str, row_id: object, queue: str = "jobs") -> bool:
    """False where the broker is away; the scheduler then sends the row again."""
    try:
        with app.connection_for_write() as connection:
            app.send_task(task, [str(row_id)], queue=queue, connection=connection)
    except Exception as error:
        logger.warning("The broker did not take %s %s: %s", task, row_id, error)
        return False
    return True
