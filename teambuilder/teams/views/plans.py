"""Looking into a plan: the reasons behind it, and how it differs from another."""

from typing import Any
from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import render

from optimizer.results import Swap
from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.teams.differences import figures, paired_teams, plan_figures
from teambuilder.teams.editing import withdrawn_from
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Plan
from teambuilder.teams.presenting import find_people, team_cards
from teambuilder.teams.views.lookups import get_plan, get_plan_of, whole_numbers
from teambuilder.web.listing import search_query


@staff_required
def person(request: UserRequest, plan_id: UUID) -> HttpResponse:
    """The panel about one person in a plan.

    With `team`, what a seat is worth; without, why someone has none. With `edit`, also what can be done.
    """
    plan = get_plan(request, plan_id)
    kind, key = kind_of(plan.build), request.GET.get("person", "")
    team = next(iter(whole_numbers(request.GET.getlist("team"))), None)
    is_seated = team is not None and team < len(plan.teams) and key in plan.teams[team]["members"]
    if key not in kind.model.people(plan.inputs):
        raise Http404
    if not is_seated and (team is not None or key in plan.members):
        return render(request, "teams/_moved.html", {"name": plan.inputs.names(key)})
    editing = "edit" in request.GET and bool(plan.origin_id)
    headings, cards = team_cards(plan)
    context: dict[str, Any] = {
        "plan": plan,
        "kind": kind,
        "key": key,
        "name": plan.inputs.names(key),
        "student": plan.inputs.names.student(key),
        "editing": editing,
        "cards": cards,
    }
    if team is None:
        left_out = kind.adviser.left_out(plan.inputs, plan.lineup, key)
        swap = left_out.swap and _described(plan, left_out.swap) | {"title": cards[left_out.swap.team].title}
        has_withdrawn = any(gone == key for _team, gone in plan.pins.get("withdrawn", []))
        facts = {"reasons": left_out.reasons, "swap": swap, "has_withdrawn": has_withdrawn}
        return render(request, "teams/_left_out.html", context | facts)
    member = next(member for member in cards[team].members if member.key == key)
    context |= {"card": cards[team], "member": member, "figures": list(zip(headings, member.figures, strict=True))}
    if editing:
        swaps = kind.adviser.replacements(plan.inputs, plan.lineup, team, key, withdrawn_from(plan, team))
        context["suggestions"] = [_described(plan, swap) for swap in swaps]
    context |= kind.presenter.seat_details(plan, team, key)
    context["changes"] = [
        _described(plan, Swap(index, key, other, objectives)) | {"title": cards[index].title}
        for index, other, objectives in context.get("changes", [])
    ]
    return render(request, kind.presenter.member_template, context)


def _described(plan: Plan, swap: Swap) -> dict[str, Any]:
    names, kind = plan.inputs.names, kind_of(plan.build)
    effects = figures(
        kind.presenter.goals(plan.inputs), kind.presenter.shown(plan, swap.objectives), kind.presenter.shown(plan)
    )
    return {"swap": swap, "joining": names(swap.joining), "leaving": names(swap.leaving), "effects": effects}


@staff_required
def people(request: UserRequest, plan_id: UUID) -> HttpResponse:
    """Search results: those left out or, with `replace`, anyone who might take a seat."""
    plan, query = get_plan(request, plan_id), search_query(request)
    replacing = "replace" in request.GET
    found, count = find_people(plan, query, seated_too=replacing) if query or not replacing else ([], 0)
    context = {"plan": plan, "people": found, "people_count": count, "query": query, "editing": "edit" in request.GET}
    return render(request, "teams/_stand_ins.html" if replacing else "teams/_people.html", context)


@staff_required
def side_by_side(request: UserRequest, plan_id: UUID) -> HttpResponse:
    plan = get_plan(request, plan_id)
    choices = list(plan.run.plans.worth_comparing().exclude(pk=plan.pk).without_teams())
    # Unless one is asked for: the plan that this one was adjusted from, the suggested one, or one with a label.
    usual = max(choices, key=lambda c: (c.pk == plan.origin_id, c.is_suggested, bool(c.landmarks)), default=plan)
    other = get_plan_of(plan.run, request.GET.get("with") or str(usual.pk))
    if other not in choices:
        choices.append(other)
    names, pairs = plan.inputs.names, paired_teams(plan, other)
    context = {
        "plan": plan,
        "other": other,
        "build": plan.build,
        "choices": choices,
        "figures": plan_figures(other, plan),
        "pairs": [pair for pair in pairs if pair.differs],
        "unchanged": sum(not pair.differs for pair in pairs),
        "joining": sorted(map(names, other.members - plan.members)),
        "leaving": sorted(map(names, plan.members - other.members)),
    }
    return render(request, "teams/side_by_side.html", context)
