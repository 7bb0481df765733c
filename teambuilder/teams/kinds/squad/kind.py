from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import optimizer
from optimizer import ProblemError, Team
from optimizer.messages import figure
from optimizer.results import Outcome
from optimizer.squad import quality
from optimizer.squad.advice import best_swaps, varied_squads
from optimizer.squad.chance import SAMPLE, compare_with_chance
from optimizer.squad.evaluation import Scorer, evaluate, seats_counted
from optimizer.squad.obstacles import find_obstacle
from teambuilder.teams.kinds.base import MOST_PLANS, Choice, Found, Goal, Objectives
from teambuilder.teams.kinds.seating import SeatingKind
from teambuilder.teams.kinds.squad.forms import SquadBuildForm
from teambuilder.teams.kinds.squad.freezing import freeze
from teambuilder.teams.models import Build, Inputs, Plan, Run
from teambuilder.web.forms import Slider

TOP_WEIGHT = 10
FEWEST_RADAR_AXES = 3


class WeightsForm(forms.Form):
    def __init__(self, *args: Any, inputs: Inputs) -> None:
        super().__init__(*args)
        weights = [goal.weight for goal in inputs.parsed.objectives]
        for index, goal in enumerate(inputs.parsed.objectives):
            self.fields[f"weight{index}"] = forms.IntegerField(
                label=inputs.names(goal.id),
                min_value=0,
                max_value=TOP_WEIGHT,
                initial=round(goal.weight) if len(set(weights)) > 1 else TOP_WEIGHT // 2,
                widget=Slider,
            )


class SquadKind(SeatingKind):
    key = "squad"
    title = gettext_lazy("Squad on a budget")
    purpose = gettext_lazy("One squad with set roles, as good as the money allows, from any table.")
    form = SquadBuildForm
    compared_by_default = ("auto", "esp", "moead", "cefg", "random")
    evaluate = staticmethod(evaluate)
    best_swaps = staticmethod(best_swaps)

    def freeze(self, build: Build, pins: dict[str, Any] | None = None) -> Inputs:
        return freeze(build, pins or {})

    def obstacle(self, inputs: Inputs) -> Outcome | None:
        return find_obstacle(inputs.parsed)

    def variations(self, build: Build) -> list[dict[str, Any]]:
        return [
            {"budget": budget}
            for budget in build.options.get("other_budgets") or []
            if budget != build.options["budget"]
        ]

    def targets(self, inputs: Inputs) -> list[str]:
        return list(inputs.parsed.roles)

    def goals(self, inputs: Inputs) -> list[Goal]:
        problem, goals = inputs.parsed, []
        for goal in problem.objectives:
            seats = seats_counted(problem, goal)
            hint = (
                _("Mean over: %s") % inputs.names.listed(list(goal.roles)) if goal.roles else _("Mean over all members")
            )
            goals.append(Goal(goal.id, inputs.names(goal.id), hint, digits=1, per=seats))
        return goals

    def shown(self, plan: Plan, objectives: Objectives | None = None) -> Objectives:
        """A goal divides its sum by the seats asked for, but an edited squad may have more members, or fewer."""
        sums, problem = super().shown(plan, objectives), plan.inputs.parsed
        if not plan.origin_id:
            return sums
        members = {g.id: sum(len(t["members"]) for t in plan.teams if g.counts(t["for"])) for g in problem.objectives}
        return {g.id: sums[g.id] * seats_counted(problem, g) / max(1, members[g.id]) for g in problem.objectives}

    def further_figures(self, plan: Plan) -> list[tuple[Goal, float]]:
        hint = _("Of a budget of %s") % figure(plan.inputs.parsed.budget)
        return [(Goal("cost", _("Cost"), hint, higher_is_better=False), evaluate(plan.inputs.parsed, plan.lineup).cost)]

    def choose(self, inputs: Inputs, plans: Sequence[optimizer.Plan]) -> list[Choice]:
        return [
            Choice(plan, is_suggested=index == 0)
            for index, plan in enumerate(varied_squads(inputs.parsed, plans, MOST_PLANS))
        ]

    def quality(self, inputs: Inputs, results: Sequence[Found]) -> list[Objectives]:
        fronts = ([optimizer.Plan(objectives=point, teams=[]) for point in found.points] for found in results)
        return list(quality.compare(inputs.parsed, dict(enumerate(fronts))).values())

    def quality_measures(self) -> list[Goal]:
        return [
            Goal(
                "quality",
                _("Quality"),
                _("How near a try comes to the best of all tries, under its worst weights. 1 is best."),
                4,
            ),
            Goal(
                "hypervolume",
                _("Hypervolume"),
                _("How much of the range of trade-offs a try’s squads cover. Higher is better."),
                3,
            ),
        ]

    def why_no_swap(self) -> str:
        return _("In place of anyone whose role they can fill, they would break the budget or a minimum.")

    def seat_figures(self, inputs: Inputs, teams: Sequence[Team]) -> tuple[list[str], list[list[list[Any]]]]:
        candidates, goals = Scorer(inputs.parsed).candidates, inputs.parsed.objectives
        figures = [
            [
                [
                    candidates[key].cost,
                    *(candidates[key].scores.get(g.id) if g.counts(team.target) else None for g in goals),
                ]
                for key in team.members
            ]
            for team in teams
        ]
        return [_("Cost"), *(inputs.names(goal.id) for goal in goals)], figures

    def follow_up(self, run: Run, asked: Mapping[str, Any]) -> tuple[str, dict[str, Any]]:
        form = WeightsForm(asked, inputs=run.inputs)
        if not form.is_valid() or not any(form.cleaned_data.values()):
            raise ValidationError(_("Give each weight a value from 0 to %d, with at least one above 0.") % TOP_WEIGHT)
        problem = run.inputs.problem
        weighted = zip(problem["objectives"], form.cleaned_data.values(), strict=True)
        return "exact", problem | {"objectives": [goal | {"weight": weight} for goal, weight in weighted]}

    def setup_details(self, build: Build, inputs: Inputs | None) -> dict[str, Any]:
        if inputs is None:
            return {}
        problem = inputs.problem
        return {
            "budget": problem["budget"],
            "candidate_count": len(inputs.people),
            "notes": inputs.notes,
            "roles": [(inputs.names(role), count) for role, count in problem["roles"].items()],
            "objectives": [
                (
                    inputs.names(goal["id"]),
                    goal["minimum"] / sum(problem["roles"][r] for r in goal.get("roles", problem["roles"]))
                    if "minimum" in goal
                    else None,
                )
                for goal in problem["objectives"]
            ],
        }

    def overview(self, run: Run) -> dict[str, Any]:
        return {"weights_form": WeightsForm(inputs=run.inputs), **self._budgets(run)}

    def _budgets(self, run: Run) -> dict[str, Any]:
        points, remarks = defaultdict[float, list[Objectives]](list), {}
        for search in run.searches.select_related("job"):
            budget = search.variation.get("budget", run.inputs.parsed.budget)
            points[budget] += search.points
            remarks[budget] = search.remark or search.job.error
        if len(points) < 2:
            return {}
        goals, by_budget = self.goals(run.inputs), sorted(points.items())
        series = [{"name": figure(budget), "points": found} for budget, found in by_budget if found]
        rows = [
            {
                "budget": budget,
                "best": [max(map(goal.of, found)) for goal in goals] if found else [],
                "remark": run.inputs.names.in_text(remarks[budget]),
            }
            for budget, found in by_budget
        ]
        return {"budgets": rows, "budget_fronts": {"axes": [goal.axis for goal in goals], "series": series}}

    def plan_details(self, plan: Plan) -> dict[str, Any]:
        try:
            chance = compare_with_chance(plan.inputs.parsed, [plan.lineup])
        except ProblemError:
            return {}
        names = [plan.inputs.names(contrast.objective) for contrast in chance.contrasts]
        candidates = plan.inputs.parsed.candidates
        scores = [[each.scores.get(c.objective, 0.0) for each in candidates] for c in chance.contrasts]
        radar = {
            "axes": names,
            "ranges": [[min(0, *column), max(column) or 1] for column in scores],
            "series": [
                {"name": _("This squad"), "values": [c.mean for c in chance.contrasts]},
                {"name": _("Random squads"), "values": [c.random_mean for c in chance.contrasts], "reference": True},
            ],
        }
        return {
            "contrasts": list(zip(names, chance.contrasts, strict=True)),
            "random_squads": SAMPLE,
            "chance_radar": radar if len(names) >= FEWEST_RADAR_AXES else None,
        }
