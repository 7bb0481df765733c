"""The trade-offs found so far, their neighbours, and a choice of them small enough to show."""

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.search import Search
from optimizer.selection import front_of
from optimizer.squad.table import Table

PROBES = 1_000
MAX_NEIGHBOURS = 400_000
MAX_SQUADS = 3_000


class Archive:
    """Valid squads, none of which dominates another."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.squads: Ints = np.empty((0, len(table.groups)), dtype=int)
        self.sums: Floats = np.empty((0, len(table.scores)))

    def add(self, squads: Ints) -> None:
        sums = self.table.sums(squads)
        valid = self.table.violations(squads, sums) == 0
        squads, sums = np.vstack([self.squads, squads[valid]]), np.vstack([self.sums, sums[valid]])
        kept = front_of(sums.round(9))
        self.squads, self.sums = squads[kept], sums[kept]

    def best(self, weights: Floats) -> Ints:
        return self.squads[(self.sums @ weights).argmax()]

    def explore(self, parents: Ints, search: Search) -> None:
        """Add what comes of replacing one member of a parent with a member of any squad here."""
        table, rng = self.table, np.random.default_rng(search.options.seed)
        pool = np.unique(self.squads)
        found = []
        for parent in parents:
            if search.should_stop():
                break
            fits = table.able[:, pool][table.groups] & ~np.isin(pool, parent)
            fits &= table.costs[pool] - table.costs[parent, None] <= table.budget_left - table.costs[parent].sum()
            seats, people = np.nonzero(fits)
            changes = (table.scores[:, pool[people]] - table.scores[:, parent[seats]]).T
            changes *= table.applies.T[table.groups[seats]]
            valid = (table.sums(parent[None]) + changes >= table.minimums).all(axis=1)
            useful = np.flatnonzero(valid & (changes > 0).any(axis=1))[: MAX_NEIGHBOURS // len(parents)]
            useful = rng.permutation(useful[front_of(changes[useful])])[: max(1, MAX_SQUADS // len(parents))]
            neighbours = np.tile(parent, (len(useful), 1))
            neighbours[np.arange(len(useful)), seats[useful]] = pool[people[useful]]
            found.append(neighbours)
        if found:
            self.add(np.vstack(found))

    def representatives(self, count: int, scale: Floats) -> Ints:
        """At most `count` squads: the best by the problem's weights and in each objective, then those most missed.

        A squad is missed by how far it reaches past those already chosen, in directions all across the front.
        """
        if len(self.squads) <= count:
            return self.squads
        points = self.sums * scale
        points = points - points.min(axis=0)
        directions = np.random.default_rng(0).dirichlet(np.full(len(scale), 0.7), PROBES)
        reaches = (directions @ points.T).astype(np.float32)
        chosen = dict.fromkeys([(self.sums @ self.table.weights).argmax(), *points.argmax(axis=0)])
        leaders, regrets = reaches.argmax(axis=1), reaches.max(axis=1) - reaches[:, list(chosen)].max(axis=1)
        while len(chosen) < count / 2 and regrets.max() > 0:
            leader = leaders[regrets.argmax()]
            chosen[leader] = None
            regrets = np.minimum(regrets, reaches[np.arange(PROBES), leaders] - reaches[:, leader])
        # Weighted sums cannot see hollows in the front, so the rest go where the nearest choice is worst.
        points /= np.maximum(points.max(axis=0), 1e-300)
        margins = np.min([(points - points[index]).max(axis=1) for index in chosen], axis=0)
        while len(chosen) < count and margins.max() > 0:
            chosen[index := margins.argmax()] = None
            margins = np.minimum(margins, (points - points[index]).max(axis=1))
        return self.squads[list(chosen)[:count]]
