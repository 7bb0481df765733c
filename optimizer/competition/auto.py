"""The default solver: the proven front where that is quick, else annealing, finished by an exact local search."""

from optimizer.competition.ranking import solve_by_ranking
from optimizer.competition.runs import Run, solver
from optimizer.results import Outcome


@solver
def solve(run: Run) -> Outcome:
    if not len(run.rules.free_seats):
        return Outcome(status="optimal", plans=run.front.plans())
    if ranked := solve_by_ranking(run):
        return ranked
    # A school's first builds are mostly ranked, and need not wait for these kernels to compile.
    with run.watch.search.preparing():
        from optimizer.competition.campaign import conduct
    return conduct(run)
