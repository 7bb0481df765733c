"""A squad's goals, cost and budgets, for pages."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from optimizer import ProblemError, Team
from optimizer.messages import figure
from optimizer.squad.chance import SAMPLE, compare_with_chance
from optimizer.squad.evaluation import Scorer, evaluate, seats_counted
from teambuilder.teams.kinds.parts import Goal, Objectives, PlanFigures, Presenter, SeatFigures
from teambuilder.teams.kinds.squad.model import problem_of
from teambuilder.teams.kinds.squad.weights import WeightsForm
from teambuilder.teams.models import Build, Inputs, Plan, Run

FEWEST_RADAR_AXES = 3


class SquadPresenter(Presenter):
    seat_digits = 1

    def goals(self, inputs: Inputs) -> list[Goal]:
        problem, goals = problem_of(inputs), []
        for goal in problem.objectives:
            seats = seats_counted(problem, goal)
            hint = (
                _("Mean over: %s") % inputs.names.listed(list(goal.roles)) if goal.roles else _("Mean over all members")
            )
            goals.append(Goal(goal.id, inputs.names(goal.id), hint, digits=1, per=seats))
        return goals

    def shown(self, plan: Plan, objectives: Objectives | None = None) -> Objectives:
        """The objectives, rescaled for an edited squad that has more or fewer members than were asked for."""
        sums, problem = super().shown(plan, objectives), problem_of(plan.inputs)
        if not plan.origin_id:
            return sums
        members = {g.id: sum(len(t["members"]) for t in plan.teams if g.counts(t["for"])) for g in problem.objectives}
        return {g.id: sums[g.id] * seats_counted(problem, g) / max(1, members[g.id]) for g in problem.objectives}

    def further_figures(self, plan: Plan) -> list[tuple[Goal, float]]:
        budget = problem_of(plan.inputs).budget
        hint = "" if budget is None else _("Of a budget of %s") % figure(budget)
        return [
            (Goal("cost", _("Cost"), hint, higher_is_better=False), evaluate(problem_of(plan.inputs), plan.lineup).cost)
        ]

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

    def setup_details(self, build: Build, inputs: Inputs | None) -> dict[str, Any]:
        if inputs is None:
            return {}
        problem = inputs.problem
        return {
            "budget": problem["budget"],
            "candidate_count": len(problem_of(inputs).candidates),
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
            budget = search.variation.get("budget", problem_of(run.inputs).budget)
            points[budget] += search.points
            remarks[budget] = run.inputs.names.word(search.remark) or search.job.error
        if len(points) < 2:
            return {}
        goals, by_budget = self.goals(run.inputs), sorted(points.items())
        series = [{"name": figure(budget), "points": found} for budget, found in by_budget if found]
        rows = [
            {
                "budget": budget,
                "best": [max(map(goal.of, found)) for goal in goals] if found else [],
                "remark": remarks[budget],
            }
            for budget, found in by_budget
        ]
        return {"budgets": rows, "budget_fronts": {"axes": [goal.axis for goal in goals], "series": series}}

    def plan_details(self, plan: Plan) -> dict[str, Any]:
        try:
            chance = compare_with_chance(problem_of(plan.inputs), [plan.lineup])
        except ProblemError:
            return {}
        names = [plan.inputs.names(contrast.objective) for contrast in chance.contrasts]
        candidates = problem_of(plan.inputs).candidates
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

    def figures(self, inputs: Inputs, teams: Sequence[Team]) -> PlanFigures:
        problem = problem_of(inputs)
        candidates, goals = Scorer(problem).candidates, problem.objectives

        def seat(key: str, role: str) -> SeatFigures:
            cost, scores = candidates[key].cost, candidates[key].scores
            return SeatFigures([cost, *(scores.get(goal.id) if goal.counts(role) else None for goal in goals)], cost)

        seats = [[seat(key, team.target) for key in team.members] for team in teams]
        headings = [_("Cost"), *(inputs.names(goal.id) for goal in goals)]
        return PlanFigures.totalled(headings, seats, _("Cost"), self.seat_digits)
