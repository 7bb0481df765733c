"""How the solvers of a comparison run did: fronts, and the spread of their quality and time over the seeds."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from teambuilder.teams.kinds import kind_of
from teambuilder.teams.kinds.parts import Goal
from teambuilder.teams.models import Run, Search


@dataclass(frozen=True)
class Spread:
    """One solver's values of one measure, with a value for each seed."""

    solver: str
    values: list[float]

    @property
    def box(self) -> list[float]:
        """The least, the three quartiles and the most."""
        return np.percentile(self.values, [0, 25, 50, 75, 100]).tolist()

    @property
    def mean(self) -> float:
        return float(np.mean(self.values))

    @property
    def variance(self) -> float:
        return float(np.var(self.values))


def comparison_of(run: Run) -> dict[str, Any]:
    """The context of comparison.html."""
    kind = kind_of(run.build)
    searches = list(run.searches.select_related("job"))
    by_solver = defaultdict(list)
    for search in searches:
        if search.scores:
            search.scores["seconds"] = search.seconds
            by_solver[search.solver].append(search)
    time = Goal("seconds", _("Running time"), _("Seconds of processor time for one try."), higher_is_better=False)
    measures = [*kind.presenter.quality_measures(), time]
    return {
        "measures": [_measure(goal, by_solver) for goal in measures] if by_solver else [],
        "fronts": _fronts(kind.presenter.goals(run.inputs), measures[0], by_solver),
        "was_capped": bool(run.notes),
        "misses": sorted({(search.solver, _why_no_plan(run, search)) for search in searches if not search.points}),
    }


def _measure(goal: Goal, by_solver: dict[str, list[Search]]) -> dict[str, Any]:
    spreads = [Spread(solver, [search.scores[goal.key] for search in tries]) for solver, tries in by_solver.items()]
    chart = {"axis": goal.axis, "boxes": [{"name": spread.solver, "box": spread.box} for spread in spreads]}
    return {"goal": goal, "spreads": spreads, "chart": chart}


def _fronts(goals: list[Goal], by: Goal, by_solver: dict[str, list[Search]]) -> dict[str, Any]:
    """Each solver's middling try, which is fairer to show than its luckiest."""
    if len(goals) < 2 or not by_solver:
        return {}
    y, x = goals[:2]
    series = []
    for solver, tries in by_solver.items():
        search = sorted(tries, key=lambda search: search.scores[by.key])[len(tries) // 2]
        points = [[x.of(point), y.of(point)] for point in search.points]
        series.append(
            {
                "name": solver,
                "points": points,
                "x": [f(p[0] for p in points) for f in (min, max)],
                "y": [f(p[1] for p in points) for f in (min, max)],
            }
        )
    return {"x": x.axis, "y": y.axis, "series": series}


def _why_no_plan(run: Run, search: Search) -> str:
    reason = search.job.error or run.inputs.names.word(search.remark)
    return reason or _("A try was stopped, or ran out of time, with no plan.")
