"""The particle swarm under `mopso-ddi`, `mopso` and `ss-mopso`.

A dimension is a seat, and its value is a student's place in the problem's list.
"""

from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array
from optimizer.competition.population import Population, dominates
from optimizer.competition.state import SearchState

TURBULENT_SEATS = 2


class Coefficients(NamedTuple):
    """The inertia and the two pulls on a particle: w, c1 and c2 of eq. 23 in Qu et al. 2024."""

    inertia: float
    own: float
    social: float


class Swarm(Population):
    """A population whose plans are particles, each with a velocity and a best plan of its own."""

    def __init__(self, state: SearchState, coefficients: Coefficients) -> None:
        super().__init__(state)
        self.coefficients = coefficients
        self.top_speed = len(state.tables.students)
        self.velocities = state.generator.uniform(-self.top_speed, self.top_speed, self.plans.shape)
        self.best_plans, self.best_costs = self.plans.copy(), self.costs.copy()

    def fly(self, leaders: Array, improve: bool = False) -> None:
        """Moves every particle by eq. 23, to the nearest of three students: its own, its best's and its leader's.

        The students who happen to be listed between those have nothing in common with them. Turbulence brings in new
        ones instead.
        """
        own, social = self.state.generator.random((2, *self.plans.shape))
        to_best, to_leader = self.best_plans - self.plans, leaders - self.plans
        self.velocities *= self.coefficients.inertia
        self.velocities += self.coefficients.own * own * to_best + self.coefficients.social * social * to_leader
        self.velocities.clip(-self.top_speed, self.top_speed, out=self.velocities)
        steps = np.where(np.abs(to_leader - self.velocities) <= np.abs(to_best - self.velocities), to_leader, to_best)
        wanted = self.plans + steps * (np.abs(steps - self.velocities) <= np.abs(self.velocities))
        self.mutate(wanted, TURBULENT_SEATS)
        self.plans, self.costs = self.move_towards(self.plans, wanted, leaders if improve else None)

    def remember_bests(self) -> None:
        """A position replaces the particle's best if it dominates it, and on even odds if neither dominates."""
        wins_toss = self.state.generator.random(self.size) < 0.5
        better = dominates(self.costs, self.best_costs) | (wins_toss & ~dominates(self.best_costs, self.costs))
        self.best_plans[better], self.best_costs[better] = self.plans[better], self.costs[better]
