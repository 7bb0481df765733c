"""The admin's page of mail that could not be sent."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, admin_required
from teambuilder.accounts.models import AuditEntry
from teambuilder.mail import delivery
from teambuilder.web.listing import listing


@admin_required
def failed_mail(request: UserRequest) -> HttpResponse:
    """Lists failed mail. It shows no message's words, which may hold a sign-in code or a personal link."""
    context = {
        "is_on": settings.MAIL_ENABLED,
        "waiting": delivery.queue_state().waiting,
        "retryable": delivery.retryable_mail().count(),
        "rows": listing(request, delivery.failed_mail().order_by("-pk")),
    }
    return render(request, "operations/mail.html", context)


@require_POST
@admin_required
def retry_mail(request: UserRequest) -> HttpResponse:
    if count := delivery.retry_failed():
        done = ngettext("Queued %d message again", "Queued %d messages again", count) % count
        AuditEntry.log(request.user, "job", done)
        messages.success(request, done)
    return redirect("operations:mail")
