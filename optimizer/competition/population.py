"""What the swarms and the genetic algorithm share: a population of valid plans, and ways to rank it."""

from collections.abc import Iterator
from gettext import gettext as _

import moocore
import numpy as np

from optimizer.competition.kernels.breeding import develop
from optimizer.competition.kernels.layout import Array
from optimizer.competition.runs import Run
from optimizer.schema import ProblemError

# Table III of Qu et al. 2024.
SIZE = 40
ITERATIONS = 1_000
MOST_GENES = 2_000_000


class Population:
    """`plans` has a row for each member, and `costs` its utility negated and its spread."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.size = run.options.population or SIZE
        seats = len(run.first_plan)
        if self.size * seats > MOST_GENES:
            message = _("population: with %(seats)d seats the limit is %(limit)d, not %(size)d")
            raise ProblemError(message % {"seats": seats, "limit": MOST_GENES // seats, "size": self.size})
        self.plans = np.tile(run.first_plan, (self.size, 1))
        for row in range(1, self.size):
            if run.goes_on(0.0):
                self.plans[row] = run.shuffled(self.plans[row - 1])
        self.plans, self.costs = self.develop(self.plans, self.plans)

    def iterations(self) -> Iterator[int]:
        """The paper's 1,000 by default, or as many as fit where there is only a time limit."""
        options = self.run.options
        count = options.iterations or (10**12 if options.time_limit else ITERATIONS)
        for iteration in range(count):
            if not self.run.goes_on(iteration / count):
                return
            yield iteration

    def mutate(self, wishes: Array, per_plan: int) -> None:
        """Gives so many free seats per plan, on average, to any student who may take them."""
        rules, draw = self.run.rules, self.run.generator
        if len(rules.free_seats):
            seats = rules.free_seats[draw.integers(len(rules.free_seats), size=per_plan * len(wishes))]
            pools = rules.competitions[self.run.tables.seats["competition"][seats]]
            students = rules.pools[draw.integers(pools["pool_start"], pools["pool_stop"])]
            wishes[draw.integers(len(wishes), size=len(seats)), seats] = students

    def develop(self, parents: Array, wishes: Array, leaders: Array | None = None) -> tuple[Array, Array]:
        """New plans and their costs. Those that the search stops short of are left as their parents, at no cost."""
        run, plans, costs = self.run, parents.copy(), np.zeros((len(parents), 2))
        leaders = parents[:0] if leaders is None else leaders
        batch = max(1, run.tables.burst // (4 * plans.shape[1]))
        for start in range(0, len(plans), batch):
            if run.watch.should_stop():
                break
            rows = slice(start, start + batch)
            develop(
                run.board, run.rules, run.front.archive, plans[rows], wishes[rows], costs[rows], leaders[rows], parents
            )
        return plans, costs


def dominates(one: Array, other: Array) -> Array:
    """Compares costs along the last axis."""
    first, second = one[..., 0] - other[..., 0], one[..., 1] - other[..., 1]
    return (np.maximum(first, second) <= 0) & (np.minimum(first, second) < 0)


def crowding(costs: Array, ranks: Array) -> Array:
    """The crowding distance of Deb et al. 2002 within each rank; infinite at a rank's two ends."""
    order = np.lexsort((costs[:, 0], ranks))
    costs, ranks = costs[order], ranks[order]
    firsts, lasts = np.searchsorted(ranks, ranks), np.searchsorted(ranks, ranks, "right") - 1
    distances = np.full(len(costs), np.inf)
    ranges = np.maximum(np.abs(costs[lasts] - costs[firsts]), 1e-12)
    distances[1:-1] = (np.abs(costs[2:] - costs[:-2]) / ranges[1:-1]).sum(axis=1)
    distances[firsts] = distances[lasts] = np.inf
    return distances[order.argsort()]


def best_first(costs: Array) -> Array:
    """The order of non-dominated sorting, with the least crowded first within a rank."""
    ranks = moocore.pareto_rank(costs)
    return np.lexsort((-crowding(costs, ranks), ranks))
