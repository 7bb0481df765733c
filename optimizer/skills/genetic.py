"""The genetic algorithm of Ngo et al. (2022, Table 5), and NSGA-II on the same operators (Table 8)."""

from gettext import gettext as _

import numpy as np

from optimizer.arrays import Ints
from optimizer.results import Outcome
from optimizer.schema import ProblemError
from optimizer.search import Search
from optimizer.selection import best_first, front_of, tournament
from optimizer.skills.incumbent import Incumbent
from optimizer.skills.population import elite_count, evolve, population_size, random_plans, without_repeats
from optimizer.skills.quality import hypervolume_of
from optimizer.skills.table import ASPECTS, Table, on_table

CROSSOVER_RATE = 0.9
MUTATION_RATE = 0.1
NSGA2_POPULATION = 1_000
NSGA2_GENERATIONS = 1_000
NSGA2_MAX_TEAMS = 100


@on_table
def solve_ga(table: Table, search: Search) -> Outcome:
    rng = np.random.default_rng(search.options.seed)
    size = population_size(table, search, 2 * len(table.ids))
    elite = elite_count(size)

    def breed(ranked: Ints) -> Ints:
        mothers, fathers = ranked[rng.integers(elite, size=(2, size - elite))]
        return np.vstack([ranked[:elite], _children(table, mothers, fathers, rng)])

    return evolve(table, search, random_plans(table, size, rng), breed)


@on_table
def solve_nsga2(table: Table, search: Search) -> Outcome:
    """The last generation's front over every team's depth and breadth, nearest to the ideal first."""
    if len(table.teams) > NSGA2_MAX_TEAMS:
        raise ProblemError(_("nsga2 takes at most %d teams. Use auto.") % NSGA2_MAX_TEAMS)
    rng, incumbent = np.random.default_rng(search.options.seed), Incumbent(table, search)
    size, generations = population_size(table, search, NSGA2_POPULATION), search.options.iterations or NSGA2_GENERATIONS
    plans = random_plans(table, size, rng)
    while True:
        incumbent.generation += 1
        plans = _distinct(table, plans)
        shortfalls = table.shortfalls(plans)
        points, violations = -shortfalls[..., :ASPECTS].reshape(len(plans), -1), table.violations(shortfalls)
        incumbent.offer(plans[np.where(violations > 0, np.inf, table.costs(shortfalls)).argmin()])
        kept = best_first(points, violations)[:size]
        if incumbent.generation >= generations or search.should_stop():
            break
        search.report(incumbent.generation / generations, incumbent.points)
        mothers, fathers = (plans[kept[tournament(len(kept), kept.shape, rng)]] for _parent in range(2))
        plans = np.vstack([plans[kept], _children(table, mothers, fathers, rng)])
    if incumbent.people is None:
        return incumbent.outcome()
    # Crowding may have dropped the plan nearest to the ideal.
    plans = np.vstack([incumbent.people, plans[kept[violations[kept] == 0]]])
    gaps = table.shortfalls(plans)[..., :ASPECTS].reshape(len(plans), -1)
    front = sorted(map(table.plan, plans[front_of(-gaps.round(12))]), key=lambda plan: plan.objectives["distance"])
    details = incumbent.outcome().details | {"hypervolume": hypervolume_of(table.scorer, front)}
    return Outcome(status="feasible", plans=front, details=details)


def _distinct(table: Table, plans: Ints) -> Ints:
    offsets = table.groups * len(table.ids)
    return np.unique(np.sort(plans + offsets, axis=1), axis=0) - offsets


def _children(table: Table, mothers: Ints, fathers: Ints, rng: np.random.Generator) -> Ints:
    """Each team draws its members from the pool of both parents' members; a mutation seats a random candidate."""
    children = mothers.copy()
    crossed = np.flatnonzero(rng.random(len(children)) < CROSSOVER_RATE)
    for start, count in zip(table.starts, table.counts, strict=True):
        seats = slice(start, start + count)
        pool = np.sort(np.hstack([mothers[crossed, seats], fathers[crossed, seats]]), axis=1)
        keys = rng.random((len(pool), 2 * count))
        keys[:, 1:] += pool[:, 1:] == pool[:, :-1]
        children[crossed, seats] = np.take_along_axis(pool, keys.argsort(axis=1)[:, :count], axis=1)
    without_repeats(children, len(table.ids), rng)

    mutants = np.flatnonzero(rng.random(len(children)) < MUTATION_RATE)
    places = rng.integers(children.shape[1], size=len(mutants))
    newcomers = rng.integers(len(table.ids), size=len(mutants))
    leavers = children[mutants, places]
    children[mutants] = np.where(children[mutants] == newcomers[:, None], leavers[:, None], children[mutants])
    children[mutants, places] = newcomers
    return children
