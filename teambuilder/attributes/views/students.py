"""A student's page for staff, and a teacher's overrides of their attributes."""

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.attributes.evidence import student_evidence
from teambuilder.attributes.overrides import remove_override, set_override
from teambuilder.attributes.views.roster import values_in_words
from teambuilder.collection.activities import enters_competitions
from teambuilder.collection.models import Attribute, StatedValue
from teambuilder.collection.views.editing import form_page, posted, saved
from teambuilder.collection.views.rosters import own_student


class OverrideForm(forms.Form):
    value = forms.FloatField(
        label=gettext_lazy("Value"), min_value=0, max_value=1, help_text=gettext_lazy("From 0 to 1.")
    )
    reason = forms.CharField(
        label=gettext_lazy("Reason"),
        max_length=500,
        widget=forms.Textarea({"rows": 3}),
        help_text=gettext_lazy("The cohort’s teachers see this. The student’s page says only that a teacher set it."),
    )


@staff_required
def student(request: UserRequest, pk: int) -> HttpResponse:
    student = own_student(request, pk)
    fields = list(student.cohort.fields.all())
    is_overridden = student.stated_values.filter(kind=StatedValue.Kind.OVERRIDE).exists()
    shows_profile = "profile" in request.GET or is_overridden or enters_competitions(student.cohort)
    context = {
        "student": student,
        "values": list(zip(fields, values_in_words([student], fields)[student.pk], strict=True)),
        "evidence": student_evidence(student) if shows_profile else None,
        "grades": student.grades.select_related("course").order_by("course__code"),
        "seats": student.memberships.select_related("team__activity", "team__coach").order_by("-pk"),
    }
    return render(request, "attributes/student.html", context)


@staff_required
def override(request: UserRequest, pk: int, attribute: str) -> HttpResponse:
    student = own_student(request, pk)
    if attribute not in Attribute.values:
        raise Http404
    present = student_evidence(student)[attribute]
    is_energy = attribute == Attribute.ENERGY
    initial = {"value": round(present.allowance if is_energy else present.value, 4)}
    form = OverrideForm(posted(request), initial=initial | {"reason": present.override and present.override.reason})
    if saved(form, lambda: set_override(student, attribute, **form.cleaned_data, by=request.user)):
        messages.success(request, _("Saved. New builds will use your value."))
        return redirect(f"{student.get_absolute_url()}?profile")
    lead = (
        _("What the student has for this academic year, before competitions take their share. It lapses with the year.")
        if is_energy
        else _("Your value replaces what the records give, until you remove it. The records themselves stay.")
    )
    return form_page(request, form, _("Override: %s") % present.label, student, lead=lead)


@require_POST
@staff_required
def override_remove(request: UserRequest, pk: int, attribute: str) -> HttpResponse:
    student = own_student(request, pk)
    if attribute not in Attribute.values:
        raise Http404
    remove_override(student, attribute, by=request.user)
    messages.success(request, _("Removed the override. The records count again."))
    return redirect(f"{student.get_absolute_url()}?profile")
