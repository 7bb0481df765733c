"""The year's report and the simulated year, which share their charts."""

from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from optimizer.competition.year import GROWTH, Measures
from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.jobs import queue
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.kinds.parts import Goal
from teambuilder.teams.models import Simulation
from teambuilder.teams.simulating import METHODS, start_simulation
from teambuilder.teams.views.lookups import get_build, show_refusal
from teambuilder.teams.year_report import year_of, years_with_teams


@staff_required
def year_report(request: UserRequest) -> HttpResponse:
    offered = years_with_teams(request.user)
    first, second = request.GET.get("of") or next(iter(offered), ""), request.GET.get("beside", "")
    keys = list(dict.fromkeys(filter(None, [first, second])))
    if not offered.keys() >= set(keys):
        raise Http404
    years = {offered[key].label: list(year_of(offered[key].cohort, offered[key].year)) for key in keys}
    context = {
        "offered": offered,
        "first": first,
        "second": second,
        "orders": [(label, [name for name, _measures in steps]) for label, steps in years.items()],
        "trends": _trends({label: [measures for _name, measures in steps] for label, steps in years.items()}),
    }
    return render(request, "teams/year_report.html", context)


@staff_required
def simulation(request: UserRequest, build_id: UUID) -> HttpResponse:
    build = get_build(request, build_id)
    if not kind_of(build).can_simulate:
        raise Http404
    latest = Simulation.objects.select_related("job").filter(build=build).first()
    if request.method == "POST":
        try:
            if "stop" not in request.POST:
                start_simulation(build, request.user)
            elif latest:
                queue.cancel(latest.job)
        except ValidationError as refusal:
            show_refusal(request, refusal)
        return redirect("teams:simulation", build.pk)
    context: dict[str, Any] = {"build": build, "simulation": latest, "growth": GROWTH}
    if "HX-Request" in request.headers:
        if not (latest and latest.job.is_active):
            return HttpResponse(headers={"HX-Refresh": "true"})
        return render(request, "teams/_simulation_progress.html", context)
    if latest and latest.measures:
        series = {_("Teambuilder") if m == "auto" else m.upper(): latest.measures[m] for m in METHODS}
        context["trends"] = _trends(series)
        context["cut_short"] = [name for name, steps in series.items() if len(steps) < len(latest.competitions)]
    return render(request, "teams/simulation.html", context)


def _trends(series: dict[str, list[Measures]]) -> list[dict[str, Any]]:
    length = max(map(len, series.values()), default=0)
    trends = []
    for goal in _measures() if length else []:
        lines = {name: [step[goal.key] for step in steps] for name, steps in series.items()}
        chart = {"axis": goal.axis, "length": length, "series": [{"name": n, "values": v} for n, v in lines.items()]}
        rows = [[values[at] if at < len(values) else None for values in lines.values()] for at in range(length)]
        trends.append({"goal": goal, "chart": chart, "rows": rows})
    return trends


def _measures() -> list[Goal]:
    return [
        Goal("atu", _("Mean team strength (ATU)"), _("Over all teams so far. Higher is stronger."), 3),
        Goal("vtu", _("Variance of team strength (VTU)"), _("Lower means that the teams are more alike."), 4),
        Goal("asu", _("Mean seat strength (ASU)"), _("Over all seats so far, each from 0 to 1."), 3),
        Goal("vsu", _("Variance of seat strength (VSU)"), _("Lower is fairer to those who take part."), 5),
        Goal("asa", _("Mean ability (ASA)"), _("A student’s six attributes added up, over the whole cohort."), 3),
        Goal("vsa", _("Variance of ability (VSA)"), _("Lower means that the cohort’s students are more alike."), 4),
        Goal("participation", _("Taking part, % of the cohort"), _("Students who have had at least one seat."), 0),
    ]
