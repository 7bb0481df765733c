"""A proof by listing: each team's lineups that lie near the bound, then their disjoint combinations.

Once rents stand in for the rivalry between teams, a plan costs at least the bound plus each lineup's excess over
its team's floor. So only lineups of small excess matter, and for small teams there are few.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from optimizer.arrays import Floats, Ints, Mask
from optimizer.highs import PRECISION
from optimizer.search import Search
from optimizer.seating.relaxation import Relaxation
from optimizer.skills.incumbent import Incumbent
from optimizer.skills.table import ASPECTS, Table

MAX_CELLS = 6_000_000
MAX_LINEUPS = 1_000_000
FIRST_MARGIN = 0.002


class GivenUp(Exception):
    """There is too much to list, or the search must stop."""


@dataclass(frozen=True)
class Lineups:
    """One team's lineups, the least excess first."""

    members: Ints  # (lineups, seats)
    excess: Floats
    costs: Floats

    def within(self, excess: float, taken: Mask) -> "Lineups":
        near = self.members[: self.excess.searchsorted(excess, side="right")]
        kept = np.flatnonzero(~taken[near].any(axis=1))
        return Lineups(near[kept], self.excess[kept], self.costs[kept])


# Given each team's lineups and a reach, offers the incumbent their best plan if that costs no more than the reach.
Combine = Callable[[list[Lineups], float], None]


def close_by_listing(incumbent: Incumbent, relaxation: Relaxation, combine: Combine, search: Search) -> None:
    """Widen the margin above the bound until the best plan lies inside it, or there is too much to list."""
    table = incumbent.table
    least = np.zeros(len(table.teams))  # no lineup of the team has a smaller excess
    margin = FIRST_MARGIN * max(relaxation.bound, 1e-4) / len(table.teams)
    try:
        while not incumbent.is_proven:
            margin = min(margin, incumbent.cost - relaxation.bound - least.sum())
            reach = relaxation.bound + least.sum() + margin
            lists = [_list(table, relaxation, team, low + margin, search) for team, low in enumerate(least)]
            least = np.array([found.excess.min(initial=low + margin) for found, low in zip(lists, least, strict=True)])
            if all(len(found.excess) for found in lists):
                combine(lists, reach)
            incumbent.raise_bound(max(reach, relaxation.bound + least.sum()))
            margin *= 2
    except GivenUp:
        return


def _list(table: Table, relaxation: Relaxation, team: int, excess: float, search: Search) -> Lineups:
    """Every lineup that meets the team's minimums within `excess`, grown seat by seat in order of price."""
    count, excess = table.counts[team], excess + PRECISION / 10
    people = np.flatnonzero(relaxation.losses[team] <= excess)
    people = people[np.argsort(relaxation.prices[team, people], kind="stable")]
    prices = relaxation.prices[team, people] - relaxation.prices[team, people[0]]
    running = np.append(0.0, prices.cumsum())
    profile = table.profile[team][:, people]
    best_later = np.zeros_like(profile[ASPECTS:])
    best_later[:, :-1] = np.maximum.accumulate(profile[ASPECTS:, :0:-1], axis=1)[:, ::-1]

    members, last = np.empty((1, 0), dtype=np.int32), np.array([-1])
    allowance, shortfalls = np.array([running[count] + excess]), table.needs[team][:, None]
    for left in range(count, 0, -1):
        cheapest_finish = np.maximum.accumulate(running[left:] - running[:-left])
        choices = np.maximum(cheapest_finish.searchsorted(allowance, side="right") - last - 1, 0)
        search.report(0.0)
        if choices.sum() * (count + len(profile)) > MAX_CELLS or search.should_stop():
            raise GivenUp
        parents = np.repeat(np.arange(len(last)), choices)
        last = np.arange(len(parents)) + (last + 1 + choices - choices.cumsum())[parents]
        for row, reachable in enumerate(profile[ASPECTS:] + (left - 1) * best_later, ASPECTS):
            hopeful = shortfalls[row][parents] <= reachable[last] + (left - 1) * 1e-12
            parents, last = parents[hopeful], last[hopeful]
        shortfalls = shortfalls[:, parents] - profile[:, last]
        members = np.column_stack([members[parents], people[last]])
        allowance = allowance[parents] - prices[last]

    costs = table.weights[team] @ shortfalls[:ASPECTS] ** 2
    excesses = costs + relaxation.rents[members].sum(axis=1) - relaxation.floors[team]
    kept = np.flatnonzero(excesses <= excess)
    if len(kept) * max(count, 4) > 4 * MAX_LINEUPS / len(table.teams):
        raise GivenUp
    kept = kept[np.argsort(excesses[kept], kind="stable")]
    return Lineups(members[kept], excesses[kept], costs[kept])
