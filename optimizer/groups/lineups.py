"""Proves a small part's front: list every valid lineup of every team, then choose those that seat everyone once.

Prices on the students, from the linear relaxation, bound the load and rule out most lineups. HiGHS chooses among
the rest. Repeating that without the worst lineups gives the next point of the front.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, smallest
from optimizer.groups.episodes import LEAST_GAIN
from optimizer.groups.kernels.enumerating import list_lineups
from optimizer.groups.state import PROOF_SLACK, PartState
from optimizer.highs import MAGNIFY, Model, Status
from optimizer.search import Search

CHUNK = 50_000
LINEUPS_PER_PRICING = 300
FIRST_CORE = 1_000
CORE_GROWTH = 4
# HiGHS cannot be stopped promptly with more.
LARGEST_CORE = 100_000


class _TeamType(NamedTuple):
    """Interchangeable teams, those that must open first, and the students who may join them."""

    teams: list[int]
    required: int
    pool: list[int]


def _team_types(state: PartState) -> list[_TeamType]:
    part, pins, options = state.part, state.scorer.ties.pins, state.lowered.options
    pools: list[list[int]] = [[] for _team in part.teams]
    for number, student in enumerate(part.students, 1):
        for index in options[student]:
            if student not in pins or part.teams[index].id in pins[student]:
                pools[index].append(number)
    equals: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for index, team in sorted(enumerate(part.teams), key=lambda pair: pair[1].optional):
        project = team.project if state.weighs_choices else None
        equals[project, part.sizes[index], *pools[index]].append(index)
    return [
        _TeamType(teams, sum(not part.teams[index].optional for index in teams), pools[teams[0]])
        for teams in equals.values()
    ]


def count_steps(state: PartState) -> float:
    """About how many subsets listing the lineups walks through. Infinite for a part that is plainly too large."""
    if state.size * len(state.part.teams) > 100_000 or min(state.size // 2, state.part.largest) > 30:
        return math.inf
    steps = 0
    for team_type in _team_types(state):
        steps += sum(math.comb(len(team_type.pool), size) for size in state.part.sizes[team_type.teams[0]])
    return min(steps, 10**18)


def prove_front(state: PartState, search: Search, nodes: int | None = None, whole_front: bool = True) -> None:
    """Improve the part's bound and plans for as long as the search allows. `nodes` limits each run of HiGHS."""
    types = _team_types(state)
    if (lineups := _list(state, types, search)) is None:
        return
    state.bound = max(state.bound, _Partition(state, types, lineups, math.inf, search).solve(nodes))
    cap = state.front[0].worst - LEAST_GAIN if state.is_proven and whole_front else None
    while cap is not None and not search.should_stop():
        bound = _Partition(state, types, lineups, cap, search).solve(nodes)
        best = state.best_within(cap)
        state.is_front_proven = best is None and bound == math.inf
        cap = best.worst - LEAST_GAIN if best and best.load <= bound + PROOF_SLACK else None


class _Lineups(NamedTuple):
    """Rows of members, padded with 0, with each row's load and type of team."""

    members: Array
    loads: Array
    types: Array


def _list(state: PartState, types: list[_TeamType], search: Search) -> _Lineups | None:
    lowered, width, chunks = state.lowered, state.part.largest, []
    members, loads = np.zeros((CHUNK, width), np.uint16), np.zeros(CHUNK)
    for number, team_type in enumerate(types):
        board, path, pool = lowered.new_board(0), np.zeros(width + 1, np.uint16), np.array(team_type.pool, np.uint16)
        is_whole = False
        while not is_whole:
            if search.should_stop():
                return None
            found, is_whole = list_lineups(lowered.tables, board, team_type.teams[0] + 1, pool, path, members, loads)
            chunks.append((members[:found].copy(), loads[:found].copy(), np.full(found, number, np.int32)))
    return _Lineups(*map(np.concatenate, zip(*chunks, strict=True)))


class _Partition:
    """The choice among the lineups whose shortfall is within a cap."""

    def __init__(self, state: PartState, types: list[_TeamType], lineups: _Lineups, cap: float, search: Search) -> None:
        self.state, self.types, self.cap, self.search = state, types, cap, search
        within = lineups.loads <= cap * np.count_nonzero(lineups.members, axis=1)
        self.lineups = _Lineups(*(array[within] for array in lineups))
        self.least = np.array([team_type.required for team_type in types], float)
        self.most = np.array([len(team_type.teams) for team_type in types], float)

    def solve(self, nodes: int | None) -> float:
        """Offers the part what it finds, and returns a bound on the load: infinite where there is no plan."""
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
        return math.inf if bound > self.state.size + 0.5 else bound

    def _ceiling(self) -> float:
        best = self.state.best_within(self.cap)
        return best.load if best else self.state.size + 1.0

    def _start(self, model: Model) -> None:
        ones = np.ones(self.state.size)
        model.add_empty_rows(np.concatenate([ones, self.least]), np.concatenate([ones, self.most]))

    def _add(self, model: Model, chosen: Array, magnify: float, ceiling: float) -> None:
        type_rows = self.lineups.types[chosen] + self.state.size
        rows = np.column_stack([self.lineups.members[chosen].astype(np.int32) - 1, type_rows])
        counts = (rows >= 0).sum(axis=1)
        costs = self.lineups.loads[chosen] * magnify
        model.add_columns(costs, ceiling, np.cumsum(counts) - counts, rows[rows >= 0], np.ones(counts.sum()))

    def _relax(self) -> tuple[float, Array]:
        """A bound, and how much using each lineup adds to it. Both hold for any prices, however HiGHS ends."""
        members, loads, types = self.lineups
        size, taken = self.state.size, np.zeros(len(loads), bool)
        best = (0.0, loads)
        with Model(self.search) as model:
            self._start(model)
            # Fillers let the relaxation be solved before it has enough lineups.
            rows = np.arange(size + len(self.types))
            model.add_fillers(rows, np.full(len(rows), 2.0 * size))
            while not self.search.should_stop() and model.run() == Status.kOptimal:
                duals = np.array(model.highs.getSolution().row_dual)
                prices = np.concatenate([[0.0], duals[:size]])
                net = loads - sum(prices[column] for column in members.T)
                cheapest = np.full(len(self.types), np.inf)
                np.minimum.at(cheapest, types, net)
                used = np.where(cheapest < 0, self.most, self.least)
                bound = float(prices.sum() + (used[used > 0] * cheapest[used > 0]).sum())
                if bound > best[0]:
                    best = (bound, net - cheapest[types])
                reduced = np.where(taken, 0.0, net - duals[size:][types])
                chosen = smallest(reduced, LINEUPS_PER_PRICING)
                chosen = np.sort(chosen[reduced[chosen] < -1e-9])
                if not len(chosen) or bound >= self._ceiling() - PROOF_SLACK:
                    break
                taken[chosen] = True
                self._add(model, chosen, 1.0, math.inf)
        return best

    def _choose(self, core: Array, nodes: int | None) -> float:
        """The best plan of these lineups is offered to the part. Returns a bound for such plans."""
        if not len(core):
            return math.inf
        with Model(self.search) as model:
            self._start(model)
            self._add(model, core, MAGNIFY, 1.0)
            model.make_whole()
            if nodes is not None:
                model.highs.setOptionValue("mip_max_nodes", nodes)
            solution = model.solve_whole()
        if solution.values is not None:
            plan, free = np.zeros(self.state.size + 1, np.uint16), [team_type.teams[::-1] for team_type in self.types]
            for lineup in core[solution.values > 0]:
                plan[self.lineups.members[lineup]] = free[self.lineups.types[lineup]].pop() + 1
            plan[0] = 0
            self.state.offer(plan)
        return solution.bound / MAGNIFY
