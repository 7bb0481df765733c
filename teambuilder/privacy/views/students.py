"""The page on which an admin exports a student, or reviews and confirms their erasure."""

import json

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, admin_required
from teambuilder.accounts.matching import Person
from teambuilder.accounts.models import Student
from teambuilder.privacy.erasure import erase_student, review_erasure
from teambuilder.privacy.export import export_student
from teambuilder.web.downloads import download


class EraseForm(forms.Form):
    number = forms.CharField(
        label=_("To confirm, type their student number"), widget=forms.TextInput({"autocomplete": "off"})
    )


@admin_required
def student(request: UserRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Student.objects.select_related("cohort"), pk=pk)
    lookalikes = _lookalikes(row)
    also, ticked = _chosen_rows(request, lookalikes), request.POST.getlist("ticked")
    form = EraseForm(request.POST or None)
    if form.is_valid():
        try:
            if form.cleaned_data["number"] != row.number.strip():
                raise ValidationError({"number": _("That is not their number, so nothing was erased.")})
            erase_student(request.user, row, also=also, ticked=ticked)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            messages.success(request, _("The student is erased."))
            return redirect(row.cohort)
    context = {"student": row, "form": form, "lookalikes": lookalikes, "also": also, "ticked": set(ticked)}
    return render(request, "privacy/student.html", context | {"review": review_erasure(Person(row, *also))})


@require_POST
@admin_required
def export(request: UserRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Student, pk=pk)
    held = export_student(request.user, row, also=_chosen_rows(request, _lookalikes(row)))
    text = json.dumps(held, cls=DjangoJSONEncoder, ensure_ascii=False, indent=2)
    return download(text.encode(), f"student-{row.number}.json", "application/json")


def _lookalikes(row: Student) -> dict[Student, bool]:
    """The other roster rows with their name or address, and whether each is surely the same person."""
    is_same = {entry.pk: same for entry, same in Person(row).lookalikes.items()}
    return {other: is_same[other.pk] for other in Student.objects.filter(pk__in=is_same).select_related("cohort")}


def _chosen_rows(request: UserRequest, lookalikes: dict[Student, bool]) -> list[Student]:
    """The other roster rows to include: at first those that are surely theirs, and in a POST only those named."""
    if request.method != "POST" and "chosen" not in request.GET:
        return [other for other, is_same in lookalikes.items() if is_same]
    named = (request.POST if request.method == "POST" else request.GET).getlist("also")
    return [other for other in lookalikes if str(other.pk) in named]
