"""Picks up after lost messages and dead workers."""

from datetime import timedelta

from django.conf import settings
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.jobs.models import Job
from teambuilder.jobs.queue import send

MAX_ATTEMPTS = 3


def recover_jobs() -> None:
    now = timezone.now()
    long_ago = now - timedelta(seconds=settings.JOB_SILENCE_SECONDS)
    silent = Job.objects.filter(status=Job.Status.RUNNING, heartbeat_at__lt=long_ago)
    if silent.exists():
        silent.filter(cancel_requested=True).update(status=Job.Status.CANCELLED, finished_at=now)
        silent.filter(attempts__gte=MAX_ATTEMPTS).update(
            status=Job.Status.FAILED,
            finished_at=now,
            error=_("The worker stopped %d times while doing this, so it was given up. Nothing was saved.")
            % MAX_ATTEMPTS,
        )
        silent.update(status=Job.Status.QUEUED, sent_at=None, progress=0, detail={})
    unheard = Job.objects.filter(Q(sent_at=None) | Q(sent_at__lt=long_ago), status=Job.Status.QUEUED)
    for job_id in unheard.values_list("pk", flat=True):
        if not send(job_id):
            break
