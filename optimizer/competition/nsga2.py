"""NSGA-II (Deb et al. 2002, doi:10.1109/4235.996017), with a gene for each seat."""

import numpy as np

from optimizer.arrays import Array
from optimizer.competition.population import Population, best_first
from optimizer.competition.state import SearchState, solver
from optimizer.results import Outcome
from optimizer.selection import tournament

CROSSOVER_RATE = 0.9
MUTATIONS = 1


@solver
def solve(state: SearchState) -> Outcome:
    population = Population(state)
    plans, costs, size = population.plans, population.costs, population.size
    order = best_first(costs)
    for _iteration in population.iterations():
        plans, costs = plans[order], costs[order]
        mothers, fathers = plans[tournament(size, (2, size), state.generator)]
        wanted = _crossed(state, mothers, fathers)
        population.mutate(wanted, MUTATIONS)
        children, child_costs = population.move_towards(mothers, wanted)
        plans, costs = np.concatenate([plans, children]), np.concatenate([costs, child_costs])
        order = best_first(costs)[:size]
    return state.outcome()


def _crossed(state: SearchState, mothers: Array, fathers: Array) -> Array:
    """Two-point crossover, which leaves most teams whole."""
    size, seats = mothers.shape
    start, stop = np.sort(state.generator.integers(seats + 1, size=(2, size, 1)), axis=0)
    genes = np.arange(seats)
    crossing = state.generator.random((size, 1)) < CROSSOVER_RATE
    return np.where(crossing & (start <= genes) & (genes < stop), fathers, mothers)
