"""The health check, and the admin's page of workers and jobs."""

from datetime import timedelta
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db.models import F, OuterRef, QuerySet, Subquery
from django.db.models.functions import Now
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from teambuilder.accounts.access import UserRequest, admin_required
from teambuilder.accounts.models import AuditEntry
from teambuilder.importing.models import Import
from teambuilder.jobs.models import Job
from teambuilder.jobs.queue import cancel
from teambuilder.mail.delivery import queue_state
from teambuilder.operations import presence
from teambuilder.operations.models import Service
from teambuilder.teams.models import Run
from teambuilder.teams.running import cancel_run
from teambuilder.web.listing import listing

FAILURES_SHOWN = 10
FAILURES_SINCE = timedelta(days=7)


@login_not_required
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    """Says which parts answer. Only a lost database gives 503, since pages work without the rest."""
    parts = presence.health()
    status = "ok" if all(parts.values()) else "degraded" if parts["database"] else "down"
    return JsonResponse({"status": status} | parts, status=200 if parts["database"] else 503)


@admin_required
def workers(request: UserRequest) -> HttpResponse:
    services, jobs = list(Service.objects.alive()), _described_jobs()
    failed = jobs.filter(status=Job.Status.FAILED, finished_at__gt=Now() - FAILURES_SINCE)
    context = {
        "health": presence.health(),
        "services": services,
        "slots": sum(service.slots for service in services),
        "running": Job.objects.filter(status=Job.Status.RUNNING).count(),
        "waiting": Job.objects.filter(status=Job.Status.QUEUED).count(),
        "per_user": settings.WORKERS_PER_USER,
        "mail": queue_state() if settings.MAIL_ENABLED else None,
        "rows": listing(request, jobs.filter(status__in=Job.ACTIVE).order_by("-status", "created_at")),
        "failures": failed.order_by("-finished_at")[:FAILURES_SHOWN],
    }
    return render(request, "operations/workers.html", context)


def _described_jobs() -> QuerySet[Job]:
    imports = Import.objects.filter(job=OuterRef("pk"))
    jobs = Job.objects.select_related("owner").defer("detail")
    return jobs.annotate(
        run_id=F("search__run"),
        build_name=F("search__run__build__name"),
        import_id=Subquery(imports.values("pk")),
        file_name=Subquery(imports.values("file_name")),
    )


@require_POST
@admin_required
def stop_job(request: UserRequest, job_id: UUID) -> HttpResponse:
    """Stops a job. Stopping a search stops its whole run, as the teacher's own button does."""
    job = get_object_or_404(Job, pk=job_id)
    if job.is_active:
        if run := Run.objects.with_inputs().filter(searches__job=job).first():
            cancel_run(run)
        else:
            cancel(job)
        AuditEntry.log(request.user, "job", _("Stopped the run of “%s”") % run.build if run else _("Stopped a job"))
    messages.success(request, _("It is stopping.") if job.is_active else _("It had already ended."))
    return redirect("operations:workers")
