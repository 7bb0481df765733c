"""One import's page, from its preview to its undoing."""

from itertools import repeat, zip_longest
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, cohort_maker_required
from teambuilder.collection.models import FieldType
from teambuilder.importing import services
from teambuilder.importing.corrections import EDITABLE_COLUMNS, CorrectionForm
from teambuilder.importing.layouts.choices import Layout, Role
from teambuilder.importing.models import Import
from teambuilder.importing.permissions import visible_imports
from teambuilder.importing.previews import count_rows

# In the query string of a preview: once it is imported, go on to the class's page.
THEN_THE_CLASS = "new-class"


def address_of(record: Import, request: UserRequest, *, is_new_class: bool = False) -> str:
    """The import's page, which remembers where to go once the file is imported."""
    query = [THEN_THE_CLASS] if is_new_class or THEN_THE_CLASS in request.GET else []
    query += [urlencode({"next": path})] if (path := _next_page(request)) else []
    return f"{record.get_absolute_url()}?{'&'.join(query)}".removesuffix("?")


def _next_page(request: UserRequest) -> str:
    path = request.GET.get("next", "")
    return path if path.startswith("/") and path.isprintable() and url_has_allowed_host_and_scheme(path, None) else ""


def _go_on(request: UserRequest, cohort: int) -> HttpResponse:
    """Leads from a finished import back to the page that asked for it, or else to the new class's roster."""
    if THEN_THE_CLASS in request.GET:
        messages.success(request, _("The class is ready. If this was the wrong list, undo it under Imports."))
    else:
        messages.success(request, _("The file was imported. If it was the wrong one, undo it under Imports."))
    if not (address := _next_page(request)):
        return redirect("attributes:roster", cohort)
    parts = urlsplit(address)
    query = [pair for pair in parse_qsl(parts.query, keep_blank_values=True) if pair[0] != "cohort"]
    return redirect(parts._replace(query=urlencode([*query, ("cohort", cohort)])).geturl())


@cohort_maker_required
def detail(request: UserRequest, pk: int) -> HttpResponse:
    record = _own_import(request, pk)
    goes_on = THEN_THE_CLASS in request.GET or _next_page(request)
    if goes_on and record.status == Import.Status.DONE and record.cohort_id:
        return _go_on(request, record.cohort_id)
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
    """The sheets with their first rows and fields. A heading that several share is changed above the first."""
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
    """Imports, unless the form has corrections: nothing is imported that the person has not seen in a preview."""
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
    """Discards, undoes, cancels or retries the import."""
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
    return redirect(address_of(record, request))


def _report_undo(request: UserRequest, kept: int) -> None:
    if kept:
        text = ngettext(
            "%d record was kept, because it was edited or used after the import.",
            "%d records were kept, because they were edited or used after the import.",
            kept,
        )
        messages.warning(request, text % kept)


def _own_import(request: UserRequest, pk: int) -> Import:
    return get_object_or_404(visible_imports(request.user).select_related("job", "cohort", "owner"), pk=pk)
