"""A year's competitions in order, with their stages and the clashes between them."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.utils import timezone
from django.utils.formats import date_format

from teambuilder.collection.models import Activity
from teambuilder.collection.years import first_day
from teambuilder.season.stages import Stage, Stages
from teambuilder.season.workload import Workload
from teambuilder.teams.people import dates_clash


@dataclass(frozen=True)
class Line:
    """One competition on the timeline.

    `clashes` has each competition that draws on the same people on the same day, and how many are in both.
    """

    competition: Activity
    stage: Stage
    teams: int
    clashes: list[tuple[Activity, int]]


def timeline(workload: Workload) -> list[Line]:
    scope = workload.scope
    stages = Stages(scope.competitions, scope.user)
    rosters: dict[int, set[int]] = {cohort.pk: set() for cohort in scope.cohorts}
    for row, person in scope.person_of.items():
        rosters[scope.students[row].cohort_id].add(person)

    def share_people(first: Activity, second: Activity) -> bool:
        pairs = ((one, other) for one in first.cohorts.all() for other in second.cohorts.all())
        return any(one == other or not rosters[one.pk].isdisjoint(rosters[other.pk]) for one, other in pairs)

    lines = []
    for each in scope.competitions:
        rivals = [other for other in scope.visible.values() if other != each and dates_clash(each, other)]
        clashes = [(other, workload.in_both(each, other)) for other in rivals if share_people(each, other)]
        lines.append(Line(each, stages.of(each), stages.team_counts[each.pk], clashes))
    return lines


def timeline_chart(lines: list[Line], workload: Workload) -> dict[str, Any]:
    """Data for the timeline's chart.

    Days are counted from the academic year's first. A competition with no dates has no bar.
    """
    school = workload.scope.school
    start, end = first_day(workload.year, school), first_day(workload.year + 1, school)
    months = [day for day in (start + timedelta(days) for days in range((end - start).days)) if day.day == 1]

    def offset(day: date) -> int:
        return (day - start).days

    return {
        "days": offset(end),
        "today": offset(timezone.localdate()),
        "months": [[offset(day), date_format(day, "M")] for day in months],
        "bars": [
            {
                "name": line.competition.name,
                "first": offset(dates[0]),
                "last": offset(dates[1]),
                "when": " – ".join(date_format(day) for day in dict.fromkeys(dates)),
                "stage": line.stage.name,
                "clashes": [other.name for other, _count in line.clashes],
            }
            for line in lines
            if (dates := line.competition.dates)
        ],
    }
