"""Two ways to choose one lineup a team with nobody in two: branching for a few teams, HiGHS for more."""

from collections.abc import Sequence

import numpy as np

from optimizer.arrays import Floats, Ints, smallest
from optimizer.highs import MAGNIFY, PRECISION, Model, Status
from optimizer.search import Search
from optimizer.seating.relaxation import PENALTY
from optimizer.skills.incumbent import Incumbent
from optimizer.skills.lineups import GivenUp, Lineups

MAX_BRANCHES = 8_000
MAX_PACKED = 15_000
NEW_COLUMNS = 30
ROUNDING = PRECISION / 10


class Branching:
    """Combines lineups depth first, the team with the fewest next. It gives up after a fixed amount of work in all."""

    def __init__(self, incumbent: Incumbent, bound: float, search: Search) -> None:
        self.incumbent = incumbent
        self.bound = bound
        self.search = search
        self.branches = 0

    def combine(self, lists: list[Lineups], reach: float) -> None:
        self._branch(dict(enumerate(lists)), {}, self.bound, 0.0, reach)

    def _branch(
        self, lists: dict[int, Lineups], chosen: dict[int, Ints], bound: float, cost: float, reach: float
    ) -> None:
        team = min(lists, key=lambda key: len(lists[key].excess))
        own, others = lists[team], {key: found for key, found in lists.items() if key != team}
        if not len(own.excess):
            return
        if not others:
            best = own.costs.argmin()
            if cost + own.costs[best] < self.incumbent.cost:
                plan = chosen | {team: own.members[best]}
                self.incumbent.offer(np.concatenate([plan[key] for key in sorted(plan)]))
            return
        floor = bound + sum(found.excess[0] for found in others.values())
        for members, excess, own_cost in zip(own.members, own.excess, own.costs, strict=True):
            room = min(reach + ROUNDING, self.incumbent.cost - ROUNDING) - floor - excess
            if room < 0:
                return
            self._count(len(others) + sum(len(found.excess) for found in others.values()) // 1000)
            taken = np.zeros(len(self.incumbent.table.ids), dtype=bool)
            taken[members] = True
            rest = {key: found.within(found.excess[0] + room, taken) for key, found in others.items()}
            self._branch(rest, chosen | {team: members}, bound + excess, cost + own_cost, reach)

    def _count(self, branches: int) -> None:
        self.branches += branches
        self.search.report(0.0)
        if self.branches > MAX_BRANCHES or self.search.should_stop():
            raise GivenUp


def pack(incumbent: Incumbent, lists: list[Lineups], reach: float, search: Search) -> None:
    """Combines lineups as a set packing, whose relaxation is far tighter than the seating's and rules most out."""
    target = min(reach + ROUNDING, incumbent.cost - ROUNDING)
    rents = _rents(lists, len(incumbent.table.ids), search)
    prices = [found.costs + rents[found.members].sum(axis=1) for found in lists]
    room = target - (sum(each.min() for each in prices) - rents.sum())
    if room < 0:
        return
    picks = [np.flatnonzero(each <= each.min() + room) for each in prices]
    if sum(map(len, picks)) > MAX_PACKED:
        raise GivenUp
    with _Packing(lists, len(rents), search) as packing:
        packing.offer(picks, MAGNIFY)
        packing.make_whole()
        packing.highs.setOptionValue("objective_bound", (target + ROUNDING) * MAGNIFY)
        status = packing.run()
        if (solution := packing.highs.getSolution()).value_valid:
            shares = np.split(np.array(solution.col_value), np.cumsum([len(each) for each in picks])[:-1])
            people = np.concatenate(
                [found.members[each[share.argmax()]] for found, each, share in zip(lists, picks, shares, strict=True)]
            )
            if len(np.unique(people)) == len(people):
                incumbent.offer(people)
    if status not in (Status.kOptimal, Status.kInfeasible):
        raise GivenUp


class _Packing(Model):
    """The set packing for HiGHS. Its rows are one a team, then one a person."""

    def __init__(self, lists: list[Lineups], people: int, search: Search) -> None:
        super().__init__(search)
        self.lists = lists
        self.add_empty_rows(np.append(np.ones(len(lists)), np.full(people, -np.inf)), np.ones(len(lists) + people))

    def offer(self, picks: Sequence[Ints], magnify: float = 1.0) -> None:
        for team, (found, picked) in enumerate(zip(self.lists, picks, strict=True)):
            rows = np.column_stack([np.full(len(picked), team), len(self.lists) + found.members[picked]])
            starts = np.arange(len(picked)) * rows.shape[1]
            self.add_columns(found.costs[picked] * magnify, np.inf, starts, rows.ravel(), np.ones(rows.size))


def _rents(lists: list[Lineups], people: int, search: Search) -> Floats:
    """The people's duals in the packing's relaxation, by column generation."""
    teams = len(lists)
    offered = [np.zeros(len(found.costs), dtype=bool) for found in lists]
    picks = [np.arange(min(NEW_COLUMNS, len(found.costs))) for found in lists]
    with _Packing(lists, people, search) as packing:
        packing.add_fillers(np.arange(teams), np.full(teams, PENALTY))
        while True:
            packing.offer(picks)
            if packing.run() != Status.kOptimal or search.should_stop():
                raise GivenUp
            duals = np.array(packing.highs.getSolution().row_dual)
            rents = np.maximum(-duals[teams:], 0.0)
            for team, found in enumerate(lists):
                offered[team][picks[team]] = True
                prices = np.where(offered[team], np.inf, found.costs + rents[found.members].sum(axis=1))
                cheapest = smallest(prices, NEW_COLUMNS)
                picks[team] = cheapest[prices[cheapest] < duals[team] - 1e-8]
            if not any(map(len, picks)):
                return rents
