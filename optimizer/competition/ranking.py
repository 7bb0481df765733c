"""The proven front of any size where teammates make no difference, as for one competition before anyone is rated.

Each student then has a utility of their own. No plan with a given best student beats the one that seats them and
those ranked next, so the front is among the windows of the ranking.
"""

import numpy as np

from optimizer import pareto
from optimizer.competition.evaluation import evaluate
from optimizer.competition.state import SearchState
from optimizer.results import Outcome, Team


def solve_by_ranking(state: SearchState) -> Outcome | None:
    """The front, from the ranking. None with several competitions, rules beyond exclusions, or unequal teamwork."""
    problem, pool = state.tables.problem, state.tables.pool(0)
    students = [problem.students[index] for index in pool]
    if len(problem.competitions) > 1 or not all(rule.only_bars for rule in problem.rules):
        return None
    if len({(student.leadership, student.cooperation) for student in students}) > 1:
        return None
    everyone = Team(target=problem.competitions[0].id, members=[student.id for student in students])
    utilities = np.array([seat.utility for seat in evaluate(problem, [everyone]).seats[0]])
    order, seats = np.argsort(-utilities, kind="stable"), problem.seats
    ranked = utilities[order]
    # Measured from the best, so that windows of equal students tie exactly and the first of them wins.
    sums = np.concatenate([[0.0], (ranked - ranked[0]).cumsum()])
    points = [
        {"utility": sums[first + seats] - sums[first], "spread": ranked[first] - ranked[first + seats - 1]}
        for first in range(len(ranked) - seats + 1)
    ]
    best = pareto.non_dominated(points)
    kept = [best[index] for index in pareto.thin([points[first] for first in best], state.front.capacity)]
    state.front.clear()
    for first in kept:
        state.keep(state.generator.permutation(pool[order[first : first + seats]]).astype(state.first_plan.dtype))
    return Outcome(status="optimal" if len(kept) == len(best) else "feasible", plans=state.front.plans())
