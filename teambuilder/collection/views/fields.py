"""A cohort's fields, and one student's values in them."""

from collections import defaultdict

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import Cohort
from teambuilder.collection.fields import services
from teambuilder.collection.fields.summaries import summarise
from teambuilder.collection.forms.fields import FieldForm, ValuesForm
from teambuilder.collection.models import Field, FieldValue
from teambuilder.collection.views.editing import deletion_page, form_page, posted, saved
from teambuilder.collection.views.rosters import own_cohort, own_student


def _own_field(request: UserRequest, pk: int) -> Field:
    fields = Field.objects.filter(cohort__in=Cohort.objects.visible_to(request.user))
    return get_object_or_404(fields.select_related("cohort"), pk=pk)


def _list_of(cohort: Cohort) -> tuple[str, str]:
    return reverse("collection:fields", args=[cohort.pk]), cohort.name


@staff_required
def fields(request: UserRequest, pk: int) -> HttpResponse:
    cohort = own_cohort(request, pk)
    values = defaultdict(list)
    for field_id, value in FieldValue.objects.filter(field__cohort=cohort).order_by("pk").values_list("field", "value"):
        values[field_id].append(value)
    rows = [(field, len(values[field.pk]), summarise(field, values[field.pk])) for field in cohort.fields.all()]
    context = {"cohort": cohort, "tab": "fields", "rows": rows, "size": cohort.students.count()}
    return render(request, "collection/fields.html", context)


@staff_required
def field_new(request: UserRequest, pk: int) -> HttpResponse:
    cohort, form = own_cohort(request, pk), FieldForm(posted(request))

    def create() -> None:
        given = form.cleaned_data
        # An unticked box leaves it to the name.
        is_sensitive = given["is_sensitive"] or None
        field = services.create_field(cohort, given["name"], given["type"], is_sensitive=is_sensitive, by=request.user)
        messages.success(request, _("Added “%s”. Fill it in from the roster, or import a column of that name.") % field)
        if field.is_sensitive and not is_sensitive:
            messages.info(request, _("Because of its name, it is marked as sensitive. You can change that."))

    if saved(form, create):
        return redirect("collection:fields", cohort.pk)
    return form_page(request, form, _("Add a field"), _list_of(cohort))


@staff_required
def field_edit(request: UserRequest, pk: int) -> HttpResponse:
    field = _own_field(request, pk)
    form = FieldForm(posted(request), field)
    if saved(form, lambda: services.change_field(field, **form.cleaned_data, by=request.user)):
        messages.success(request, _("Saved “%s”.") % form.cleaned_data["name"])
        return redirect("collection:fields", field.cohort_id)
    return form_page(request, form, _("Edit field"), _list_of(field.cohort))


@staff_required
def field_delete(request: UserRequest, pk: int) -> HttpResponse:
    field = _own_field(request, pk)
    note = _("Teams that were made with it stay as they are.")
    return deletion_page(
        request, field, lambda: services.delete_field(field, by=request.user), _list_of(field.cohort)[0], note
    )


@staff_required
def student_values(request: UserRequest, pk: int) -> HttpResponse:
    student = own_student(request, pk)
    form = ValuesForm(posted(request), student)
    if saved(form, lambda: services.set_values(student, form.values(), by=request.user)):
        messages.success(request, _("Saved %s.") % student)
        return redirect(student)
    lead = _("Leave empty what you do not know. An unknown value counts against nobody.")
    return form_page(request, form, _("Edit fields"), student, "collection/student_values.html", lead=lead)
