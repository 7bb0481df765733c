"""Deleting runs, by hand or once they are old. A run whose teams are published stays."""

from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, School, User
from teambuilder.jobs.models import Job
from teambuilder.teams.models import Build, Inputs, Plan, Publication, Run

# The scheduler has other scheduled tasks to do.
RUNS_AT_ONCE = 10


@transaction.atomic
def delete_run(run: Run, by: User) -> None:
    if not (current := _lock(run)):
        return
    if current.is_active:
        raise ValidationError(_("This run has not ended. Stop it first."))
    if Publication.objects.standing().filter(plan__run=run).exists():
        raise ValidationError(_("Teams from this run are published, so it is kept. Withdraw them first."))
    AuditEntry.log(by, "delete", _("Deleted a run of “%s”") % run.build)
    _delete(run)


def delete_old_runs() -> None:
    """Deletes a few runs that have been unused for longer than the school keeps them. The scheduler calls this."""
    if not (days := School.current().days_to_keep_runs):
        return
    for run in _unused_for(days).only("build", "inputs")[:RUNS_AT_ONCE]:
        with transaction.atomic():
            if _lock(run) and _unused_for(days).filter(pk=run.pk).exists():
                AuditEntry.log(None, "delete", _("Deleted an old, unpublished run of “%s”") % run.build)
                _delete(run)


def _unused_for(days: int) -> QuerySet[Run]:
    """The finished, unpublished runs that are older than this.

    Adjusting a plan, or withdrawing its teams, starts the count again.
    """
    since = timezone.now() - timedelta(days=days)
    published = Publication.objects.exclude(ended_at__lt=since).values("plan__run")
    adjusted = Plan.objects.filter(edited_at__gte=since).values("run")
    old = Run.objects.filter(created_at__lt=since).exclude(status=Run.Status.ACTIVE)
    return old.exclude(pk__in=published).exclude(pk__in=adjusted)


def _lock(run: Run) -> Run | None:
    """Locks a run and returns it, or None if it is gone.

    The order is that in which deleting a build locks rows. The plans are locked too, so that none is being published
    meanwhile.
    """
    list(Build.objects.select_for_update().filter(pk=run.build_id).values("pk"))
    list(Inputs.objects.select_for_update().filter(pk=run.inputs_id).values("pk"))
    current = Run.objects.select_for_update().filter(pk=run.pk).only("status").first()
    list(Plan.objects.select_for_update().filter(run=run).values("pk"))
    return current


def _delete(run: Run) -> None:
    Job.objects.filter(search__run=run).delete()
    Inputs.objects.filter(pk=run.inputs_id).only("pk").delete()
