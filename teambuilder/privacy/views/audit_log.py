"""The audit log's page."""

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.access import UserRequest, admin_required
from teambuilder.accounts.models import AuditEntry
from teambuilder.web.listing import listing

# By the `action` that is stored with each entry.
ACTION_TITLES = {
    "build": _("Builds"),
    "cohort": _("Cohorts"),
    "competition": _("Competitions"),
    "course": _("Courses"),
    "delete": _("Deletions"),
    "erasure": _("Erasures"),
    "evaluation": _("Evaluations"),
    "export": _("Downloads"),
    "field": _("Fields"),
    "grade": _("Grades"),
    "import": _("Imports"),
    "job": _("Workers"),
    "links": _("Sign-in links"),
    "marks": _("Marks"),
    "override": _("Overrides"),
    "panel": _("Panels"),
    "project": _("Projects"),
    "publish": _("Publishing"),
    "restore": _("Restored backups"),
    "rule": _("Rules"),
    "settings": _("Settings"),
    "staff": _("Staff"),
    "started_team": _("Teams that students started"),
    "student": _("Students"),
    "survey": _("Surveys"),
    "team": _("Teams"),
    "token": _("API tokens"),
    "withdraw": _("Withdrawn teams"),
}


@admin_required
def audit(request: UserRequest) -> HttpResponse:
    entries = AuditEntry.objects.select_related("actor", "student")
    used = AuditEntry.objects.order_by("action").values_list("action", flat=True).distinct()
    actions = {action: ACTION_TITLES.get(action, action) for action in used}
    if (action := request.GET.get("action")) in actions:
        entries = entries.filter(action=action)
    search = ["summary", "actor__name", "actor__email", "student__name", "student__number"]
    context = {"rows": listing(request, entries, search=search), "actions": actions, "action": action}
    return render(request, "privacy/audit.html", context)
