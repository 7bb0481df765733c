"""Starting and cancelling jobs."""

from datetime import timedelta
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.db.models.functions import Now

from teambuilder.accounts.models import User
from teambuilder.broker import send_to_worker
from teambuilder.jobs.models import Job


def enqueue(kind: str, owner: User | None) -> Job:
    """Adds a job. Call it in the transaction that saves what the job works on; the message leaves after the commit."""
    job = Job.objects.create(kind=kind, owner=owner)
    transaction.on_commit(lambda: offer_next_jobs(job.owner_id), robust=True)
    return job


def offer_next_jobs(owner_id: int | None) -> None:
    """Sends as many of an owner's oldest waiting jobs as may run, unless their message is probably still on its way.

    The rest stay out of the broker, where they would stand in front of other people's jobs.
    """
    jobs = Job.objects.filter(owner=owner_id)
    room = settings.WORKERS_PER_USER - jobs.filter(status=Job.Status.RUNNING).count()
    next_up = list(jobs.filter(status=Job.Status.QUEUED).values_list("pk", flat=True)[: max(0, room)])
    unheard = Q(sent_at=None) | Q(sent_at__lt=Now() - timedelta(seconds=settings.JOB_SILENCE_SECONDS))
    for job_id in jobs.filter(unheard, pk__in=next_up).values_list("pk", flat=True):
        send(job_id)


def send(job_id: UUID) -> None:
    if send_to_worker("jobs.execute", job_id):
        Job.objects.filter(pk=job_id).update(sent_at=Now())


@transaction.atomic
def cancel(job: Job) -> None:
    """A waiting job ends at once; a running one is asked to stop."""
    row = Job.objects.filter(pk=job.pk)
    row.filter(status__in=Job.ACTIVE).update(cancel_requested=True)
    row.filter(status=Job.Status.QUEUED).update(status=Job.Status.CANCELLED, finished_at=Now())
