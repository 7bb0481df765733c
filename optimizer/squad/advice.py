"""Choosing among squads, and the best ways to change one member. Loads no solver."""

import heapq
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from optimizer.results import Plan, Swap, Team
from optimizer.seating.model import SLACK
from optimizer.selection import front_of
from optimizer.squad.evaluation import Scorer, seats_counted, spending_limit
from optimizer.squad.problem import SquadProblem


def score_of(problem: SquadProblem) -> Callable[[Mapping[str, float]], float]:
    """A function that gives a squad's sums the score by which `exact` ranks them."""
    weights = {goal.id: goal.weight / seats_counted(problem, goal) for goal in problem.objectives}
    return lambda sums: sum(weight * sums[goal] for goal, weight in weights.items())


def varied_squads(problem: SquadProblem, plans: Sequence[Plan], most: int) -> list[Plan]:
    """Unbeaten squads, best score first: the best overall, the best at each objective, then the most unlike those."""
    if not plans:
        return []
    score = score_of(problem)
    ranked = sorted(plans, key=lambda plan: -score(plan.objectives))
    sums = np.array([[plan.objectives[goal.id] for goal in problem.objectives] for plan in ranked])
    unbeaten = front_of(sums)
    points = sums[unbeaten] / np.maximum(np.ptp(sums, axis=0), SLACK)
    chosen = list(dict.fromkeys([0, *points.argmax(axis=0).tolist()]))[:most]
    while len(chosen) < min(most, len(points)):
        chosen.append(int(np.linalg.norm(points[:, None] - points[chosen], axis=2).min(axis=1).argmax()))
    return [ranked[index] for index in unbeaten[sorted(set(chosen))]]


def best_swaps(
    problem: SquadProblem, teams: Sequence[Team], seats: Sequence[tuple[int, str]], joiners: Sequence[str], most: int
) -> list[Swap]:
    """The replacements with the best score that fit the role and the budget, and break no further minimum.

    Each of `joiners` is tried in each of `seats`, which are pairs of a team's index and a member.
    """
    scorer = Scorer(problem)
    now = scorer.evaluate(teams)
    floors = {line.objective: line.minimum - SLACK for line in now.sums if line.minimum is not None and line.met}
    room = max(0.0, spending_limit(problem) - now.cost)

    def swaps() -> Iterator[Swap]:
        for team, key in seats:
            role, leaving = teams[team].target, scorer.candidates[key]
            counted = [goal.id for goal in problem.objectives if goal.counts(role)]
            for joining in map(scorer.candidates.__getitem__, joiners):
                if role in joining.roles and joining.cost - leaving.cost <= room:
                    sums = dict(now.objectives)
                    for goal in counted:
                        sums[goal] += joining.scores[goal] - leaving.scores.get(goal, 0.0)
                    if all(sums[goal] >= floor for goal, floor in floors.items()):
                        yield Swap(team, key, joining.id, sums)

    score = score_of(problem)
    return heapq.nlargest(most, swaps(), key=lambda swap: score(swap.objectives))
