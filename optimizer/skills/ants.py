"""The ant colony of Ngo et al. (2022, Table 5)."""

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.results import Outcome
from optimizer.search import Search
from optimizer.seating.model import repeats
from optimizer.skills.population import elite_count, evolve, population_size, without_repeats
from optimizer.skills.table import Table, on_table

ANTS_A_CANDIDATE = 0.6
EVAPORATION = 0.1
REDRAWS = 4


@on_table
def solve_aco(table: Table, search: Search) -> Outcome:
    rng = np.random.default_rng(search.options.seed)
    size = population_size(table, search, round(ANTS_A_CANDIDATE * len(table.ids)))
    trails = _first_trails(table)

    def breed(ranked: Ints) -> Ints:
        elite = ranked[: elite_count(size)]
        trails[:] *= 1 - EVAPORATION
        np.add.at(trails, (table.groups, elite), EVAPORATION / len(elite) / table.counts[table.groups])
        return _walk(table, trails, size, rng)

    return evolve(table, search, _walk(table, trails, size, rng), breed)


def _first_trails(table: Table) -> Floats:
    """One over the cost of a team made of the candidate alone, scaled to sum to 1 in each team."""
    scorer = table.scorer
    scores = scorer.scores_of(table.ids)
    costs = np.empty((len(table.teams), len(table.ids)))
    for group, index in enumerate(table.open):
        gaps = (scorer.ideal[index] - scorer.merits(table.teams[group], scores).T) / scorer.span[index]
        costs[group] = gaps**2 @ table.weights[group]
    trails = 1 / np.maximum(costs, 1e-9)
    return trails / trails.sum(axis=1, keepdims=True)


def _walk(table: Table, trails: Floats, size: int, rng: np.random.Generator) -> Ints:
    """Each ant fills each seat by roulette on its team's trails, and spins again for someone already seated."""
    people = len(table.ids)
    wheel = trails.cumsum()  # team t's part runs from t to t + 1
    plans = np.empty((size, len(table.groups)), dtype=int)
    empty = np.ones(plans.shape, dtype=bool)
    for _spin in range(1 + REDRAWS):
        groups = table.groups[np.nonzero(empty)[1]]
        plans[empty] = np.clip(wheel.searchsorted(groups + rng.random(len(groups))) - groups * people, 0, people - 1)
        empty = repeats(plans)
    return without_repeats(plans, people, rng)
