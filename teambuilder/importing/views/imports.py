"""The pages that start an import, the history, and the grade scales."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from teambuilder.accounts.access import UserRequest, admin_required, cohort_maker_required
from teambuilder.accounts.models import Cohort, School
from teambuilder.accounts.ownership import owner_of_new_cohorts
from teambuilder.collection.rosters import check_name_is_free
from teambuilder.collection.views.editing import posted
from teambuilder.importing import services
from teambuilder.importing.forms import (
    CLASS_KINDS,
    COMPETITION_KINDS,
    DETECT,
    NewClassForm,
    ScalesForm,
    UploadForm,
)
from teambuilder.importing.layouts.choices import Kind
from teambuilder.importing.layouts.words import school_words
from teambuilder.importing.models import Journal
from teambuilder.importing.pasting import roster_from_text
from teambuilder.importing.permissions import visible_imports
from teambuilder.importing.reading import MAX_BYTES
from teambuilder.importing.samples import TEMPLATES
from teambuilder.importing.views.previews import address_of
from teambuilder.web.downloads import xlsx_download
from teambuilder.web.listing import listing


@cohort_maker_required
def history(request: UserRequest) -> HttpResponse:
    imports = visible_imports(request.user).select_related("owner", "cohort", "job")
    imports = imports.annotate(can_undo=Exists(Journal.objects.filter(of=OuterRef("pk"))))
    sorts = {"file": "file_name", "cohort": "cohort_name", "when": "created_at"}
    rows = listing(request, imports, search=["file_name", "cohort_name", "owner__name"], sorts=sorts)
    return render(request, "importing/history.html", {"rows": rows})


@cohort_maker_required
def upload(request: UserRequest) -> HttpResponse:
    initial = {name: request.GET[name] for name in ("cohort", "name", "kind") if request.GET.get(name)}
    form = UploadForm(posted(request), request.FILES or None, initial=initial, user=request.user)
    if form.is_valid():
        given = form.cleaned_data
        content = given["file"].read(MAX_BYTES + 1)
        try:
            record = services.start_import(
                content,
                given["file"].name,
                cohort=given.get("cohort") or given["name"],
                kind=services.kind_of_file(content) if given["kind"] == DETECT else given["kind"] or Kind.GRADES,
                by=request.user,
            )
            return redirect(address_of(record, request))
        except ValidationError as error:
            form.add_error(None if hasattr(error, "error_dict") else "file", error)
    context: dict[str, object] = {"form": form, "kinds": CLASS_KINDS, "other_kinds": COMPETITION_KINDS}
    context["is_award_list"] = initial.get("kind") == Kind.COMPETITIONS
    return render(request, "importing/upload.html", context)


@cohort_maker_required
def new_class(request: UserRequest) -> HttpResponse:
    form = NewClassForm(posted(request), request.FILES or None)
    if form.is_valid():
        name, file = " ".join(form.cleaned_data["name"].split()), form.cleaned_data["file"]
        try:
            check_name_is_free(Cohort(name=name, owner=owner_of_new_cohorts(request.user)), request.user)
            content = file.read(MAX_BYTES + 1) if file else roster_from_text(form.cleaned_data["names"])
            kind = services.kind_of_file(content, expects_roster=True) if file else Kind.ROSTER
            file_name = file.name if file else _("Pasted list")
            record = services.start_import(content, file_name, cohort=name, kind=kind, by=request.user)
            return redirect(address_of(record, request, is_new_class=True))
        except ValidationError as error:
            form.add_error(None if hasattr(error, "error_dict") else "file" if file else "names", error)
    return render(request, "importing/new_class.html", {"form": form})


@cohort_maker_required
def template(request: UserRequest, kind: str) -> HttpResponse:
    if kind not in TEMPLATES:
        raise Http404
    return xlsx_download({kind.title(): TEMPLATES[kind]}, f"{kind}-template")


@admin_required
def scales(request: UserRequest) -> HttpResponse:
    school = School.current()
    form = ScalesForm(request.POST or None, school_words(school.grade_scales), school.repeats)
    if "reset" in request.POST:
        services.set_grade_scales(None, school.repeats, by=request.user)
    elif form.is_valid():
        services.set_grade_scales(form.words(), form.cleaned_data["repeats"], by=request.user)
    else:
        return render(request, "importing/scales.html", {"form": form, "is_changed": bool(school.grade_scales)})
    messages.success(request, _("Saved. To apply this to a file that is already imported, import it again."))
    return redirect("importing:scales")
