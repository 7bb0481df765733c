"""What the paper's heuristics share: plans as rows of candidates, their fitness, and when to stop."""

from collections.abc import Callable

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.results import Outcome
from optimizer.search import Search
from optimizer.seating.model import repeats
from optimizer.skills.incumbent import Incumbent
from optimizer.skills.table import Table

ELITE_SHARE = 0.1
IDLE_GENERATIONS = 40
MAX_POPULATION = 10_000
MAX_CELLS = 500_000


def population_size(table: Table, search: Search, usual: int) -> int:
    """The size asked for or the paper's, cut to what fits in memory."""
    fits = MAX_CELLS // max(len(table.groups), table.needs.size)
    return max(2, min(search.options.population or max(usual, 20), MAX_POPULATION, fits))


def random_plans(table: Table, size: int, rng: np.random.Generator) -> Ints:
    return without_repeats(rng.integers(len(table.ids), size=(size, len(table.groups))), len(table.ids), rng)


def without_repeats(plans: Ints, people: int, rng: np.random.Generator) -> Ints:
    """Give each seat whose person is already seated to someone who is not, in place."""
    faulty = np.arange(len(plans))
    while len(faulty):
        repeated = repeats(plans[faulty])
        some = repeated.any(axis=1)
        faulty, repeated = faulty[some], repeated[some]
        rows, seats = np.nonzero(repeated)
        if people >= 3 * plans.shape[1]:
            plans[faulty[rows], seats] = rng.integers(people, size=len(rows))
            continue
        # With few people to spare, drawing again would seldom hit one.
        keys = rng.random((len(faulty), people))
        np.put_along_axis(keys, plans[faulty], np.inf, axis=1)
        plans[faulty[rows], seats] = keys.argsort(axis=1)[rows, repeated.cumsum(axis=1)[rows, seats] - 1]
        break
    return plans


def fitness(table: Table, plans: Ints) -> Floats:
    """The cost, or 1 and the shortfall for a plan that misses a minimum."""
    shortfalls = table.shortfalls(plans)
    violations = table.violations(shortfalls)
    return np.where(violations > 0, 1 + violations, table.costs(shortfalls))


def elite_count(size: int) -> int:
    return max(1, round(ELITE_SHARE * size))


def evolve(table: Table, search: Search, plans: Ints, breed: Callable[[Ints], Ints]) -> Outcome:
    """Call `breed` on each generation, sorted best first, until the iterations end or 40 in a row gain nothing."""
    incumbent, iterations = Incumbent(table, search), search.options.iterations
    best, idle = np.inf, 0
    while True:
        incumbent.generation += 1
        scores = fitness(table, plans)
        plans = plans[np.argsort(scores, kind="stable")]
        idle += 1
        if scores.min() < best - 1e-12:
            best, idle = scores.min(), 0
            incumbent.offer(plans[0])
        done = incumbent.generation / iterations if iterations else idle / IDLE_GENERATIONS
        if done >= 1 or search.should_stop():
            return incumbent.outcome()
        search.report(done if iterations else 1 - 0.98**incumbent.generation, incumbent.points)
        plans = breed(plans)
