"""The squad model, as the pipeline uses it."""

from collections.abc import Sequence

import optimizer
from optimizer import Team
from optimizer.results import Outcome, Swap
from optimizer.squad import quality
from optimizer.squad.advice import best_swaps, varied_squads
from optimizer.squad.evaluation import Evaluation, evaluate
from optimizer.squad.obstacles import find_obstacle
from optimizer.squad.problem import SquadProblem
from teambuilder.teams.kinds.parts import MOST_PLANS, Choice, Found, Objectives
from teambuilder.teams.kinds.seating import SeatingModel
from teambuilder.teams.models import Inputs


def problem_of(inputs: Inputs) -> SquadProblem:
    return inputs.parsed_as(SquadProblem)


class SquadModel(SeatingModel):
    def obstacle(self, inputs: Inputs) -> Outcome | None:
        return find_obstacle(problem_of(inputs))

    def targets(self, inputs: Inputs) -> list[str]:
        return list(problem_of(inputs).roles)

    def choose(self, inputs: Inputs, plans: Sequence[optimizer.Plan]) -> list[Choice]:
        return [
            Choice(plan, is_suggested=index == 0)
            for index, plan in enumerate(varied_squads(problem_of(inputs), plans, MOST_PLANS))
        ]

    def quality(self, inputs: Inputs, results: Sequence[Found]) -> list[Objectives]:
        fronts = ([optimizer.Plan(objectives=point, teams=[]) for point in found.points] for found in results)
        return list(quality.compare(problem_of(inputs), dict(enumerate(fronts))).values())

    def people(self, inputs: Inputs) -> list[str]:
        return [candidate.id for candidate in problem_of(inputs).candidates]

    def evaluate(self, inputs: Inputs, teams: Sequence[Team]) -> Evaluation:
        return evaluate(problem_of(inputs), teams)

    def best_swaps(
        self, inputs: Inputs, teams: Sequence[Team], seats: list[tuple[int, str]], joining: list[str], most: int
    ) -> list[Swap]:
        return best_swaps(problem_of(inputs), teams, seats, joining, most)
