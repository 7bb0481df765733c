"""The groups model, as the pipeline uses it."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import optimizer
from optimizer import Team, pareto
from optimizer.groups.dealing import by_chance
from optimizer.groups.obstacles import find_obstacle
from optimizer.groups.problem import GroupsProblem
from optimizer.groups.scoring import PlanScore, Scorer
from optimizer.results import Outcome
from teambuilder.teams.kinds.parts import Choice, Found, Model, Objectives
from teambuilder.teams.models import Inputs, Plan
from teambuilder.teams.models.runs import PROBLEMS_KEPT_PARSED

PLANS_OFFERED = 7
# Keeps a ratio to a best value of zero finite. A tenth of a per cent is below what a teacher would notice.
NEGLIGIBLE = 0.001


def scorer_of(inputs: Inputs) -> Scorer:
    return _scorer(inputs, inputs.erasures)


@lru_cache(maxsize=PROBLEMS_KEPT_PARSED)
def _scorer(inputs: Inputs, erasures: int) -> Scorer:
    return Scorer(inputs.parsed_as(GroupsProblem))


def score_of(inputs: Inputs, teams: Sequence[Team]) -> PlanScore:
    return _score(scorer_of(inputs), tuple((team.target, tuple(team.members)) for team in teams))


# One page asks for the same plan's score several times.
@lru_cache(maxsize=1)
def _score(scorer: Scorer, teams: tuple[tuple[str, tuple[str, ...]], ...]) -> PlanScore:
    return scorer.plan(dict(teams))


class ClassModel(Model):
    people_key = "students"

    def obstacle(self, inputs: Inputs) -> Outcome | None:
        return find_obstacle(scorer_of(inputs))

    def targets(self, inputs: Inputs) -> list[str]:
        return list(scorer_of(inputs).specs)

    def people(self, inputs: Inputs) -> list[str]:
        return list(scorer_of(inputs).students)

    def score(self, inputs: Inputs, teams: Sequence[Team]) -> Objectives:
        return score_of(inputs, teams).objectives

    def is_valid(self, inputs: Inputs, teams: Sequence[Team]) -> bool:
        has_every_team = [team.target for team in teams] == self.targets(inputs)
        return has_every_team and not scorer_of(inputs).broken(score_of(inputs, teams))

    def choose(self, inputs: Inputs, plans: Sequence[optimizer.Plan]) -> list[Choice]:
        """A few plans from the front. The suggested one gives up least, in proportion, of the two best values."""
        front = [plans[index] for index in pareto.non_dominated([_as_point(plan.objectives) for plan in plans])]
        kept = [front[index] for index in pareto.thin([_as_point(plan.objectives) for plan in front], PLANS_OFFERED)]
        if len(kept) < 2:
            return [Choice(plan, is_suggested=True) for plan in kept]
        best = {"shortfall": kept[0].objectives["shortfall"], "worst": kept[-1].objectives["worst"]}
        losses = [sum(plan.objectives[key] / (value + NEGLIGIBLE) for key, value in best.items()) for plan in kept]
        ends = {0: [Plan.Landmark.BEST_OVERALL.value], len(kept) - 1: [Plan.Landmark.BEST_WORST_TEAM.value]}
        suggested = losses.index(min(losses))
        return [Choice(plan, ends.get(index, []), index == suggested) for index, plan in enumerate(kept)]

    def quality(self, inputs: Inputs, results: Sequence[Found]) -> list[Objectives]:
        return [{key: min(point[key] for point in found.points) for key in ("shortfall", "worst")} for found in results]

    def yardsticks(self, inputs: Inputs) -> dict[str, Any]:
        """How teams dealt at random do on average: the objectives, and the share of teams that meet each criterion."""
        scorer = scorer_of(inputs)
        if not scorer.problem.criteria:
            return {}
        objectives, meeting = by_chance(scorer)
        return {"random": {**objectives, "meeting": meeting}}


def _as_point(objectives: Objectives) -> Objectives:
    """The objectives as the tools for fronts want them: a `utility` to raise and a `spread` to lower."""
    return {"utility": -objectives["shortfall"], "spread": objectives["worst"]}
