"""Picks up after lost messages and dead workers. Times are the database's, so machines' clocks need not agree."""

import logging
import time
from datetime import timedelta

from django.conf import settings
from django.db import connection, transaction
from django.db.models import Q, QuerySet
from django.db.models.functions import Now
from django.utils import translation
from django.utils.translation import gettext as _

from teambuilder.accounts.languages import language_of
from teambuilder.jobs.machines import has_ended_here
from teambuilder.jobs.models import Job
from teambuilder.jobs.queue import offer_next_jobs

logger = logging.getLogger(__name__)
MAX_ATTEMPTS = 3
# Long enough for a living worker to be heard.
FEW_HEARTBEATS = timedelta(seconds=1.5)


def recover_jobs() -> None:
    """Requeues jobs whose worker has gone silent, and sends waiting ones again. The scheduler calls this."""
    if _abandoned().exists():
        _wait_for_blocked_heartbeats()
        asked = time.monotonic()
        with transaction.atomic():
            # If another writer held the lock for long, it has silenced living workers again.
            if time.monotonic() - asked < FEW_HEARTBEATS.total_seconds():
                _take_back(_abandoned())
    waiting = Job.objects.filter(status=Job.Status.QUEUED)
    for owner_id in waiting.order_by().values_list("owner", flat=True).distinct():
        offer_next_jobs(owner_id)


def _abandoned() -> QuerySet[Job]:
    """Running jobs whose worker has been silent for long, or was a process of this machine and is gone."""
    quiet = Job.objects.filter(status=Job.Status.RUNNING, heartbeat_at__lt=Now() - FEW_HEARTBEATS)
    gone = [worker for worker in quiet.values_list("worker", flat=True) if has_ended_here(worker)]
    silence = timedelta(seconds=settings.JOB_SILENCE_SECONDS)
    return quiet.filter(Q(heartbeat_at__lt=Now() - silence) | Q(worker__in=gone))


def _wait_for_blocked_heartbeats() -> None:
    """Gives living workers time to be heard. On SQLite a long import silences them all until it commits."""
    if connection.vendor == "sqlite":
        with transaction.atomic():
            pass
        time.sleep(FEW_HEARTBEATS.total_seconds())


def _take_back(jobs: QuerySet[Job]) -> None:
    for job in jobs:
        logger.warning("%s lost its worker, %s, on attempt %d", job, job.worker, job.attempts)
    jobs.filter(cancel_requested=True).update(status=Job.Status.CANCELLED, finished_at=Now(), detail={})
    for job in jobs.filter(attempts__gte=MAX_ATTEMPTS).select_related("owner"):
        with translation.override(language_of(job.owner)):
            reason = _("The worker stopped %d times while doing this, so it was given up. Nothing was saved.")
        jobs.filter(pk=job.pk).update(
            status=Job.Status.FAILED, finished_at=Now(), detail={}, error=reason % MAX_ATTEMPTS
        )
    jobs.update(status=Job.Status.QUEUED, sent_at=None, progress=0, detail={})
