"""The particle swarm under `mopso-ddi`, `mopso` and `ss-mopso`.

A dimension is a seat, and its value is a student's place in the problem's list.
"""

from typing import NamedTuple

import numpy as np

from optimizer.competition.kernels.layout import Array
from optimizer.competition.population import Population, dominates
from optimizer.competition.runs import Run


class Pulls(NamedTuple):
    """w, c1 and c2 of eq. 23 in Qu et al. 2024."""

    inertia: float
    own: float
    social: float


class Swarm(Population):
    def __init__(self, run: Run, pulls: Pulls) -> None:
        super().__init__(run)
        self.pulls = pulls
        self.last_student = len(run.tables.students) - 1
        self.top_speed = max(1.0, self.last_student / 2)
        self.velocities = run.generator.uniform(-self.top_speed, self.top_speed, self.plans.shape)
        self.best_plans, self.best_costs = self.plans.copy(), self.costs.copy()
        self._competitions = run.tables.seats["competition"]
        self._nearest = np.array([self._nearest_in_pool(index) for index in range(len(run.tables.competition_index))])

    def fly(self, leaders: Array, improve: bool = False) -> None:
        """Moves each particle, to the nearest student who may take each seat."""
        own, social = self.run.generator.random((2, *self.plans.shape))
        self.velocities *= self.pulls.inertia
        self.velocities += self.pulls.own * own * (self.best_plans - self.plans)
        self.velocities += self.pulls.social * social * (leaders - self.plans)
        self.velocities.clip(-self.top_speed, self.top_speed, out=self.velocities)
        positions = np.rint(self.plans + self.velocities).astype(int)
        outside = (positions < 0) | (positions > self.last_student)
        self.velocities[outside] *= -1
        wishes = self._nearest[self._competitions, positions.clip(0, self.last_student)]
        self.plans, self.costs = self.develop(self.plans, wishes, leaders if improve else None)

    def remember_bests(self) -> None:
        """A position replaces the particle's best if it dominates it, and on even odds if neither dominates."""
        lucky = self.run.generator.random(self.size) < 0.5
        better = dominates(self.costs, self.best_costs) | (lucky & ~dominates(self.best_costs, self.costs))
        self.best_plans[better], self.best_costs[better] = self.plans[better], self.costs[better]

    def _nearest_in_pool(self, competition: int) -> Array:
        pool, everyone = self.run.tables.pool(competition), np.arange(self.last_student + 1)
        nearest = pool[np.searchsorted((pool[:-1] + pool[1:]) / 2, everyone)] if len(pool) else everyone
        return nearest.astype(np.int32)
