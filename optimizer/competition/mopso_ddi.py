"""MOPSO with dimension-by-dimension improvement: Algorithms 1 and 2 of Qu et al. 2024."""

import numpy as np

from optimizer.competition.population import crowding
from optimizer.competition.state import SearchState, solver
from optimizer.competition.swarm import Coefficients, Swarm
from optimizer.results import Outcome

# The paper gives no values.
COEFFICIENTS = Coefficients(inertia=0.4, own=2.0, social=2.0)
LEADING_SHARE = 0.2


@solver
def solve(state: SearchState) -> Outcome:
    swarm = Swarm(state, COEFFICIENTS)
    for _iteration in swarm.iterations():
        costs = state.front.costs()
        least_crowded = np.argsort(-crowding(costs, np.zeros(len(costs), int)), kind="stable")
        leaders = np.sort(least_crowded[: max(3, round(LEADING_SHARE * len(costs)))])
        # Each particle keeps to one stretch of the front, or it would be torn between unrelated plans.
        swarm.fly(state.front.seating(leaders[np.arange(swarm.size) * len(leaders) // swarm.size]), improve=True)
        swarm.remember_bests()
    return state.outcome()
