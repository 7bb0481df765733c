"""A skills plan's depth and breadth, for pages."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

from django.utils.translation import gettext as _

from optimizer import Team
from optimizer.skills.evaluation import Aspect, Scorer, TeamFigures, evaluate
from optimizer.skills.problem import SkillsProblem
from teambuilder.teams.kinds.parts import Goal, Objectives, PlanFigures, Presenter, SeatFigures
from teambuilder.teams.kinds.skills.model import problem_of
from teambuilder.teams.models import Build, Inputs, Plan, Run
from teambuilder.teams.people import not_taking_part

HEAT_LEVELS = 4
MOST_HISTORY_ROWS = 200
# Further digits are rounding noise, to which the chart would stretch its axis.
CHART_DIGITS = 6


class SkillsPresenter(Presenter):
    seat_digits = 1

    def goals(self, inputs: Inputs) -> list[Goal]:
        hint = _("0 would give every team the very best in each of its skills, and 1 the very worst. Lower is better.")
        return [Goal("distance", _("Distance from the ideal"), hint, 3, higher_is_better=False)]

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

    def setup_details(self, build: Build, inputs: Inputs | None) -> dict[str, Any]:
        return {
            "not_taking_part": not_taking_part(build) if inputs and not build.table_id else [],
            "teams": build.options.get("teams", []),
            "levels": problem_of(inputs).levels if inputs else None,
            "candidate_count": len(problem_of(inputs).candidates) if inputs else None,
        }

    def plotted(self, inputs: Inputs, plans: Sequence[Plan]) -> tuple[list[Goal], list[Objectives]]:
        scorer = Scorer(problem_of(inputs))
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
        scorer = Scorer(problem_of(plan.inputs))
        highest = dict(zip(scorer.column, scorer.scores.max(axis=0).tolist(), strict=True))
        levels = scorer.problem.levels or {}
        return {
            "team_figures": [(team, _heat_map(team, highest, levels)) for team in scorer.evaluate(plan.lineup).teams],
            "has_levels": bool(levels),
            "breadth_meaning": _breadth_meaning(scorer.problem),
        }

    def overview(self, run: Run) -> dict[str, Any]:
        history = run.details.get("history", [])
        history = history[: -1 : len(history) // MOST_HISTORY_ROWS + 1] + history[-1:]
        lines = {"distance": _("Best plan so far"), "bound": _("Proven limit")}
        series = [
            {"name": name, "points": points}
            for key, name in lines.items()
            if (
                points := [
                    [entry["seconds"], round(entry[key], CHART_DIGITS)] for entry in history if entry[key] is not None
                ]
            )
        ]
        chart = {"x": Goal("", _("Seconds")).axis, "y": self.goals(run.inputs)[0].axis, "series": series}
        return {"history": history, "convergence": chart}

    def seat_details(self, plan: Plan, team: int, member: str) -> dict[str, Any]:
        figures = evaluate(problem_of(plan.inputs), plan.lineup).teams[team]
        at = figures.members.index(member)
        return {
            "scores": sorted(
                ((line.skill, line.scores[at], line.total) for line in figures.skills), key=lambda row: -row[1]
            )
        }

    def figures(self, inputs: Inputs, teams: Sequence[Team]) -> PlanFigures:
        problem = problem_of(inputs)
        scorer = Scorer(problem)
        merits = (
            scorer.merits(spec, scorer.scores_of(team.members)) for spec, team in zip(problem.teams, teams, strict=True)
        )
        seats = [[SeatFigures([depth, breadth], depth) for depth, breadth in team.T.tolist()] for team in merits]
        return PlanFigures.totalled([_("Depth"), _("Breadth")], seats, _("Depth"), self.seat_digits)


def _breadth_meaning(problem: SkillsProblem) -> str:
    if not problem.levels:
        return _("The same sum with each score counted as 1 at most.")
    if len(problem.levels) < len(problem.skills):
        return _("1 for each score that reaches its skill’s level. Without a level, a score counts as 1 at most.")
    return _("1 for each score that reaches its skill’s level.")


def _share(aspect: Aspect) -> float:
    return aspect.value / aspect.ideal if aspect.ideal else 1.0


def _heat(score: float, highest: float) -> int:
    """A shade from 1 to HEAT_LEVELS, or 0 for no score."""
    return min(HEAT_LEVELS, 1 + int(HEAT_LEVELS * score / highest)) if score else 0


def _heat_map(team: TeamFigures, highest: dict[str, float], levels: dict[str, float]) -> list[dict[str, Any]]:
    """Each skill is shaded against the best that any candidate has in it, since skills have their own scales."""
    return [
        {
            "line": line,
            "level": levels.get(line.skill),
            "have": sum(score >= levels.get(line.skill, 1) for score in line.scores),
            "cells": [(score, _heat(score, highest[line.skill])) for score in line.scores],
        }
        for line in team.skills
    ]
