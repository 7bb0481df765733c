from itertools import repeat, zip_longest
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, admin_required, cohort_maker_required
from teambuilder.accounts.models import Cohort, School
from teambuilder.accounts.ownership import owner_of_new_cohorts
from teambuilder.collection.models import FieldType
from teambuilder.collection.rosters import check_name_is_free
from teambuilder.collection.views.editing import posted
from teambuilder.importing import services
from teambuilder.importing.forms import DETECT, EDITABLE_COLUMNS, CorrectionForm, NewClassForm, ScalesForm, UploadForm
from teambuilder.importing.layouts.choices import Kind, Layout, Role
from teambuilder.importing.layouts.words import school_words
from teambuilder.importing.models import Import, Journal
from teambuilder.importing.pasting import roster_from_text
from teambuilder.importing.permissions import visible_imports
from teambuilder.importing.previews import count_rows
from teambuilder.importing.reading import MAX_BYTES
from teambuilder.importing.samples import TEMPLATES
from teambuilder.web.downloads import xlsx_download
from teambuilder.web.listing import listing

# In the query string of a preview: once it is imported, go on to the class's page.
THEN_THE_CLASS = "new-class"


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
            return redirect(record)
        except ValidationError as error:
            form.add_error(None if hasattr(error, "error_dict") else "file", error)
    return render(request, "importing/upload.html", {"form": form, "kinds": Kind.choices})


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
            return redirect(f"{record.get_absolute_url()}?{THEN_THE_CLASS}")
        except ValidationError as error:
            form.add_error(None if hasattr(error, "error_dict") else "file" if file else "names", error)
    return render(request, "importing/new_class.html", {"form": form})


@cohort_maker_required
def detail(request: UserRequest, pk: int) -> HttpResponse:
    record = _own_import(request, pk)
    is_new_class = THEN_THE_CLASS in request.GET
    if is_new_class and record.status == Import.Status.DONE and record.cohort_id:
        messages.success(request, _("The class is ready. If this was the wrong list, undo it under Imports."))
        return redirect("attributes:roster", record.cohort_id)
    context: dict[str, Any] = {"record": record}
    if record.is_finished:
        context |= {"counts": count_rows(record.counts), "can_undo": services.can_undo(record)}
        return render(request, "importing/finished.html", context)
    preview = services.read_preview(record)
    if record.is_working or not preview or record.status == Import.Status.READING:
        return render(request, "importing/working.html", context)
    form = CorrectionForm(request.POST or None, preview, record.kind)
    if form.is_valid():
        try:
            _act_on(request, record, form)
            return redirect(request.get_full_path())
        except ValidationError as error:
            form.add_error(None, error)
    sheets = _sheets_shown(preview["sheets"], form)
    context["fields"] = [field | {"type": FieldType(field["type"]).label} for field in preview.get("fields", [])]
    context |= {"preview": preview, "form": form, "sheets": sheets, "counts": count_rows(preview["counts"])}
    return render(request, "importing/preview.html", context)


def _sheets_shown(sheets: list[dict[str, Any]], form: CorrectionForm) -> list[dict[str, Any]]:
    """A heading that several sheets share has one reading, which is changed above the first of them."""
    unplaced, shown = {column["title"]: column["field"] for column in form.columns}, []
    for sheet in sheets:
        columns = [
            column | {"field": unplaced.pop(column["title"], None), "label": Role(column["role"]).label}
            for column in sheet["columns"][:EDITABLE_COLUMNS]
        ]
        # A preview that the first release made has examples of each column, and no rows.
        cells = zip_longest(*(column.get("cells", column["examples"]) for column in columns), fillvalue="")
        roles = [column["role"] for column in columns]
        rows = [list(zip(row, roles, strict=True)) for row in cells]
        layout = Layout(sheet["layout"]).label if sheet["layout"] else ""
        first_rows = list(zip(sheet.get("row_numbers", repeat("")), rows, strict=False))
        shown.append(
            sheet | {"layout": layout, "columns": columns, "first_rows": first_rows, "width": len(sheet["columns"])}
        )
    return shown


def _act_on(request: UserRequest, record: Import, form: CorrectionForm) -> None:
    """Nothing is imported that the person has not seen in a preview."""
    if "confirm" in request.POST and not form.corrected:
        services.confirm_import(record, by=request.user)
        return
    choices = {} if "reset" in request.POST else form.choices()
    services.correct_import(record, choices, by=request.user, kind=form.cleaned_data["kind"])
    if "confirm" in request.POST:
        messages.info(request, _("The preview now has your corrections. Check it, then import."))


@cohort_maker_required
def progress(request: UserRequest, pk: int) -> HttpResponse:
    record = visible_imports(request.user).select_related("job").filter(pk=pk).first()
    if record is None or not record.is_working:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "importing/progress.html", {"record": record})


@cohort_maker_required
@require_POST
def act(request: UserRequest, pk: int, action: str) -> HttpResponse:
    record = _own_import(request, pk)
    try:
        if action == "discard":
            services.discard_import(record, by=request.user)
            messages.success(request, _("The file was discarded, and nothing was imported."))
            return redirect("importing:history")
        if action == "undo":
            _report_undo(request, services.undo_import(record, by=request.user))
        elif action == "cancel":
            services.cancel_import(record, by=request.user)
        else:
            services.correct_import(record, services.read_preview(record).get("choices", {}), by=request.user)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(record)


def _report_undo(request: UserRequest, kept: int) -> None:
    if kept:
        text = ngettext(
            "%d record was kept, because it was edited or used after the import.",
            "%d records were kept, because they were edited or used after the import.",
            kept,
        )
        messages.warning(request, text % kept)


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


def _own_import(request: UserRequest, pk: int) -> Import:
    return get_object_or_404(visible_imports(request.user).select_related("job", "cohort", "owner"), pk=pk)
