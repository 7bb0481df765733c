"""pymoo's NSGA-II on a competition problem without rules, scoring a whole generation at once in numpy."""

import time
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from optimizer.competition.problem import ENERGY_SLACK, CompetitionProblem

Array = NDArray[Any]


class Setting(NamedTuple):
    crossover: float
    swap_share: float


# The best that were found for small problems and for large ones. A benchmark tries both, and keeps the better.
SETTINGS = [Setting(0.0, 0.5), Setting(0.9, 0.1)]


class Seating(Problem):
    """A gene is the student in one seat. Overdrawn energy is the constraint."""

    def __init__(self, problem: CompetitionProblem) -> None:
        super().__init__(n_var=problem.seats, n_obj=2, n_ieq_constr=1, vtype=int)
        self.source, students, weights = problem, problem.students, problem.weights
        self.sizes = np.array([size for each in problem.competitions for size in each.teams])
        self.starts = self.sizes.cumsum() - self.sizes
        self.seats = [each.seats for each in problem.competitions]
        self.competition_of = np.repeat(np.arange(len(self.seats)), self.seats)
        self.costs = np.repeat([each.energy for each in problem.competitions], self.seats)
        self.energy, self.leadership, self.cooperation = np.array(
            [(student.energy, student.leadership, student.cooperation) for student in students]
        ).T
        self.own = np.array(
            [
                [
                    weights.theory * student.theory * each.theory
                    + weights.practice * student.practice * each.practice
                    + weights.experience * student.experience_for(each.id) * each.experience
                    for each in problem.competitions
                ]
                for student in students
            ]
        )

    def random_plan(self, draw: np.random.Generator) -> Array:
        """Students with the energy come first, so that no generations are spent on finding a valid plan."""
        left, seated = self.energy.copy(), []
        for competition in self.source.competitions:
            is_spent = left < competition.energy - ENERGY_SLACK
            seated.append(np.argsort(is_spent + draw.random(len(left)))[: competition.seats])
            left[seated[-1]] -= competition.energy
        return np.concatenate(seated)

    def _mean_and_variance(self, values: Array) -> tuple[Array, Array]:
        mean = np.add.reduceat(values, self.starts, axis=1) / self.sizes
        variance = np.add.reduceat(values**2, self.starts, axis=1) / self.sizes - mean**2
        return np.repeat(mean, self.sizes, axis=1), np.repeat(variance, self.sizes, axis=1)

    def _evaluate(self, plans: Array, out: dict[str, Array], *args: Any, **kwargs: Any) -> None:
        weights, count = self.source.weights, len(plans)
        cells = plans + len(self.energy) * np.arange(count)[:, None]
        left = self.energy[plans] - np.bincount(cells.ravel(), np.tile(self.costs, count))[cells]
        base = self.own[plans, self.competition_of] + weights.energy * np.sin(np.maximum(left, -1) * np.pi / 2)
        leadership, cooperation = self.leadership[plans], self.cooperation[plans]
        lead_mean, lead_variance = self._mean_and_variance(leadership)
        coop_mean, coop_variance = self._mean_and_variance(cooperation)
        social = weights.leadership * leadership * lead_mean * lead_variance / (1 + lead_variance)
        social += weights.cooperation * cooperation * coop_mean / (1 + coop_variance)
        exponent = social if self.source.utility == "published" else 1 - social
        utilities = np.where(base > 0, np.abs(base) ** exponent, 0)
        out["F"] = np.column_stack([-utilities.sum(axis=1), np.ptp(utilities, axis=1)])
        out["G"] = np.maximum(0, -left - ENERGY_SLACK).sum(axis=1) * (not self.source.allow_overcommit)


class ExchangeCompetitions(Crossover):
    """A child takes each competition whole from either parent, so nobody sits twice in one."""

    def __init__(self, rate: float) -> None:
        super().__init__(n_parents=2, n_offsprings=2, prob=rate)

    def _do(self, problem: Seating, parents: Array, *args: Any, random_state: Any, **kwargs: Any) -> Array:
        exchanged = random_state.random((parents.shape[1], len(problem.seats))) < 0.5
        return np.where(exchanged[:, problem.competition_of], parents[::-1], parents)


class SwapOrReplace(Mutation):
    """Each child swaps two seats, or gives one to a random student."""

    def __init__(self, swap_share: float) -> None:
        super().__init__()
        self.swap_share = swap_share

    def _do(self, problem: Seating, plans: Array, *args: Any, random_state: Any, **kwargs: Any) -> Array:
        plans, rows = plans.copy(), np.arange(len(plans))
        seats, others = random_state.integers(problem.n_var, size=(2, len(rows)))
        swaps = random_state.random(len(rows)) < self.swap_share
        holders = plans[rows, seats]
        joiners = np.where(swaps, plans[rows, others], random_state.integers(len(problem.energy), size=len(rows)))
        self._put(problem, plans, rows, seats, joiners)
        self._put(problem, plans, rows[swaps], others[swaps], holders[swaps])
        return plans

    def _put(self, problem: Seating, plans: Array, rows: Array, seats: Array, students: Array) -> None:
        """A student who is in the seat's competition already trades places with its holder."""
        same_competition = problem.competition_of == problem.competition_of[seats, None]
        held_rows, held_seats = np.nonzero(same_competition & (plans[rows] == students[:, None]))
        plans[rows[held_rows], held_seats] = plans[rows, seats][held_rows]
        plans[rows, seats] = students


def run_pymoo(
    problem: CompetitionProblem, seed: int, setting: Setting, population: int = 40, generations: int = 1_000
) -> tuple[list[dict[str, float]], float]:
    """The final front's objectives, and the seconds it took."""
    started = time.perf_counter()
    seating, draw = Seating(problem), np.random.default_rng(seed)
    algorithm = NSGA2(
        pop_size=population,
        sampling=np.array([seating.random_plan(draw) for _member in range(population)]),
        crossover=ExchangeCompetitions(setting.crossover),
        mutation=SwapOrReplace(setting.swap_share),
        eliminate_duplicates=False,
    )
    costs = minimize(seating, algorithm, ("n_gen", generations), seed=seed).F
    points = [] if costs is None else [{"utility": -loss, "spread": spread} for loss, spread in costs.tolist()]
    return points, time.perf_counter() - started
