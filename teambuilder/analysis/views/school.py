"""The admin's pages for the school's settings and for competitions' levels."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from teambuilder.accounts.access import UserRequest, admin_required
from teambuilder.accounts.models import School
from teambuilder.analysis.ahp import CONSISTENCY_LIMIT, priorities
from teambuilder.analysis.forms import COMPARED, LevelForm, SchoolForm
from teambuilder.analysis.level import LevelScale
from teambuilder.analysis.school import change_settings, set_level_matrices
from teambuilder.collection.views.editing import posted, saved


@admin_required
def school_settings(request: UserRequest) -> HttpResponse:
    form = SchoolForm(posted(request), instance=School.current())
    if saved(form, lambda: change_settings(form.cleaned_data, by=request.user)):
        messages.success(request, _("Saved. Every profile now follows these settings."))
        return redirect("analysis:settings")
    return render(request, "analysis/settings.html", {"form": form})


@admin_required
def levels(request: UserRequest) -> HttpResponse:
    if "restore" in request.POST:
        set_level_matrices({}, by=request.user)
        messages.success(request, _("Restored the default comparisons."))
        return redirect("analysis:levels")
    school = School.current()
    matrices = LevelScale(school).matrices
    form = LevelForm(posted(request), matrices)
    is_preview = "preview" in request.POST and form.is_valid()
    if is_preview:
        matrices = form.matrices()
    elif saved(form, lambda: set_level_matrices(form.matrices(), by=request.user)):
        messages.success(request, _("Saved. Every competition’s level now follows these weights."))
        return redirect("analysis:levels")
    groups = []
    for name, (title, items) in COMPARED.items():
        result = priorities(matrices[name])
        rows = list(zip(items, matrices[name], result.weights, strict=True))
        groups.append({"title": title, "fields": form.comparisons(name), "rows": rows, "priorities": result})
    context = {
        "form": form,
        "groups": groups,
        "limit": CONSISTENCY_LIMIT,
        "is_preview": is_preview,
        "is_default": not school.level_matrices,
    }
    return render(request, "analysis/levels.html", context)
