"""A proof by listing: each team's line-ups that lie near the bound, then their disjoint combinations.

Once rents stand in for the rivalry between teams, a plan costs at least the bound plus each line-up's excess over
its team's floor. So only line-ups of small excess matter, and for small teams there are few.
"""

from dataclasses import dataclass

import numpy as np

from optimizer.search import Search
from optimizer.seating.highs import PRECISION
from optimizer.seating.model import Floats, Ints, Mask
from optimizer.seating.relaxation import Relaxation
from optimizer.skills.record import Record
from optimizer.skills.table import ASPECTS, Table

MAX_CELLS = 6_000_000
MAX_BRANCHES = 20_000
FIRST_MARGIN = 0.002


class GivenUp(Exception):
    """There is too much to list, or the search must stop."""


@dataclass(frozen=True)
class Lineups:
    """One team's line-ups, the least excess first."""

    members: Ints  # (line-ups, seats)
    excess: Floats
    costs: Floats

    def within(self, excess: float, taken: Mask) -> "Lineups":
        near = self.members[: self.excess.searchsorted(excess, side="right")]
        kept = np.flatnonzero(~taken[near].any(axis=1))
        return Lineups(near[kept], self.excess[kept], self.costs[kept])


def close_by_listing(record: Record, relaxation: Relaxation, search: Search) -> None:
    """Widen the margin above the bound until the best plan lies inside it, or there is too much to list."""
    table = record.table
    least = np.zeros(len(table.teams))  # no line-up of the team has a smaller excess
    margin = FIRST_MARGIN * max(relaxation.bound, 1e-4) / len(table.teams)
    combiner = _Combiner(record, relaxation.bound, search)
    try:
        while not record.closed:
            margin = min(margin, record.cost - relaxation.bound - least.sum())
            reach = relaxation.bound + least.sum() + margin
            lists = {team: _list(table, relaxation, team, low + margin, search) for team, low in enumerate(least)}
            least = np.array([found.excess.min(initial=least[team] + margin) for team, found in lists.items()])
            combiner.combine(lists, {}, 0.0, 0.0, reach)
            record.raise_bound(max(reach, relaxation.bound + least.sum()))
            margin *= 2
    except GivenUp:
        return


def _list(table: Table, relaxation: Relaxation, team: int, excess: float, search: Search) -> Lineups:
    """Every line-up that meets the team's minimums within `excess`, grown seat by seat in order of price."""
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
    kept = kept[np.argsort(excesses[kept], kind="stable")]
    return Lineups(members[kept], excesses[kept], costs[kept])


class _Combiner:
    def __init__(self, record: Record, bound: float, search: Search) -> None:
        self.record = record
        self.bound = bound
        self.search = search
        self.branches = 0

    def combine(
        self, lists: dict[int, Lineups], chosen: dict[int, Ints], excess: float, cost: float, reach: float
    ) -> None:
        """Depth first, the team with the fewest line-ups next. Misses no better plan that costs up to `reach`."""
        team = min(lists, key=lambda key: len(lists[key].excess))
        own, others = lists[team], {key: found for key, found in lists.items() if key != team}
        if not len(own.excess):
            return
        if not others:
            best = own.costs.argmin()
            if cost + own.costs[best] < self.record.cost:
                plan = chosen | {team: own.members[best]}
                self.record.offer(np.concatenate([plan[key] for key in sorted(plan)]))
            return
        floor = self.bound + excess + sum(found.excess[0] for found in others.values())
        for members, own_excess, own_cost in zip(own.members, own.excess, own.costs, strict=True):
            room = min(reach + PRECISION / 10, self.record.cost - PRECISION / 10) - floor - own_excess
            if room < 0:
                return
            self._count(len(others) + sum(len(found.excess) for found in others.values()) // 1000)
            taken = np.zeros(len(self.record.table.ids), dtype=bool)
            taken[members] = True
            rest = {key: found.within(found.excess[0] + room, taken) for key, found in others.items()}
            self.combine(rest, chosen | {team: members}, excess + own_excess, cost + own_cost, reach)

    def _count(self, branches: int) -> None:
        self.branches += branches
        self.search.report(0.0)
        if self.branches > MAX_BRANCHES or self.search.should_stop():
            raise GivenUp
