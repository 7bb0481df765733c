"""The page on which a teacher adjusts a plan."""

from typing import Any
from uuid import UUID

from django import forms
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.teams import editing
from teambuilder.teams.differences import plan_figures
from teambuilder.teams.editing import Position
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Plan
from teambuilder.teams.presenting import added_teams, find_people, plot_of, team_cards
from teambuilder.teams.views.lookups import get_plan, show_refusal
from teambuilder.web.listing import Listing

TEAMS_PER_PAGE = 250


class PositionField(forms.RegexField):
    """A position as the editor writes it.

    “3/student:7” is a seat, “3/” a team, “/student:7” someone outside the teams, and “/” nowhere.
    """

    def __init__(self) -> None:
        super().__init__(r"^[0-9]{0,6}/[\w:]{0,40}$", required=False)

    def clean(self, value: Any) -> Position:
        team, _slash, person = super().clean(value).partition("/")
        return Position(int(team) if team else None, person or None)


class EditForm(forms.Form):
    action = forms.ChoiceField(choices=[(name, name) for name in ("place", "lock", "unlock", "undo", "start_over")])
    version = forms.IntegerField()
    source = PositionField()
    destination = PositionField()
    withdrew = forms.BooleanField(required=False)


@require_POST
@staff_required
def adjust(request: UserRequest, plan_id: UUID) -> HttpResponse:
    """Opens the plan's editable copy, making it if need be."""
    return redirect("teams:editor", editing.adjustable(get_plan(request, plan_id), request.user).pk)


@staff_required
def editor(request: UserRequest, plan_id: UUID) -> HttpResponse:
    plan, refusals = get_plan(request, plan_id), []
    if plan.origin is None:
        return redirect(plan)
    if request.method == "POST":
        try:
            _apply(request, plan)
        except ValidationError as refusal:
            refusals = refusal.messages
    kind = kind_of(plan.build)
    _headings, cards = team_cards(plan)
    people, count = find_people(plan, "")
    context = {
        "plan": plan,
        "build": plan.build,
        "kind": kind,
        "refusals": refusals,
        "figures": plan_figures(plan, plan.origin),
        "faults": kind.adviser.faults(plan.inputs, plan.lineup),
        **plot_of(plan),
        "rows": Listing(Paginator(cards, TEAMS_PER_PAGE).get_page(request.GET.get("page")), "", ""),
        "added_teams": added_teams(plan),
        "people": people,
        "people_count": count,
        "can_publish": kind.publisher.can_publish(plan.build),
        "editing": True,
        **kind.presenter.editor_details(plan),
    }
    return render(request, "teams/_editor.html" if "HX-Request" in request.headers else "teams/editor.html", context)


def _apply(request: UserRequest, plan: Plan) -> None:
    form = EditForm(request.POST)
    if not form.is_valid():
        raise ValidationError(_("That change could not be read. Reload the page and try again."))
    edit = form.cleaned_data
    seen = {"version": edit["version"], "by": request.user}
    match edit["action"]:
        case "place":
            editing.place(plan, edit["source"], edit["destination"], withdrew=edit["withdrew"], **seen)
        case "lock" | "unlock":
            editing.set_lock(plan, edit["source"], locked=edit["action"] == "lock", **seen)
        case "undo":
            editing.undo(plan, **seen)
        case "start_over":
            editing.start_over(plan, **seen)


@require_POST
@staff_required
def rebuild(request: UserRequest, plan_id: UUID) -> HttpResponse:
    plan = get_plan(request, plan_id)
    try:
        return redirect(editing.rebuild(plan, request.user))
    except ValidationError as refusal:
        show_refusal(request, refusal)
        return redirect("teams:editor", plan.pk)
