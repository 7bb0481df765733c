"""The audit log's page."""

from django.http import HttpResponse
from django.shortcuts import render

from teambuilder.accounts.access import UserRequest, admin_required
from teambuilder.accounts.models import AuditEntry
from teambuilder.web.listing import listing


@admin_required
def audit(request: UserRequest) -> HttpResponse:
    entries = AuditEntry.objects.select_related("actor", "student")
    actions = sorted(AuditEntry.objects.order_by().values_list("action", flat=True).distinct())
    if (action := request.GET.get("action")) in actions:
        entries = entries.filter(action=action)
    search = ["summary", "actor__name", "actor__email", "student__name", "student__number"]
    context = {"rows": listing(request, entries, search=search), "actions": actions, "action": action}
    return render(request, "privacy/audit.html", context)
