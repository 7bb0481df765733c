"""The particle swarm under `mopso-ddi`, `mopso` and `ss-mopso`.

A dimension is a seat, and its value is a student's place in the problem's list.
"""

from typing import NamedTuple

import numpy as np

from optimizer.competition.kernels.layout import Array
from optimizer.competition.population import Population, dominates
from optimizer.competition.runs import Run

TURBULENT_SEATS = 2


class Pulls(NamedTuple):
    """w, c1 and c2 of eq. 23 in Qu et al. 2024."""

    inertia: float
    own: float
    social: float


class Swarm(Population):
    def __init__(self, run: Run, pulls: Pulls) -> None:
        super().__init__(run)
        self.pulls = pulls
        self.top_speed = len(run.tables.students)
        self.velocities = run.generator.uniform(-self.top_speed, self.top_speed, self.plans.shape)
        self.best_plans, self.best_costs = self.plans.copy(), self.costs.copy()

    def fly(self, leaders: Array, improve: bool = False) -> None:
        """Eq. 23, then the nearest of the three students in it: the particle's, its best's and its leader's.

        The students who happen to be listed between those have nothing in common with them. Turbulence brings
        in new ones instead.
        """
        own, social = self.run.generator.random((2, *self.plans.shape))
        to_best, to_leader = self.best_plans - self.plans, leaders - self.plans
        self.velocities *= self.pulls.inertia
        self.velocities += self.pulls.own * own * to_best + self.pulls.social * social * to_leader
        self.velocities.clip(-self.top_speed, self.top_speed, out=self.velocities)
        steps = np.where(np.abs(to_leader - self.velocities) <= np.abs(to_best - self.velocities), to_leader, to_best)
        wishes = self.plans + steps * (np.abs(steps - self.velocities) <= np.abs(self.velocities))
        self.mutate(wishes, TURBULENT_SEATS)
        self.plans, self.costs = self.develop(self.plans, wishes, leaders if improve else None)

    def remember_bests(self) -> None:
        """A position replaces the particle's best if it dominates it, and on even odds if neither dominates."""
        lucky = self.run.generator.random(self.size) < 0.5
        better = dominates(self.costs, self.best_costs) | (lucky & ~dominates(self.best_costs, self.costs))
        self.best_plans[better], self.best_costs[better] = self.plans[better], self.costs[better]
