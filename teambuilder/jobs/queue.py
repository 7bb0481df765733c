"""Starting and cancelling jobs."""

from functools import partial
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from teambuilder.accounts.models import User
from teambuilder.celery import send_to_worker
from teambuilder.jobs.models import Job


def enqueue(kind: str, owner: User | None) -> Job:
    """Call inside the transaction that also saves what the job works on; the message leaves after it commits."""
    job = Job.objects.create(kind=kind, owner=owner)
    transaction.on_commit(partial(send, job.pk))
    return job


def send(job_id: UUID) -> bool:
    sent = send_to_worker("jobs.execute", job_id)
    if sent:
        Job.objects.filter(pk=job_id).update(sent_at=timezone.now())
    return sent


def cancel(job: Job) -> None:
    """A waiting job ends at once; a running one is asked to stop."""
    row = Job.objects.filter(pk=job.pk)
    row.filter(status__in=Job.ACTIVE).update(cancel_requested=True)
    row.filter(status=Job.Status.QUEUED).update(status=Job.Status.CANCELLED, finished_at=timezone.now())
