"""NSGA-II (Deb et al. 2002, doi:10.1109/4235.996017), with a gene for each seat."""

import numpy as np

from optimizer.competition.kernels.layout import Array
from optimizer.competition.population import Population, best_first
from optimizer.competition.runs import Run, solver
from optimizer.results import Outcome

CROSSOVER_RATE = 0.9
MUTATIONS = 1


@solver
def solve(run: Run) -> Outcome:
    population = Population(run)
    plans, costs, size = population.plans, population.costs, population.size
    order = best_first(costs)
    for _iteration in population.iterations():
        plans, costs = plans[order], costs[order]
        # With the best first, the lower of two places wins a binary tournament.
        mothers, fathers = plans[run.generator.integers(size, size=(2, 2, size)).min(axis=0)]
        wishes = _crossed(run, mothers, fathers)
        population.mutate(wishes, MUTATIONS)
        children, child_costs = population.develop(mothers, wishes)
        plans, costs = np.concatenate([plans, children]), np.concatenate([costs, child_costs])
        order = best_first(costs)[:size]
    return run.outcome()


def _crossed(run: Run, mothers: Array, fathers: Array) -> Array:
    """Two-point crossover, which leaves most teams whole."""
    size, seats = mothers.shape
    start, stop = np.sort(run.generator.integers(seats + 1, size=(2, size, 1)), axis=0)
    genes = np.arange(seats)
    crossing = run.generator.random((size, 1)) < CROSSOVER_RATE
    return np.where(crossing & (start <= genes) & (genes < stop), fathers, mothers)
