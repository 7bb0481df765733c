"""Self-organised speciation MOPSO (Qu et al. 2020, doi:10.1016/j.asoc.2019.105886)."""

import numpy as np

from optimizer.arrays import Array
from optimizer.competition.population import best_first, dominates
from optimizer.competition.state import SearchState, solver
from optimizer.competition.swarm import Coefficients, Swarm
from optimizer.results import Outcome

COEFFICIENTS = Coefficients(inertia=0.7298, own=2.05, social=2.05)
MEMORY = 5
# The paper's fixed radius suits two or three dimensions. Ours takes in this share of the swarm around its best.
RADIUS_QUANTILE = 0.25
MOST_SPECIES = 40


@solver
def solve(state: SearchState) -> Outcome:
    swarm = Swarm(state, COEFFICIENTS)
    memory = _Memory(swarm)
    for _iteration in swarm.iterations():
        swarm.fly(swarm.plans[_species_seeds(swarm.plans, best_first(swarm.costs))])
        memory.update()
    return state.outcome()


def _species_seeds(plans: Array, unclaimed: Array) -> Array:
    """The best particle not yet in a species founds one, which claims all the unclaimed within the radius."""
    positions, seeds = plans.astype(float), np.arange(len(plans))
    lengths = (positions**2).sum(axis=1)
    radius = None
    for _species in range(MOST_SPECIES):
        if not len(unclaimed):
            break
        seed = unclaimed[0]
        distances = (lengths - 2 * (positions @ positions[seed]) + lengths[seed])[unclaimed]
        if radius is None:
            radius = np.sort(distances)[int(RADIUS_QUANTILE * len(distances))]
        seeds[unclaimed] = seed
        unclaimed = unclaimed[distances > radius]
    return seeds


class _Memory:
    """Each particle's own archive. Its best is the member that none dominates and that lies furthest from the rest."""

    def __init__(self, swarm: Swarm) -> None:
        self.swarm = swarm
        self.plans = np.repeat(swarm.plans[:, None], MEMORY + 1, axis=1)
        self.costs = np.repeat(swarm.costs[:, None], MEMORY + 1, axis=1)
        self.worst = np.zeros(swarm.size, int)

    def update(self) -> None:
        swarm, particles = self.swarm, np.arange(self.swarm.size)
        self.plans[particles, self.worst], self.costs[particles, self.worst] = swarm.plans, swarm.costs
        beaten_by = dominates(self.costs[:, None], self.costs[:, :, None]).sum(axis=2)
        scaled = self.costs / np.maximum(np.ptp(self.costs, axis=1, keepdims=True), 1e-12)
        gaps = np.sort(np.abs(scaled[:, None] - scaled[:, :, None]).sum(axis=3), axis=2)[:, :, 1]
        order = np.lexsort((-gaps, beaten_by), axis=1)
        self.worst = order[:, -1]
        swarm.best_plans = self.plans[particles, order[:, 0]]
