"""Scores any squad, whether or not it keeps the rules. Loads no solver."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from optimizer.messages import Ref
from optimizer.results import Team
from optimizer.seating.faults import Fault, members_by_target, seating_faults
from optimizer.seating.model import SLACK
from optimizer.squad import messages
from optimizer.squad.problem import Objective, SquadProblem


@dataclass(frozen=True)
class ObjectiveSum:
    """A squad's total in one objective, against its minimum. `mean` is over the members that the objective counts."""

    objective: str
    total: float
    mean: float
    minimum: float | None
    met: bool


@dataclass(frozen=True)
class Evaluation:
    """A squad's sums, cost and score, and what it breaks.

    `score` is what `exact` maximises: the mean of the objectives' means, by their weights.
    """

    objectives: dict[str, float]
    cost: float
    score: float
    sums: list[ObjectiveSum]
    broken: list[Fault]


def spending_limit(problem: SquadProblem) -> float:
    """The budget, with room for binary rounding: 0.1 + 0.2 is within a budget of 0.3."""
    return math.inf if problem.budget is None else problem.budget * (1 + 2e-15)


def seats_counted(problem: SquadProblem, objective: Objective) -> int:
    """How many of the squad's seats count towards the objective."""
    return sum(count for role, count in problem.roles.items() if objective.counts(role))


class Scorer:
    """A problem made ready for scoring. Keep one to evaluate many squads."""

    def __init__(self, problem: SquadProblem) -> None:
        self.problem = problem
        self.candidates = {candidate.id: candidate for candidate in problem.candidates}

    def evaluate(self, teams: Sequence[Team]) -> Evaluation:
        problem = self.problem
        members = members_by_target(teams, problem.roles, self.candidates)
        cost = math.fsum(self.candidates[key].cost for keys in members.values() for key in keys)
        sums = [self._sum(objective, members) for objective in problem.objectives]
        weights = [objective.weight for objective in problem.objectives]
        score = sum(weight * line.mean for weight, line in zip(weights, sums, strict=True)) / sum(weights)
        broken = seating_faults(members, problem.roles, problem.locked) + self._out_of_role(members)
        if cost > spending_limit(problem):
            broken.append(Fault("budget", messages.OVER_BUDGET(cost=cost, budget=problem.budget or 0.0)))
        broken += [_shortfall(line) for line in sums if not line.met]
        return Evaluation({line.objective: line.total for line in sums}, cost, score, sums, broken)

    def _sum(self, objective: Objective, members: dict[str, list[str]]) -> ObjectiveSum:
        counted = [key for role, keys in members.items() if objective.counts(role) for key in keys]
        # Only someone out of role can lack the score.
        total = math.fsum(self.candidates[key].scores.get(objective.id, 0.0) for key in counted)
        met = objective.minimum is None or total >= objective.minimum - 2 * SLACK
        return ObjectiveSum(objective.id, total, total / max(len(counted), 1), objective.minimum, met)

    def _out_of_role(self, members: dict[str, list[str]]) -> list[Fault]:
        return [
            Fault("role", messages.OUT_OF_ROLE(who=Ref.student(key), role=Ref.team(role)), role, key)
            for role, keys in members.items()
            for key in keys
            if role not in self.candidates[key].roles
        ]


def evaluate(problem: SquadProblem, teams: Sequence[Team]) -> Evaluation:
    """A squad's sums and cost, and what it breaks. An unknown id raises ProblemError."""
    return Scorer(problem).evaluate(teams)


def _shortfall(line: ObjectiveSum) -> Fault:
    message = messages.BELOW_MINIMUM(objective=Ref.field(line.objective), total=line.total, minimum=line.minimum or 0.0)
    return Fault("minimum", message, subject=line.objective)
