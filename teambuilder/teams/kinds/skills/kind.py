from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import optimizer
from optimizer import Team
from optimizer.results import Outcome
from optimizer.skills import quality
from optimizer.skills.advice import best_swaps
from optimizer.skills.evaluation import Aspect, Scorer, TeamFigures, evaluate
from optimizer.skills.obstacles import find_obstacle
from teambuilder.teams.kinds.base import MOST_PLANS, Choice, Found, Goal, Objectives
from teambuilder.teams.kinds.seating import SeatingKind
from teambuilder.teams.kinds.skills.forms import SkillsBuildForm
from teambuilder.teams.kinds.skills.freezing import freeze
from teambuilder.teams.models import Build, Inputs, Plan, Run

HEAT_LEVELS = 4
MOST_HISTORY_ROWS = 200


class SkillsKind(SeatingKind):
    key = "skills"
    title = gettext_lazy("Skill teams")
    purpose = gettext_lazy("The best people for the skills that each team needs, from a table or from courses.")
    form = SkillsBuildForm
    compared_by_default = ("auto", "ga", "aco", "nsga2")
    evaluate = staticmethod(evaluate)
    best_swaps = staticmethod(best_swaps)

    def freeze(self, build: Build, pins: dict[str, Any] | None = None) -> Inputs:
        return freeze(build, pins or {})

    def obstacle(self, inputs: Inputs) -> Outcome | None:
        return find_obstacle(inputs.parsed)

    def targets(self, inputs: Inputs) -> list[str]:
        return [team.id for team in inputs.parsed.teams]

    def goals(self, inputs: Inputs) -> list[Goal]:
        hint = _("0 would give every team the very best in each of its skills, and 1 the very worst. Lower is better.")
        return [Goal("distance", _("Distance from the ideal"), hint, 3, higher_is_better=False)]

    def choose(self, inputs: Inputs, plans: Sequence[optimizer.Plan]) -> list[Choice]:
        distinct = {tuple(frozenset(team.members) for team in plan.teams): plan for plan in plans}
        nearest = sorted(distinct.values(), key=lambda plan: plan.objectives["distance"])[:MOST_PLANS]
        return [Choice(plan, is_suggested=index == 0) for index, plan in enumerate(nearest)]

    def quality(self, inputs: Inputs, results: Sequence[Found]) -> list[Objectives]:
        return list(quality.compare(inputs.parsed, dict(enumerate(found.plans for found in results))).values())

    def quality_measures(self) -> list[Goal]:
        return [
            Goal("quality", _("Quality"), _("The least distance that any try reached, over this try’s. 1 is best."), 4),
            Goal(
                "hypervolume",
                _("Hypervolume"),
                _("The share of the range from worst to ideal that a try’s plans cover."),
                4,
            ),
        ]

    def why_no_swap(self) -> str:
        return _("In anyone’s place, they would take a team below one of its minimums.")

    def seat_figures(self, inputs: Inputs, teams: Sequence[Team]) -> tuple[list[str], list[list[list[Any]]]]:
        scorer = Scorer(inputs.parsed)
        pairs = zip(inputs.parsed.teams, teams, strict=True)
        return [_("Depth"), _("Breadth")], [
            scorer.merits(spec, scorer.scores_of(team.members)).T.tolist() for spec, team in pairs
        ]

    def follow_up(self, run: Run, asked: Mapping[str, Any]) -> tuple[str, dict[str, Any]]:
        return "sweep", run.inputs.problem

    def setup_details(self, build: Build, inputs: Inputs | None) -> dict[str, Any]:
        return {"teams": build.options.get("teams", []), "candidate_count": len(inputs.people) if inputs else None}

    def plotted(self, inputs: Inputs, plans: Sequence[Plan]) -> tuple[list[Goal], list[Objectives]]:
        scorer = Scorer(inputs.parsed)
        goals = [
            Goal("depth", _("Depth, % of the ideal"), digits=1),
            Goal("breadth", _("Breadth, % of the ideal"), digits=1),
        ]
        whole = Plan.objects.in_bulk([plan.pk for plan in plans])
        scored = (scorer.evaluate(whole[plan.pk].lineup) for plan in plans)
        points = [
            each.objectives
            | {goal.key: 100 * fmean(_share(getattr(team, goal.key)) for team in each.teams) for goal in goals}
            for each in scored
        ]
        return goals + self.goals(inputs), points

    def plan_details(self, plan: Plan) -> dict[str, Any]:
        scorer = Scorer(plan.inputs.parsed)
        highest = dict(zip(scorer.column, scorer.scores.max(axis=0).tolist(), strict=True))
        return {"team_figures": [(team, _heat_map(team, highest)) for team in scorer.evaluate(plan.lineup).teams]}

    def overview(self, run: Run) -> dict[str, Any]:
        history = run.details.get("history", [])
        history = history[: -1 : len(history) // MOST_HISTORY_ROWS + 1] + history[-1:]
        lines = {"distance": _("Best plan so far"), "bound": _("Proven limit")}
        series = [
            {"name": name, "points": points}
            for key, name in lines.items()
            if (points := [[entry["seconds"], entry[key]] for entry in history if entry[key] is not None])
        ]
        chart = {"x": Goal("", _("Seconds")).axis, "y": self.goals(run.inputs)[0].axis, "series": series}
        return {"history": history, "convergence": chart}

    def seat_details(self, plan: Plan, team: int, member: str) -> dict[str, Any]:
        figures = evaluate(plan.inputs.parsed, plan.lineup).teams[team]
        at = figures.members.index(member)
        return {
            "scores": sorted(
                ((line.skill, line.scores[at], line.total) for line in figures.skills), key=lambda row: -row[1]
            )
        }


def _share(aspect: Aspect) -> float:
    return aspect.value / aspect.ideal if aspect.ideal else 1.0


def _heat_map(team: TeamFigures, highest: dict[str, float]) -> list[dict[str, Any]]:
    """Each skill is shaded against the best that any candidate has in it, since skills have their own scales."""
    return [
        {
            "line": line,
            "cells": [
                (score, score and 1 + int((HEAT_LEVELS - 1e-9) * score / highest[line.skill])) for score in line.scores
            ],
        }
        for line in team.skills
    ]
