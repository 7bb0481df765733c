"""Lowers one part of a problem to the arrays that the kernels read."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from optimizer.arrays import Array
from optimizer.groups.criteria import Choices, Wishes
from optimizer.groups.criteria.base import Term
from optimizer.groups.kernels import kinds, layout
from optimizer.groups.kernels.layout import Archive, Board, Tables
from optimizer.groups.parts import Part
from optimizer.groups.scoring import Scorer
from optimizer.kernels.randomness import exponential_quantiles

ARCHIVE_ROWS = 12
# Above any shortfall.
NO_CAP = 2.0
ALLOWANCES = exponential_quantiles(2_048)
# The odds of each kind of move, out of 256, where the problem has a use for it.
FRIEND_ODDS = 96
OPTION_ODDS = 160
PAIR_ODDS = 32
WHOLE_ODDS = 6
# Roughly what each kind of term costs to measure. The cheap and weighty go first, since they refuse most moves.
EFFORT = {kinds.MEET: 2, kinds.WISHES: 5, kinds.AVOID: 50, kinds.RANGE: 3, kinds.MIX: 6, kinds.COMMONEST: 6}


class _Weighted(NamedTuple):
    term: Term
    weight: float
    must: bool


class Lowered:
    """A part's `tables`, and the boards and archives that fit them. A plan is an array of each student's team."""

    def __init__(self, scorer: Scorer, part: Part) -> None:
        self.scorer, self.part = scorer, part
        self.numbers = {student: number for number, student in enumerate(part.students, 1)}
        self.options = scorer.options(part)
        self.depth = part.largest + 3
        terms = sorted(self._terms(), key=lambda each: -(each.weight + 0.01) / EFFORT.get(each.term.kind, 1))
        self.tables = self._pack(terms)
        # About how many simple steps a move takes, compared with one in a team of five.
        self.effort = max(1.0, (len(terms) + self.tables.codes.shape[1]) / 30) * max(1.0, part.largest / 8)

    def _terms(self) -> Iterator[_Weighted]:
        scorer, part, ties = self.scorer, self.part, self.scorer.ties
        for criterion, column, share in zip(scorer.problem.criteria, scorer.columns, scorer.shares, strict=True):
            must = criterion.must and not isinstance(criterion, Choices)
            if share or must:
                yield _Weighted(criterion.lower(column, part), share, must)
        if any(len(teams) < len(part.teams) for teams in self.options.values()):
            yield _Weighted(self._barred(), 0.0, True)
        if mates := {student: [mate] for student, mate in self._next_mates().items()}:
            yield _Weighted(Term(kinds.WISHES, names=mates), 0.0, True)
        if apart := {student: ties.kept_from[student] for student in part.students if student in ties.kept_from}:
            yield _Weighted(Term(kinds.AVOID, names=apart), 0.0, True)

    def _barred(self) -> Term:
        """1 where a student may not join. Students with the same options share a row, and equal teams a place."""
        distinct = {id(teams): teams for teams in self.options.values()}
        rows = {key: row for row, key in enumerate(distinct)}
        types = [repr((team.only, team.project)) for team in self.part.teams]
        numbers = {team_type: place for place, team_type in enumerate(dict.fromkeys(types))}
        places = np.array([numbers[team_type] for team_type in types])
        grid = np.ones((len(rows), len(numbers)), np.uint16)
        for row, teams in enumerate(distinct.values()):
            grid[row, places[list(teams)]] = 0
        own_rows = [rows[id(self.options[student])] for student in self.part.students]
        return Term(kinds.GRID, limit=1.0, grid=list(grid), rows=own_rows, places=places.tolist())

    def _next_mates(self) -> dict[str, str]:
        """Links each set of students who stay together into a ring."""
        blocks = [block for block in self.scorer.ties.blocks(self.part.students) if len(block) > 1]
        return {student: block[place - 1] for block in blocks for place, student in enumerate(block)}

    def _pack(self, weighted: list[_Weighted]) -> Tables:
        terms = np.zeros(len(weighted), layout.TERM)
        columns: list[Sequence[int]] = []
        lookups: list[Any] = [np.zeros(0)]
        grids = [np.zeros(0, np.uint16)]
        places: list[Sequence[int]] = []
        names = [0] * kinds.NAMES_AT_ONCE
        self.plane_count = 0
        for record, (term, weight, must) in zip(terms, weighted, strict=True):
            own, offset = term.columns, sum(map(len, lookups))
            lookups.append(term.lookups)
            if term.names is not None:
                own = self._pack_names(term.names, names)
            elif term.kind == kinds.GRID:
                own, offset = [[sum(map(len, grids)) + row * len(term.grid[0]) for row in term.rows]], len(places)
                grids.append(np.array(term.grid, np.uint16).ravel())
                places.append(term.places)
            elif term.kind == kinds.MEET:
                offset = self.plane_count
                self.plane_count += len(own) * self.depth
            values = {"kind": term.kind, "count": term.count, "limit": term.limit, "weight": weight, "must": must}
            for name, value in (values | {"column": len(columns), "width": len(own), "offset": offset}).items():
                record[name] = value
            columns += own
        students = np.zeros(len(self.numbers) + 1, layout.STUDENT)
        students["mate"] = np.arange(len(students))
        for student, mate in self._next_mates().items():
            students["mate"][self.numbers[student]] = self.numbers[mate]
        students["pinned"][1:] = [student in self.scorer.ties.pins for student in self.part.students]
        return Tables(
            terms=terms,
            students=students,
            codes=_with_nobody(columns, len(self.numbers), np.int64),
            lookups=np.concatenate(lookups),
            names=np.array(names, np.uint16),
            grid=np.concatenate(grids),
            places=_with_nobody(places, len(self.part.teams), np.uint16),
            friends=self._pack_lists(self._friends(), students, "first_friend", "friends"),
            options=self._pack_lists(self._preferred_teams(), students, "first_option", "options"),
            movable=(np.flatnonzero(students["pinned"][1:] == 0) + 1).astype(np.uint16),
            allowances=ALLOWANCES,
        )

    def _pack_names(self, named: Mapping[str, Sequence[str]], names: list[int]) -> list[list[int]]:
        starts, stops = [], []
        for student in self.part.students:
            others = [self.numbers[other] for other in named.get(student, ()) if other in self.numbers]
            starts.append(len(names) if others else 0)
            names += others + [0] * (-len(others) % kinds.NAMES_AT_ONCE)
            stops.append(len(names) if others else 0)
        return [[int(student in named) for student in self.part.students], starts, stops]

    def _pack_lists(self, lists: Mapping[str, Sequence[int]], students: Array, first: str, count: str) -> Array:
        own = [lists.get(student, ())[:1_000] for student in self.part.students]
        students[count][1:] = [len(each) for each in own]
        students[first][1:] = np.cumsum(students[count][:-1])
        return np.fromiter(chain.from_iterable(own), np.uint16)

    def _friends(self) -> dict[str, list[int]]:
        """Those whom a student wishes for or must be with, and those who wish for them."""
        links = list(self._next_mates().items())
        for criterion, column in zip(self.scorer.problem.criteria, self.scorer.columns, strict=True):
            if isinstance(criterion, Wishes) and (criterion.weight or criterion.must):
                links += [(one, other) for one, named in criterion.named(column, self.part).items() for other in named]
        friends: dict[str, list[int]] = defaultdict(list)
        for one, other in links:
            friends[one].append(self.numbers[other])
            friends[other].append(self.numbers[one])
        return friends

    def _preferred_teams(self) -> dict[str, list[int]]:
        """The teams of a student's listed projects, the first three twice; else their options, if those are few."""
        teams_of: dict[Any, list[int]] = defaultdict(list)
        for index, team in enumerate(self.part.teams):
            teams_of[team.project].append(index)
        pairs = zip(self.scorer.problem.criteria, self.scorer.columns, strict=True)
        rankings = [column.values for criterion, column in pairs if isinstance(criterion, Choices) and criterion.weight]
        preferred = {}
        for student, options in self.options.items():
            listed = [project for ranks in rankings if student in ranks for project in ranks[student]]
            teams = [index for project in listed + listed[:3] for index in teams_of.get(project, ())]
            if len(options) < len(self.part.teams) and teams:
                teams = list(filter(set(options).__contains__, teams))
            if teams or 2 * len(options) < len(self.part.teams):
                preferred[student] = [index + 1 for index in teams or options]
        return preferred

    def new_board(self, seed: int) -> Board:
        """An empty board, on which faults and shortfalls have no extra price yet."""
        part, tables, students = self.part, self.tables, len(self.numbers) + 1
        teams = np.zeros(len(part.teams) + 1, layout.TEAM)
        teams["least"][1:] = [min(students, sizes.start) for sizes in part.sizes]
        teams["most"][1:] = [sizes[-1] if sizes else 0 for sizes in part.sizes]
        teams["optional"][1:] = [team.optional for team in part.teams]
        teams["pressure"] = 1.0
        header = np.zeros(1, layout.HEADER)
        header["random"], header["cap"] = seed, NO_CAP
        header["friend_odds"] = FRIEND_ODDS if len(tables.friends) else 0
        header["option_odds"] = OPTION_ODDS if len(tables.options) else 0
        header["pair_odds"] = PAIR_ODDS
        is_varied = len({(team.project, team.min, team.max) for team in part.teams}) > 1
        header["whole_odds"] = WHOLE_ODDS if is_varied or teams["optional"].any() else 0
        planes = np.full((len(teams), self.plane_count), -1, np.int64)
        planes[:, :: self.depth] = 0
        return Board(
            header=header,
            teams=teams,
            team_of=np.zeros(students, np.uint16),
            seat_of=np.zeros(students, np.uint16),
            members=np.zeros((len(teams), part.largest), np.uint16),
            sums=np.zeros((len(teams), tables.codes.shape[1]), np.int64),
            planes=planes,
            pairs=np.zeros((part.largest, 2), np.uint16),
            penalised=np.zeros(len(teams), np.uint16),
            tallies=np.zeros(students, np.uint16),
        )

    def new_archive(self) -> Archive:
        points = np.full(ARCHIVE_ROWS, np.inf).repeat(2).view(layout.POINT)
        return Archive(points, np.zeros((ARCHIVE_ROWS, len(self.numbers) + 1), np.uint16))

    def plan_of(self, teams: Sequence[Sequence[str]]) -> Array:
        """A plan as an array, from the members of each of the part's teams."""
        plan = np.zeros(len(self.numbers) + 1, np.uint16)
        for number, members in enumerate(teams, 1):
            for member in members:
                plan[self.numbers[member]] = number
        return plan

    def teams_of(self, plan: Array) -> dict[str, list[str]]:
        """A plan's members, by their team's id."""
        members: list[list[str]] = [[] for _team in self.part.teams]
        for student, number in zip(self.part.students, plan[1:].tolist(), strict=True):
            members[number - 1].append(student)
        return {team.id: each for team, each in zip(self.part.teams, members, strict=True)}


def _with_nobody(columns: Sequence[Sequence[int]], count: int, kind: Any) -> Array:
    """The columns as a table with a row for each of `count`, below a row of zeros."""
    table = np.zeros((count + 1, len(columns)), kind)
    for index, column in enumerate(columns):
        table[1:, index] = column
    return table
