"""The proven front of any size where teammates make no difference, as for one competition before anyone is rated.

Each student then has a utility of their own. No plan with a given best student beats the one that seats them and
those ranked next, so the front is among the windows of the ranking.
"""

import numpy as np

from optimizer import pareto
from optimizer.competition.evaluation import evaluate
from optimizer.competition.runs import Run
from optimizer.results import Outcome, Team


def solve_by_ranking(run: Run) -> Outcome | None:
    """None where there are several competitions, rules beyond exclusions, or differences in teamwork."""
    problem, pool = run.tables.problem, run.tables.pool(0)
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
    kept = [best[index] for index in pareto.thin([points[first] for first in best], run.front.capacity)]
    run.front.clear()
    for first in kept:
        run.keep(run.generator.permutation(pool[order[first : first + seats]]).astype(run.first_plan.dtype))
    return Outcome(status="optimal" if len(kept) == len(best) else "feasible", plans=run.front.plans())
