"""The paper's coding: a seat's gene is a place in its role's list of people, which is sorted by cost."""

import numpy as np

from optimizer.arrays import Ints
from optimizer.search import Search
from optimizer.seating.model import repeats
from optimizer.squad.table import Table

POPULATION = 400
GENERATIONS = 300
CROSSOVER_RATE = 0.5
CROSSOVER_INDEX = 20
MUTATION_RATE = 0.1
MUTATION_INDEX = 30
MAX_CELLS = 200_000
REDRAWS = 10
REPAIR_ROUNDS = 60
CHEAPENED_SHARE = 0.15


class Coding:
    """Turns genes into squads, and breeds them. Genes are arrays of (squads, seats)."""

    def __init__(self, table: Table, search: Search) -> None:
        self.table = table
        self.search = search
        self.rng = np.random.default_rng(search.options.seed)
        self.size = max(2, min(search.options.population or POPULATION, MAX_CELLS // len(table.groups)))
        self.generations = search.options.iterations or GENERATIONS
        lengths = table.able.sum(axis=1)
        self._people = np.nonzero(table.able)[1]
        self._starts = (np.cumsum(lengths) - lengths)[table.groups]
        self._lengths = lengths[table.groups]
        self._cheapest = (table.able.cumsum(axis=1) - 1)[table.groups, table.cheapest]

    def squads(self, genes: Ints) -> Ints:
        return self._people[genes + self._starts]

    def random(self) -> Ints:
        return self._without_repeats(self.rng.integers(self._lengths, size=(self.size, len(self._lengths))))

    def children(self, mothers: Ints, fathers: Ints) -> Ints:
        """Simulated binary crossover and polynomial mutation, rounded."""
        rng, shape = self.rng, mothers.shape
        draws = rng.random(shape)
        spread = np.where(draws < 0.5, 2 * draws, 1 / (2 - 2 * draws)) ** (1 / (CROSSOVER_INDEX + 1))
        crossed = (rng.random((len(mothers), 1)) < CROSSOVER_RATE) & (rng.random(shape) < 0.5)
        blended = (mothers + fathers + rng.choice([-1, 1], shape) * spread * (mothers - fathers)) / 2
        draws = rng.uniform(-1, 1, shape)
        steps = np.sign(draws) * np.ceil((1 - np.abs(draws) ** (1 / (MUTATION_INDEX + 1))) * (self._lengths - 1))
        genes = np.where(crossed, blended, mothers) + np.where(rng.random(shape) < MUTATION_RATE, steps, 0)
        return self._without_repeats(np.clip(genes.round(), 0, self._lengths - 1).astype(int))

    def within_budget(self, genes: Ints) -> Ints:
        """Replace random members with random cheaper ones until each squad is affordable. The rest become cheapest."""
        table, over = self.table, np.arange(len(genes))
        for attempt in range(REPAIR_ROUNDS):
            squads = self.squads(genes[over])
            repeated = repeats(squads)
            over_budget = table.costs[squads].sum(axis=1) > table.budget_left
            faulty = over_budget | repeated.any(axis=1)
            over, repeated = over[faulty], repeated[faulty]
            if not len(over) or (attempt % 4 == 3 and self.search.should_stop()):
                break
            picked = (self.rng.random(repeated.shape) < CHEAPENED_SHARE) & over_budget[faulty, None]
            cheaper = np.where(picked, self.rng.integers(genes[over] + 1), genes[over])
            genes[over] = np.where(repeated, self.rng.integers(self._lengths, size=repeated.shape), cheaper)
        genes[over] = self._cheapest
        return self._sorted(genes)

    def _without_repeats(self, genes: Ints) -> Ints:
        """Move each repeated person a few places along their list. Any still repeated count as violations."""
        for reach in range(1, REDRAWS + 1):
            rows, seats = np.nonzero(repeats(self.squads(genes)))
            if not len(rows):
                break
            moved = genes[rows, seats] + self.rng.integers(-reach * reach, reach * reach + 1, len(rows))
            genes[rows, seats] = np.clip(moved, 0, self._lengths[seats] - 1)
        return self._sorted(genes)

    def _sorted(self, genes: Ints) -> Ints:
        """In order of cost within each role, so that crossover pairs people of like cost."""
        return np.sort(genes + self._starts, axis=1) - self._starts
