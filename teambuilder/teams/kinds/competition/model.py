"""The competition model, as the pipeline uses it."""

from collections import Counter
from collections.abc import Callable, Sequence
from statistics import fmean
from typing import Any

from django.utils.translation import pgettext

import optimizer
from optimizer import Problem, Result, Team, pareto
from optimizer.competition.evaluation import evaluate
from optimizer.competition.evening import evened
from optimizer.competition.obstacles import find_obstacle
from optimizer.competition.problem import CompetitionProblem
from optimizer.competition.rule_checks import broken_rules, overdrawn
from optimizer.effort import solve_with_effort
from optimizer.results import Outcome
from teambuilder.teams.forms import cap_on
from teambuilder.teams.kinds.competition import widening
from teambuilder.teams.kinds.competition.started import name_label
from teambuilder.teams.kinds.parts import MOST_PLANS, Choice, Found, Model, Objectives
from teambuilder.teams.models import Inputs

YARDSTICK_SOLVERS = ("random", "fctpa")
YARDSTICK_DRAWS = 5
YARDSTICK_SECONDS = 1


def problem_of(inputs: Inputs) -> CompetitionProblem:
    return inputs.parsed_as(CompetitionProblem)


class CompetitionModel(Model):
    people_key = "students"

    def obstacle(self, inputs: Inputs) -> Outcome | None:
        return find_obstacle(problem_of(inputs))

    def targets(self, inputs: Inputs) -> list[str]:
        return [competition.id for competition in problem_of(inputs).competitions for _size in competition.teams]

    def people(self, inputs: Inputs) -> list[str]:
        return [student.id for student in problem_of(inputs).students]

    def choose(self, inputs: Inputs, plans: Sequence[optimizer.Plan]) -> list[Choice]:
        front = [plans[index] for index in pareto.non_dominated(plans)]
        kept = [front[index] for index in pareto.thin(front, MOST_PLANS)]
        marks = pareto.landmarks(kept)
        return [
            Choice(plan, [name for name, at in marks.items() if at == index], index == marks["balanced"])
            for index, plan in enumerate(kept)
        ]

    def quality(self, inputs: Inputs, results: Sequence[Found]) -> list[Objectives]:
        return pareto.compare_fronts([found.points for found in results])

    def score(self, inputs: Inputs, teams: Sequence[Team]) -> Objectives:
        evaluation = evaluate(problem_of(inputs), teams)
        return {"utility": evaluation.utility, "spread": evaluation.spread}

    def search(self, inputs: Inputs, solve: Callable[[Problem], Result], cancelled: Callable[[], bool]) -> Result:
        if inputs.facts.get(widening.SETTING):
            return widening.search_widely(inputs, solve, cancelled)
        return solve(inputs.parsed)

    def polished(self, inputs: Inputs, plan: optimizer.Plan) -> optimizer.Plan:
        problem = problem_of(inputs)
        return evened(widening.no_narrower_than(plan, problem) if inputs.facts.get(widening.SETTING) else problem, plan)

    def yardsticks(self, inputs: Inputs) -> dict[str, Any]:
        """What picking by chance, or among the top students, gives under the same rules."""
        means = {}
        for solver in YARDSTICK_SOLVERS:
            plans = []
            for seed in range(YARDSTICK_DRAWS):
                drawn = solve_with_effort(
                    problem_of(inputs), solver, work=YARDSTICK_SECONDS, cap=cap_on(YARDSTICK_SECONDS), seed=seed
                )
                if not drawn.plans:
                    break
                plans.append(drawn.plans[0])
            if plans:
                means[solver] = {key: fmean(plan.objectives[key] for plan in plans) for key in ("utility", "spread")}
                means[solver]["participants"] = fmean(len({m for t in plan.teams for m in t.members}) for plan in plans)
        return {"yardsticks": means} | widening.without_the_setting(inputs)

    def rivals_for_a_seat(self, teams: Sequence[Team], team: int) -> list[Team]:
        return [rival for rival in teams if rival.target == teams[team].target]

    def team_names(self, inputs: Inputs, teams: Sequence[Team]) -> list[tuple[str, str]]:
        seen: Counter[str] = Counter()
        names = []
        for team in teams:
            own_name = inputs.labels.get(name_label(team.target, seen[team.target]))
            seen[team.target] += 1
            names.append(
                (inputs.names(team.target), own_name or pgettext("competition", "Team %d") % seen[team.target])
            )
        return names

    def is_valid(self, inputs: Inputs, teams: Sequence[Team]) -> bool:
        problem = problem_of(inputs)
        wanted = [(competition.id, size) for competition in problem.competitions for size in competition.teams]
        seats = [(team.target, member) for team in teams for member in team.members]
        fills_seats = [(team.target, len(team.members)) for team in teams] == wanted and len(set(seats)) == len(seats)
        return fills_seats and not broken_rules(problem, teams) and not overdrawn(problem, teams)
