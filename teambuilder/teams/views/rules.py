"""The pages that add and remove a build's rules."""

from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.rule_forms import RuleForm
from teambuilder.teams.rules import add_rule, delete_rule
from teambuilder.teams.views.lookups import get_build


@staff_required
def rule_new(request: UserRequest, build_id: UUID, kind: str) -> HttpResponse:
    build = get_build(request, build_id)
    rule_class = kind_of(build).rulebook.classes.get(kind)
    if rule_class is None:
        raise Http404
    form = RuleForm(request.POST if request.method == "POST" else None, build=build, rule_class=rule_class)
    if form.is_valid():
        try:
            add_rule(build, kind, form.cleaned_data, by=request.user)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            messages.success(request, _("Rule added. It holds from the next run."))
            return redirect(build)
    context = {
        "title": gettext(rule_class.title),
        "lead": gettext(rule_class.meaning),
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
    delete_rule(get_object_or_404(build.rules, pk=rule_id), by=request.user)
    messages.success(request, _("Rule removed."))
    return redirect(build)
