"""The Celery application. Messages carry only a row's id, so a lost or repeated one is harmless."""

import os
import warnings

from celery import Celery, signals
from django.conf import settings
from kombu import Queue
from kombu.transport.sqlalchemy import Transport as SQLiteTransport
from sqlalchemy import NullPool

from teambuilder.broker import QUEUES, open_local_broker

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "teambuilder.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "true")
# This transport passes its options on to SQLAlchemy, which rejects `polling_interval`.
SQLiteTransport.polling_interval = 0.1
# No pool, since a SQLite connection must not cross a fork.
LOCAL_OPTIONS = {"creator": open_local_broker, "poolclass": NullPool, "max_retries": 0}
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
    """Keeps Django's logging set-up: Celery leaves logging alone once this signal has a receiver."""
