"""The default solver: the proven front where that is quick, else annealing, finished by an exact local search."""

from optimizer.competition.ranking import solve_by_ranking
from optimizer.competition.state import SearchState, solver
from optimizer.results import Outcome


@solver
def solve(state: SearchState) -> Outcome:
    if not len(state.rules.free_seats):
        return Outcome(status="optimal", plans=state.front.plans())
    if ranked := solve_by_ranking(state):
        return ranked
    # A school's first builds are mostly ranked, and need not wait for these kernels to compile.
    with state.watch.search.preparing():
        from optimizer.competition.annealing import anneal_front
    return anneal_front(state)
