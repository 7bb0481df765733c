"""The coordinator's page for one academic year."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.season.scope import Scope
from teambuilder.season.timeline import timeline, timeline_chart
from teambuilder.season.workload import Workload

PEOPLE_PER_PAGE = 15
# The classes of season.css, by the most bars that each has room for.
CHART_ROWS = (4, 8, 16, 32, 64)


@staff_required
def season(request: UserRequest) -> HttpResponse:
    scope = Scope.asked_for(request.user, request.GET)
    workload = Workload(scope)
    lines = timeline(workload)
    chart = timeline_chart(lines, workload)
    context = {
        "scope": scope,
        "lines": lines,
        "chart": chart,
        "chart_size": f"rows-{next((rows for rows in CHART_ROWS if rows >= len(chart['bars'])), CHART_ROWS[-1])}",
        "clashing": sum(bool(line.clashes) for line in lines),
        "seated": workload.seated(),
        "overloaded": Paginator(workload.overloaded(), PEOPLE_PER_PAGE).get_page(request.GET.get("overloaded")),
        "never_seated": Paginator(workload.never_seated(), PEOPLE_PER_PAGE).get_page(request.GET.get("never")),
    }
    return render(request, "season/season.html", context)
