"""Runs a job on the worker, so that its result is saved once however often its message arrives."""

import logging
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db import Error, InterfaceError, OperationalError, connection, transaction
from django.db.models.functions import Now
from django.utils import translation
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from teambuilder.accounts.languages import language_of
from teambuilder.accounts.models import User
from teambuilder.jobs.machines import this_machine
from teambuilder.jobs.models import Job
from teambuilder.jobs.queue import offer_next_jobs

logger = logging.getLogger(__name__)
HEARTBEAT_SECONDS = 0.5


class JobFailed(Exception):
    """Ends a job, with a message for the user."""


class JobCancelled(Exception):
    """Ends a job that has nothing to keep."""


class ClaimLost(Exception):
    """The job was deleted, or handed to another worker while this one was silent."""


class Claim:
    """One attempt at a job: what a handler is given."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._row = Job.objects.filter(pk=job.pk, attempts=job.attempts, status=Job.Status.RUNNING)
        self._latest: dict[str, Any] = {}
        self._stop = threading.Event()

    def report(self, progress: float, **detail: Any) -> None:
        """Notes the job's progress. It costs nothing, since the next heartbeat writes it."""
        self._latest = {"progress": progress, "detail": detail}

    def cancelled(self) -> bool:
        return self._stop.is_set()

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """The transaction in which to save the results: they and the job's end commit together, or not at all."""
        with transaction.atomic():
            yield
            if not self.end(Job.Status.DONE, progress=1):
                raise ClaimLost

    def end(self, status: Job.Status, **fields: Any) -> bool:
        """Ends the job, and returns whether it was still this claim's."""
        return bool(self._row.update(status=status, finished_at=Now(), detail={}, **fields))

    @contextmanager
    def beating(self) -> Iterator[None]:
        """Writes a heartbeat from another thread while the block runs, and watches for cancelling."""
        done = threading.Event()
        thread = threading.Thread(target=self._beat_until, args=[done, translation.get_language()], daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()

    def _beat_until(self, done: threading.Event, language: str) -> None:
        translation.activate(language)
        deadline = time.monotonic() + settings.JOB_MOST_SECONDS
        while not done.wait(HEARTBEAT_SECONDS):
            try:
                if time.monotonic() > deadline:
                    reason = _("This took over %d minutes, so it was stopped. Nothing was saved.")
                    self.end(Job.Status.FAILED, error=reason % (settings.JOB_MOST_SECONDS / 60))
                still_ours = self._row.update(heartbeat_at=Now(), **self._latest)
                if not still_ours or self._row.filter(cancel_requested=True).exists():
                    self._stop.set()
            except Error as error:
                logger.warning("%s missed a heartbeat: %s", self.job, error)
                # The report may be what the database refused, and must not silence a living worker.
                self._latest = {}
                connection.close()
        connection.close()


def execute(job_id: UUID | str) -> None:
    """Claims a waiting job and runs it, in its owner's language. Does nothing if it cannot be claimed."""
    claim = _claim(job_id)
    if claim is not None:
        with translation.override(language_of(claim.job.owner)):
            _attempt(claim)


def _attempt(claim: Claim) -> None:
    logger.info("%s started, attempt %d", claim.job, claim.job.attempts)
    try:
        with claim.beating():
            import_string(settings.JOB_HANDLERS[claim.job.kind])(claim)
    except ClaimLost:
        logger.warning("%s is no longer this worker's; its result was dropped", claim.job)
    except JobCancelled:
        claim.end(Job.Status.CANCELLED)
    except JobFailed as failure:
        claim.end(Job.Status.FAILED, error=str(failure))
    except (OperationalError, InterfaceError):
        # A restart or a deadlock is no fault of the job's. It falls silent, and recovery gives it another attempt.
        logger.exception("%s lost the database", claim.job)
        return
    except Exception:
        logger.exception("%s failed", claim.job)
        claim.end(Job.Status.FAILED, error=_("Something went wrong on the server, and nothing was saved."))
    else:
        logger.info("%s finished", claim.job)
    offer_next_jobs(claim.job.owner_id)


@transaction.atomic
def _claim(job_id: UUID | str) -> Claim | None:
    waiting = Job.objects.filter(pk=job_id, status=Job.Status.QUEUED)
    job = waiting.first()
    if job is None:
        return None
    if _owner_is_at_their_limit(job):
        waiting.update(sent_at=None)
        return None
    won = waiting.filter(attempts=job.attempts).update(
        status=Job.Status.RUNNING,
        attempts=job.attempts + 1,
        started_at=Now(),
        heartbeat_at=Now(),
        worker=f"{this_machine()}:{os.getpid()}",
    )
    job.attempts += 1
    return Claim(job) if won else None


def _owner_is_at_their_limit(job: Job) -> bool:
    """Whether the owner has all the jobs running that they may. This one is then sent again when one of those ends."""
    if job.owner_id is None:
        return False
    # Locked, so that two workers cannot both count one short of the limit.
    User.objects.select_for_update(no_key=True).filter(pk=job.owner_id).first()
    return Job.objects.filter(owner=job.owner_id, status=Job.Status.RUNNING).count() >= settings.WORKERS_PER_USER
