import json

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, admin_required
from teambuilder.accounts.models import AuditEntry, Student
from teambuilder.privacy.erasure import erase_student
from teambuilder.privacy.export import export_student
from teambuilder.web.downloads import download
from teambuilder.web.listing import listing


class EraseForm(forms.Form):
    number = forms.CharField(
        label=_("To confirm, type their student number"), widget=forms.TextInput({"autocomplete": "off"})
    )


@admin_required
def audit(request: UserRequest) -> HttpResponse:
    entries = AuditEntry.objects.select_related("actor", "student")
    actions = sorted(AuditEntry.objects.order_by().values_list("action", flat=True).distinct())
    if (action := request.GET.get("action")) in actions:
        entries = entries.filter(action=action)
    search = ["summary", "actor__name", "actor__email", "student__name", "student__number"]
    context = {"rows": listing(request, entries, search=search), "actions": actions, "action": action}
    return render(request, "privacy/audit.html", context)


@admin_required
def student(request: UserRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Student.objects.select_related("cohort"), pk=pk)
    form = EraseForm(request.POST or None)
    if form.is_valid():
        try:
            if form.cleaned_data["number"] != row.number.strip():
                raise ValidationError({"number": _("That is not their number, so nothing was erased.")})
            erase_student(request.user, row)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            messages.success(request, _("The student is erased."))
            return redirect(row.cohort)
    alike = [Q(**{f"{name}__iexact": getattr(row, name)}) for name in ("email", "name") if getattr(row, name)]
    others = Student.objects.filter(Q(*alike, _connector=Q.OR)).exclude(pk=pk).select_related("cohort")
    context = {"student": row, "form": form, "others": others[:20] if alike else []}
    return render(request, "privacy/student.html", context)


@require_POST
@admin_required
def export(request: UserRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Student, pk=pk)
    text = json.dumps(export_student(request.user, row), cls=DjangoJSONEncoder, ensure_ascii=False, indent=2)
    return download(text.encode(), f"student-{row.number}.json", "application/json")
