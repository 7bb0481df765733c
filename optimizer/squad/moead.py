"""MOEA/D (Zhang and Li 2007) as Zhao et al. adapt it: their coding, repair to the budget, and scaled objectives."""

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.results import Outcome
from optimizer.search import Search
from optimizer.squad.genes import Coding
from optimizer.squad.outcomes import History, on_table, outcome_of, points_of
from optimizer.squad.table import Table

NEIGHBOURS = 20


@on_table
def solve_moead(table: Table, search: Search) -> Outcome:
    """A generation's children are bred together; each subproblem then takes the best of its neighbours' children."""
    coding, history = Coding(table, search), History(table, search)
    everyone = np.arange(coding.size)
    weights = _directions(coding.size, len(table.scores), coding.rng)
    near = _neighbours(weights)
    # Column 0 is the subproblem's own squad, which so wins ties; the rest are children.
    rivals = np.column_stack([everyone, near + coding.size])
    genes, ideal = coding.within_budget(coding.random()), np.full(len(table.scores), -np.inf)
    for generation in range(1, coding.generations + 1):
        mothers, fathers = genes[near[everyone, coding.rng.integers(near.shape[1], size=(2, coding.size))]]
        genes = np.vstack([genes, coding.within_budget(coding.children(mothers, fathers))])
        squads = coding.squads(genes)
        sums = table.sums(squads)
        violations = table.violations(squads, sums)
        ideal = np.maximum(ideal, sums.max(axis=0))
        gaps = (ideal - sums) / np.maximum(ideal - sums.min(axis=0), 1e-12)
        tchebycheff = (gaps[rivals] * weights[:, None]).max(axis=2)
        kept = rivals[everyone, np.where(violations[rivals] > 0, 2 + violations[rivals], tchebycheff).argmin(axis=1)]
        genes = genes[kept]
        history.note(generation, sums[kept[violations[kept] == 0]])
        if search.should_stop():
            break
        search.report(generation / coding.generations, lambda: points_of(table, coding.squads(genes)))  # noqa: B023
    return outcome_of(table, coding.squads(genes), history)


def _directions(count: int, objectives: int, rng: np.random.Generator) -> Floats:
    """The axes, then weights drawn evenly over the simplex: a lattice exists only for certain counts."""
    return np.vstack([np.eye(objectives), rng.dirichlet(np.ones(objectives), count)])[:count] + 1e-4


def _neighbours(weights: Floats) -> Ints:
    count, lengths = min(NEIGHBOURS, len(weights)), (weights**2).sum(axis=1)
    return np.array([np.argpartition(lengths - 2 * weights @ own, count - 1)[:count].copy() for own in weights])
