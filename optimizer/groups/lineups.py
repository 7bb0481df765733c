"""Proves a small part's front: list every valid lineup of every team, then choose those that seat everyone once.

Prices on the students, from the linear relaxation, bound the load and rule out most lineups. HiGHS chooses among
the rest. Repeating that without the worst lineups gives the next point of the front.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from optimizer.groups.episodes import LEAST_GAIN
from optimizer.groups.highs_runs import read_solution
from optimizer.groups.kernels.enumerating import list_lineups
from optimizer.groups.kernels.layout import Array
from optimizer.groups.regions import PROOF_SLACK, Region
from optimizer.search import Search
from optimizer.seating.highs import MAGNIFY, Model, Status
from optimizer.seating.model import smallest

CHUNK = 50_000
LINEUPS_PER_PRICING = 300
FIRST_CORE = 1_000
CORE_GROWTH = 4
# HiGHS cannot be stopped promptly with more.
LARGEST_CORE = 100_000


class _Sort(NamedTuple):
    """Interchangeable teams, those that must open first, and the students who may join them."""

    teams: list[int]
    required: int
    pool: list[int]


def _sorts(region: Region) -> list[_Sort]:
    part, pins, options = region.part, region.scorer.ties.pins, region.lowered.options
    pools: list[list[int]] = [[] for _team in part.teams]
    for number, student in enumerate(part.students, 1):
        for index in options[student]:
            if student not in pins or part.teams[index].id in pins[student]:
                pools[index].append(number)
    equals: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for index, team in sorted(enumerate(part.teams), key=lambda pair: pair[1].optional):
        equals[any(region.weighty) and team.project, part.sizes[index], *pools[index]].append(index)
    return [
        _Sort(teams, sum(not part.teams[index].optional for index in teams), pools[teams[0]])
        for teams in equals.values()
    ]


def count_steps(region: Region) -> float:
    """About how many subsets listing the lineups walks through. Infinite for a part that is plainly too large."""
    if region.size * len(region.part.teams) > 100_000 or min(region.size // 2, region.part.largest) > 30:
        return math.inf
    steps = 0
    for sort in _sorts(region):
        steps += sum(math.comb(len(sort.pool), size) for size in region.part.sizes[sort.teams[0]])
    return min(steps, 10**18)


def prove_front(region: Region, search: Search, nodes: int | None = None, whole_front: bool = True) -> None:
    """Improve the region's bound and plans for as long as the search allows. `nodes` limits each run of HiGHS."""
    sorts = _sorts(region)
    if (lineups := _list(region, sorts, search)) is None:
        return
    region.bound = max(region.bound, _Partition(region, sorts, lineups, math.inf, search).solve(nodes))
    cap = region.front[0].worst - LEAST_GAIN if region.is_proven and whole_front else None
    while cap is not None and not search.should_stop():
        bound = _Partition(region, sorts, lineups, cap, search).solve(nodes)
        best = region.best_within(cap)
        region.is_front_proven = best is None and bound == math.inf
        cap = best.worst - LEAST_GAIN if best and best.load <= bound + PROOF_SLACK else None


class _Lineups(NamedTuple):
    """Rows of members, padded with 0, with each row's load and sort."""

    members: Array
    loads: Array
    sorts: Array


def _list(region: Region, sorts: list[_Sort], search: Search) -> _Lineups | None:
    lowered, width, chunks = region.lowered, region.part.largest, []
    members, loads = np.zeros((CHUNK, width), np.uint16), np.zeros(CHUNK)
    for number, sort in enumerate(sorts):
        board, path, pool = lowered.new_board(0), np.zeros(width + 1, np.uint16), np.array(sort.pool, np.uint16)
        is_whole = False
        while not is_whole:
            if search.should_stop():
                return None
            found, is_whole = list_lineups(lowered.tables, board, sort.teams[0] + 1, pool, path, members, loads)
            chunks.append((members[:found].copy(), loads[:found].copy(), np.full(found, number, np.int32)))
    return _Lineups(*map(np.concatenate, zip(*chunks, strict=True)))


class _Partition:
    """The choice among the lineups whose shortfall is within a cap."""

    def __init__(self, region: Region, sorts: list[_Sort], lineups: _Lineups, cap: float, search: Search) -> None:
        self.region, self.sorts, self.cap, self.search = region, sorts, cap, search
        within = lineups.loads <= cap * np.count_nonzero(lineups.members, axis=1)
        self.lineups = _Lineups(*(array[within] for array in lineups))
        self.least = np.array([sort.required for sort in sorts], float)
        self.most = np.array([len(sort.teams) for sort in sorts], float)

    def solve(self, nodes: int | None) -> float:
        """Offers the region what it finds, and returns a bound on the load: infinite where there is no plan."""
        if not len(self.lineups.loads):
            return math.inf
        relaxed, losses = self._relax()
        bound, width = relaxed, FIRST_CORE
        while bound < self._ceiling() - PROOF_SLACK and width <= LARGEST_CORE and not self.search.should_stop():
            useful = np.flatnonzero(relaxed + losses <= self._ceiling() + PROOF_SLACK)
            core = np.sort(useful[smallest(losses[useful], width)])
            outside = relaxed + np.delete(losses, core).min(initial=math.inf)
            inside = self._choose(core, nodes)
            bound = max(bound, min(inside, outside))
            if len(core) == len(useful) or (nodes is not None and inside < self._ceiling() - PROOF_SLACK):
                break
            width *= CORE_GROWTH
        # No plan's load is above the number of its students.
        return math.inf if bound > self.region.size + 0.5 else bound

    def _ceiling(self) -> float:
        best = self.region.best_within(self.cap)
        return best.load if best else self.region.size + 1.0

    def _start(self, model: Model) -> None:
        ones = np.ones(self.region.size)
        model.add_empty_rows(np.concatenate([ones, self.least]), np.concatenate([ones, self.most]))

    def _add(self, model: Model, chosen: Array, magnify: float, ceiling: float) -> None:
        sort_rows = self.lineups.sorts[chosen] + self.region.size
        rows = np.column_stack([self.lineups.members[chosen].astype(np.int32) - 1, sort_rows])
        counts = (rows >= 0).sum(axis=1)
        costs = self.lineups.loads[chosen] * magnify
        model.add_columns(costs, ceiling, np.cumsum(counts) - counts, rows[rows >= 0], np.ones(counts.sum()))

    def _relax(self) -> tuple[float, Array]:
        """A bound, and how much using each lineup adds to it. Both hold for any prices, however HiGHS ends."""
        members, loads, sorts = self.lineups
        size, taken = self.region.size, np.zeros(len(loads), bool)
        best = (0.0, loads)
        with Model(self.search) as model:
            self._start(model)
            # Fillers let the relaxation be solved before it has enough lineups.
            rows = np.arange(size + len(self.sorts))
            model.add_fillers(rows, np.full(len(rows), 2.0 * size))
            while not self.search.should_stop() and model.run() == Status.kOptimal:
                duals = np.array(model.highs.getSolution().row_dual)
                prices = np.concatenate([[0.0], duals[:size]])
                net = loads - sum(prices[column] for column in members.T)
                cheapest = np.full(len(self.sorts), np.inf)
                np.minimum.at(cheapest, sorts, net)
                used = np.where(cheapest < 0, self.most, self.least)
                bound = float(prices.sum() + (used[used > 0] * cheapest[used > 0]).sum())
                if bound > best[0]:
                    best = (bound, net - cheapest[sorts])
                reduced = np.where(taken, 0.0, net - duals[size:][sorts])
                chosen = smallest(reduced, LINEUPS_PER_PRICING)
                chosen = np.sort(chosen[reduced[chosen] < -1e-9])
                if not len(chosen) or bound >= self._ceiling() - PROOF_SLACK:
                    break
                taken[chosen] = True
                self._add(model, chosen, 1.0, math.inf)
        return best

    def _choose(self, core: Array, nodes: int | None) -> float:
        """The best plan of these lineups goes to the region. Returns a bound for such plans."""
        if not len(core):
            return math.inf
        with Model(self.search) as model:
            self._start(model)
            self._add(model, core, MAGNIFY, 1.0)
            model.make_whole()
            if nodes is not None:
                model.highs.setOptionValue("mip_max_nodes", nodes)
            solution = read_solution(model)
        if solution.values is not None:
            plan, free = np.zeros(self.region.size + 1, np.uint16), [sort.teams[::-1] for sort in self.sorts]
            for lineup in core[solution.values > 0]:
                plan[self.lineups.members[lineup]] = free[self.lineups.sorts[lineup]].pop() + 1
            plan[0] = 0
            self.region.offer(plan)
        return solution.bound / MAGNIFY
