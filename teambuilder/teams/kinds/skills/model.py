"""The skills model, as the pipeline uses it."""

from collections.abc import Sequence

import optimizer
from optimizer import Team
from optimizer.results import Outcome, Swap
from optimizer.skills import quality
from optimizer.skills.advice import best_swaps
from optimizer.skills.evaluation import Evaluation, evaluate
from optimizer.skills.obstacles import find_obstacle
from optimizer.skills.problem import SkillsProblem
from teambuilder.teams.kinds.parts import MOST_PLANS, Choice, Found, Objectives
from teambuilder.teams.kinds.seating import SeatingModel
from teambuilder.teams.models import Inputs


def problem_of(inputs: Inputs) -> SkillsProblem:
    return inputs.parsed_as(SkillsProblem)


class SkillsModel(SeatingModel):
    def obstacle(self, inputs: Inputs) -> Outcome | None:
        return find_obstacle(problem_of(inputs))

    def targets(self, inputs: Inputs) -> list[str]:
        return [team.id for team in problem_of(inputs).teams]

    def choose(self, inputs: Inputs, plans: Sequence[optimizer.Plan]) -> list[Choice]:
        distinct = {tuple(frozenset(team.members) for team in plan.teams): plan for plan in plans}
        nearest = sorted(distinct.values(), key=lambda plan: plan.objectives["distance"])[:MOST_PLANS]
        return [Choice(plan, is_suggested=index == 0) for index, plan in enumerate(nearest)]

    def quality(self, inputs: Inputs, results: Sequence[Found]) -> list[Objectives]:
        return list(quality.compare(problem_of(inputs), dict(enumerate(found.plans for found in results))).values())

    def people(self, inputs: Inputs) -> list[str]:
        return [candidate.id for candidate in problem_of(inputs).candidates]

    def evaluate(self, inputs: Inputs, teams: Sequence[Team]) -> Evaluation:
        return evaluate(problem_of(inputs), teams)

    def best_swaps(
        self, inputs: Inputs, teams: Sequence[Team], seats: list[tuple[int, str]], joining: list[str], most: int
    ) -> list[Swap]:
        return best_swaps(problem_of(inputs), teams, seats, joining, most)
