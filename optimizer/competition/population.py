"""What the swarms and the genetic algorithm share: a population of valid plans, and ways to rank it."""

from collections.abc import Iterator
from gettext import gettext as _

import numpy as np

from optimizer.arrays import Array
from optimizer.competition.kernels.breeding import move_towards
from optimizer.competition.state import SearchState
from optimizer.schema import ProblemError
from optimizer.selection import crowding_distances, pareto_ranks

# Table III of Qu et al. 2024.
SIZE = 40
ITERATIONS = 1_000
MOST_GENES = 2_000_000


class Population:
    """Valid plans that a solver improves together.

    `plans` has a row for each member, and `costs` its utility negated and its spread.
    """

    def __init__(self, state: SearchState) -> None:
        self.state = state
        self.size = state.options.population or SIZE
        seats = len(state.first_plan)
        if self.size * seats > MOST_GENES:
            message = _("population: with %(seats)d seats the limit is %(limit)d, not %(size)d")
            raise ProblemError(message % {"seats": seats, "limit": MOST_GENES // seats, "size": self.size})
        self.plans = np.tile(state.first_plan, (self.size, 1))
        for row in range(1, self.size):
            if state.keep_going(0.0):
                self.plans[row] = state.shuffled(self.plans[row - 1])
        self.plans, self.costs = self.move_towards(self.plans, self.plans)

    def iterations(self) -> Iterator[int]:
        """Counts the iterations: the paper's 1,000 by default, or as many as fit where there is only a time limit."""
        options = self.state.options
        count = options.iterations or (10**12 if options.time_limit else ITERATIONS)
        for iteration in range(count):
            if not self.state.keep_going(iteration / count):
                return
            yield iteration

    def mutate(self, wanted: Array, per_plan: int) -> None:
        """Gives so many free seats per plan, on average, to any student who may take them."""
        rules, draw = self.state.rules, self.state.generator
        if len(rules.free_seats):
            seats = rules.free_seats[draw.integers(len(rules.free_seats), size=per_plan * len(wanted))]
            pools = rules.competitions[self.state.tables.seats["competition"][seats]]
            students = rules.pools[draw.integers(pools["pool_start"], pools["pool_stop"])]
            wanted[draw.integers(len(wanted), size=len(seats)), seats] = students

    def move_towards(self, parents: Array, wanted: Array, leaders: Array | None = None) -> tuple[Array, Array]:
        """Changes each parent into the plan wanted, as far as the rules allow. Returns the plans and their costs.

        Those that the search stops short of are left as their parents, at no cost.
        """
        state, plans, costs = self.state, parents.copy(), np.zeros((len(parents), 2))
        leaders = parents[:0] if leaders is None else leaders
        batch = max(1, state.tables.burst // (4 * plans.shape[1]))
        for start in range(0, len(plans), batch):
            if state.watch.should_stop():
                break
            rows = slice(start, start + batch)
            move_towards(
                state.board,
                state.rules,
                state.front.archive,
                plans[rows],
                wanted[rows],
                costs[rows],
                leaders[rows],
                parents,
            )
        return plans, costs


def dominates(one: Array, other: Array) -> Array:
    """Where `one` is no worse than `other` in both costs, and better in one. The costs are on the last axis."""
    first, second = one[..., 0] - other[..., 0], one[..., 1] - other[..., 1]
    return (np.maximum(first, second) <= 0) & (np.minimum(first, second) < 0)


def crowding(costs: Array, ranks: Array) -> Array:
    """The plans' crowding distances."""
    # With the spread negated, both columns rise along a front, so equal plans have the same neighbours in each.
    return crowding_distances(costs * [1, -1], ranks)


def best_first(costs: Array) -> Array:
    """The order of non-dominated sorting, with the least crowded first within a rank."""
    ranks = pareto_ranks(-costs)
    return np.lexsort((-crowding(costs, ranks), ranks))
