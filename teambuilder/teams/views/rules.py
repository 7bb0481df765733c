from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.kinds.competition.rule_forms import RuleForm
from teambuilder.teams.models import Rule
from teambuilder.teams.views.lookups import get_build


@staff_required
def rule_new(request: UserRequest, build_id: UUID, kind: str) -> HttpResponse:
    build = get_build(request, build_id)
    if not kind_of(build).has_rules or kind not in Rule.Kind.values:
        raise Http404
    form = RuleForm(request.POST if request.method == "POST" else None, build=build, kind=kind)
    if form.is_valid():
        form.save()
        messages.success(request, _("Rule added. It holds from the next run."))
        return redirect(build)
    context = {
        "title": Rule.Kind(kind).label,
        "lead": form.meaning,
        "form": form,
        "submit": _("Add rule"),
        "back_url": build.get_absolute_url(),
        "back_label": build,
    }
    return render(request, "form_page.html", context)


@require_POST
@staff_required
def rule_delete(request: UserRequest, build_id: UUID, rule_id: int) -> HttpResponse:
    build = get_build(request, build_id)
    get_object_or_404(build.rules, pk=rule_id).delete()
    messages.success(request, _("Rule removed."))
    return redirect(build)
