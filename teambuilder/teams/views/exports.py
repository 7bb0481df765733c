"""A plan's downloads, and its printable page."""

from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import AuditEntry
from teambuilder.teams.exports import FORMATS, export_plan, exported_plan, missing_from_files
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Plan
from teambuilder.teams.published import published_teams, show_as_published
from teambuilder.teams.views.lookups import get_plan, show_refusal


def _plan_to_download(request: UserRequest, plan_id: UUID) -> Plan:
    """The plan or, with `published` in the query, the teams that students see, without unpublished amendments."""
    plan = get_plan(request, plan_id)
    if "published" in request.GET and (published := published_teams(plan)):
        show_as_published(plan, published)
    return plan


@staff_required
def export(request: UserRequest, plan_id: UUID) -> HttpResponse:
    """The file that `format` names or, without one, the page that offers the learning platforms' files."""
    plan = _plan_to_download(request, plan_id)
    if name := request.GET.get("format"):
        if name not in FORMATS:
            raise Http404
        target, course, codes = (request.GET.get(name, "").strip() for name in ("for", "course", "codes"))
        try:
            return export_plan(plan, name, request.user, target, course, codes, "numbers_are_logins" in request.GET)
        except ValidationError as refusal:
            show_refusal(request, refusal)
            typed = request.GET.copy()
            del typed["format"]
            return redirect(f"{request.path}?{typed.urlencode()}".rstrip("?"))
    groups = zip(plan.teams, kind_of(plan.build).model.team_names(plan.inputs, plan.lineup), strict=True)
    competitions = {team["for"]: group for team, (group, _name) in groups if group}
    exported = exported_plan(plan, request.user)
    context: dict[str, Any] = {"plan": plan, "build": plan.build, "competitions": competitions}
    context["team_titles"] = [group.title for group in exported.groups]
    context["missing"] = missing_from_files(exported)
    return render(request, "teams/export.html", context | {"publication": plan.publications.standing().first()})


@staff_required
def printable(request: UserRequest, plan_id: UUID) -> HttpResponse:
    plan = _plan_to_download(request, plan_id)
    AuditEntry.log(request.user, "export", _("Opened the printable teams of “%s”") % plan.build)
    return render(
        request,
        "teams/printable.html",
        {"plan": plan, "build": plan.build, "exported": exported_plan(plan, request.user)},
    )
