"""MOPSO (Coello Coello and Lechuga 2002, doi:10.1109/CEC.2002.1004388)."""

import numpy as np

from optimizer.arrays import Array
from optimizer.competition.state import SearchState, solver
from optimizer.competition.swarm import Coefficients, Swarm
from optimizer.results import Outcome

COEFFICIENTS = Coefficients(inertia=0.4, own=1.0, social=1.0)
GRID_DIVISIONS = 30


@solver
def solve(state: SearchState) -> Outcome:
    swarm = Swarm(state, COEFFICIENTS)
    for _iteration in swarm.iterations():
        odds = _leader_odds(state.front.costs())
        swarm.fly(state.front.seating(state.generator.choice(len(odds), swarm.size, p=odds)))
        swarm.remember_bests()
    return state.outcome()


def _leader_odds(costs: Array) -> Array:
    """A grid cell is drawn in inverse proportion to the plans in it, and then any one of those."""
    scaled = (costs - costs.min(axis=0)) / np.maximum(np.ptp(costs, axis=0), 1e-12)
    cells = np.minimum((scaled * GRID_DIVISIONS).astype(int), GRID_DIVISIONS - 1) @ [GRID_DIVISIONS, 1]
    odds = 1 / np.bincount(cells)[cells] ** 2
    return odds / odds.sum()
