"""The best ways to change one member of a plan. Loads no solver."""

import heapq
from collections.abc import Sequence

import numpy as np

from optimizer.results import Swap, Team
from optimizer.seating.model import SLACK
from optimizer.skills.evaluation import Scorer
from optimizer.skills.problem import SkillsProblem


def best_swaps(
    problem: SkillsProblem, teams: Sequence[Team], seats: Sequence[tuple[int, str]], joiners: Sequence[str], most: int
) -> list[Swap]:
    """The replacements that come nearest the ideal and break no further minimum.

    Each of `joiners` is tried in each of `seats`, which are pairs of a team's index and a member.
    """
    scorer = Scorer(problem)
    now, offered = scorer.evaluate(teams), scorer.scores_of(joiners)
    swaps = []
    for team, leaving in seats:
        spec, figures = problem.teams[team], now.teams[team]
        lost = scorer.scores_of([leaving])
        values = np.array([[figures.depth.value], [figures.breadth.value]])
        after = values - scorer.merits(spec, lost) + scorer.merits(spec, offered)
        before_cost, after_cost = (
            scorer.weights[team] @ ((scorer.ideal[team, :, None] - each) / scorer.span[team, :, None]) ** 2
            for each in (values, after)
        )
        distances = np.sqrt(np.maximum(now.objectives["distance"] ** 2 - before_cost + after_cost, 0))
        for line in figures.skills:
            if line.minimum is not None and line.met:
                column = scorer.column[line.skill]
                distances[line.total - lost[0, column] + offered[:, column] < line.minimum - SLACK] = np.inf
        best = (index for index in np.argsort(distances, kind="stable")[:most] if np.isfinite(distances[index]))
        swaps += [Swap(team, leaving, joiners[index], {"distance": float(distances[index])}) for index in best]
    return heapq.nsmallest(most, swaps, key=lambda swap: swap.objectives["distance"])
