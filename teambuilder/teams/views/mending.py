"""The page for students who joined or left a class after its teams were made."""

from typing import Any
from uuid import UUID

from django import forms
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import Student
from teambuilder.teams.long_pickers import LongMultiPicker
from teambuilder.teams.mending import late_students, members_by_team, mend_plan
from teambuilder.teams.models import Plan
from teambuilder.teams.names import pk_of
from teambuilder.teams.views.lookups import get_plan, show_refusal


class LeaversForm(forms.Form):
    leavers = forms.TypedMultipleChoiceField(
        label=_("Who has left?"),
        coerce=int,
        required=False,
        widget=LongMultiPicker,
        help_text=_("They stay on the roster, and a rule keeps them out of this build from now on."),
    )

    def __init__(self, *args: Any, plan: Plan, **options: Any) -> None:
        super().__init__(*args, **options)
        names, members = plan.inputs.names, [key for team in members_by_team(plan).values() for key in team]
        names.load(members)
        choices = sorted(((pk_of(key), names(key)) for key in members if names.student(key)), key=lambda pair: pair[1])
        self.fields["leavers"].choices = choices  # type: ignore[attr-defined]


@staff_required
def mend(request: UserRequest, plan_id: UUID) -> HttpResponse:
    """Places those who joined the class since the plan was made, and takes out those who left."""
    plan = get_plan(request, plan_id)
    if plan.build.kind != "groups":
        raise Http404
    form = LeaversForm(
        request.POST if request.method == "POST" else None, plan=plan, initial={"leavers": request.GET.getlist("left")}
    )
    if form.is_valid():
        try:
            leavers = list(Student.objects.filter(pk__in=form.cleaned_data["leavers"]))
            return redirect(mend_plan(plan, leavers, request.user))
        except ValidationError as refusal:
            form.add_error(None, refusal.messages)
    try:
        late = late_students(plan)
    except ValidationError as refusal:
        show_refusal(request, refusal)
        return redirect(plan)
    return render(request, "teams/groups/mend.html", {"plan": plan, "build": plan.build, "form": form, "late": late})
