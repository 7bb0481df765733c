"""Turns a problem into the arrays that the kernels work on."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate

import numpy as np

from optimizer.arrays import Array
from optimizer.competition.budget import relative_speed
from optimizer.competition.kernels import layout
from optimizer.competition.kernels.layout import ENERGY_UNITS, Board, Rules
from optimizer.competition.limits import (
    Barred,
    DifferentTeams,
    Limit,
    Limits,
    OneOf,
    Quota,
    SameTeam,
    SeatCount,
    Seated,
)
from optimizer.competition.problem import ENERGY_SLACK, CompetitionProblem
from optimizer.components import connect
from optimizer.results import Team


class Tables:
    """A problem as arrays. It must be one in which `find_obstacle` finds nothing.

    A plan is an array of the student in each seat. Seats run team by team, in the problem's order. Students locked to a
    team are pinned to its first seats.
    """

    def __init__(self, problem: CompetitionProblem) -> None:
        self.problem, self.limits = problem, Limits(problem.rules)
        self.student_index = {student.id: index for index, student in enumerate(problem.students)}
        self.competition_index = {competition.id: index for index, competition in enumerate(problem.competitions)}
        self.first_teams = [0, *accumulate(len(competition.teams) for competition in problem.competitions)]
        self.own = self._own_bases()
        self.header = self._header()
        self.students = self._students()
        self.teams = self._teams()
        self.seats = np.zeros(problem.seats, layout.SEAT)
        self.seats["student"], self.seats["weight"] = -1, 1
        self.seats["team"] = np.repeat(np.arange(len(self.teams)), self.teams["stop"] - self.teams["start"])
        self.seats["competition"] = self.teams["competition"][self.seats["team"]]
        self.largest_team = max(max(competition.teams) for competition in problem.competitions)
        self.relative_speed = relative_speed(problem)
        # How many moves a kernel may make before it returns to Python: about a hundredth of a second's worth.
        self.burst = max(8, int(40_000 * self.relative_speed))
        self.entries = np.zeros(self.own.shape, layout.ENTRY)
        self.entries["group"] = self.entries["team"] = -1
        self.clashes = np.eye(len(problem.competitions), dtype=bool)
        self._restrict_entries()
        self.pinned = self._pin_seats()
        self._bar_those_without_room()
        self._rules = self._tabulate_rules()

    def new_board(self, generator: np.random.Generator) -> Board:
        """An empty board."""
        header = self.header.copy()
        header["random"] = generator.integers(2**63)
        move = np.zeros(len(self.seats) + 2, layout.CHANGE)
        return Board(header, self.seats.copy(), self.students.copy(), self.teams.copy(), move, self.own)

    def new_rules(self) -> Rules:
        """The rules for one board."""
        return self._rules._replace(marks=self._rules.marks.copy(), picks=self._rules.picks.copy())

    def pool(self, competition: int) -> Array:
        """Who may take the competition's free seats."""
        bounds = self._rules.competitions[competition]
        return self._rules.pools[bounds["pool_start"] : bounds["pool_stop"]]

    def free_seats(self, competition: int) -> Array:
        return np.flatnonzero((self.seats["competition"] == competition) & (self.pinned < 0))

    def named_teams(self, plan: Array) -> list[Team]:
        """A plan as teams of ids."""
        order = np.lexsort((plan, self.seats["team"]))
        ids = self._ids[plan[order]].tolist()
        return [Team(target=target, members=ids[start:stop]) for target, start, stop in self._spans]

    def seating(self, teams: Sequence[Team]) -> Array:
        """The reverse of `named_teams`, for teams that keep every rule."""
        plan = self.pinned.copy()
        for team, (start, free, stop) in zip(teams, self.teams[["start", "free", "stop"]].tolist(), strict=True):
            pinned = set(plan[start:free].tolist())
            plan[free:stop] = [student for student in self.indexes_of(team.members) if student not in pinned]
        return plan

    @cached_property
    def _ids(self) -> Array:
        return np.array(list(self.student_index), dtype=object)

    @cached_property
    def _spans(self) -> list[tuple[str, int, int]]:
        targets = list(self.competition_index)
        spans = self.teams[["competition", "start", "stop"]].tolist()
        return [(targets[competition], start, stop) for competition, start, stop in spans]

    def _own_bases(self) -> Array:
        """For each student and competition, the terms of utility that no plan changes: theory, practice, experience."""
        problem, weights, ids = self.problem, self.problem.weights, list(self.competition_index)
        needs = np.array([(each.theory, each.practice, each.experience) for each in problem.competitions]).T
        theory, practice = np.array([(student.theory, student.practice) for student in problem.students]).T
        experience = np.empty((len(problem.students), len(ids)))
        for index, student in enumerate(problem.students):
            known = student.experience
            experience[index] = [known.get(key, 0.0) for key in ids] if isinstance(known, dict) else known
        grades = np.outer(weights.theory * theory, needs[0]) + np.outer(weights.practice * practice, needs[1])
        return grades + weights.experience * experience * needs[2]

    def _header(self) -> Array:
        problem = self.problem
        header = np.zeros(1, layout.HEADER)
        for name in ("energy", "leadership", "cooperation"):
            header[f"{name}_weight"] = getattr(problem.weights, name)
        header["offset"], header["sign"] = (0, 1) if problem.utility == "published" else (1, -1)
        header["least_energy"] = -(2**62) if problem.allow_overcommit else -int(ENERGY_SLACK * ENERGY_UNITS)
        return header

    def _students(self) -> Array:
        people = self.problem.students
        students = np.zeros(len(people), layout.STUDENT)
        students["leadership"] = [student.leadership for student in people]
        students["cooperation"] = [student.cooperation for student in people]
        students["left"] = [round(student.energy * ENERGY_UNITS) for student in people]
        students["first"], students["most"] = -1, len(self.competition_index)
        return students

    def _teams(self) -> Array:
        competitions = self.problem.competitions
        sizes = np.array([size for competition in competitions for size in competition.teams])
        teams = np.zeros(len(sizes), layout.TEAM)
        teams["stop"] = sizes.cumsum()
        teams["start"] = teams["free"] = teams["stop"] - sizes
        teams["share"] = 1 / sizes
        teams["competition"] = np.repeat(np.arange(len(competitions)), np.diff(self.first_teams))
        teams["cost"] = np.array([round(each.energy * ENERGY_UNITS) for each in competitions])[teams["competition"]]
        return teams

    def indexes_of(self, students: Sequence[str]) -> list[int]:
        return [self.student_index[student] for student in students]

    def _scope(self, limit: Limit) -> int:
        return -1 if limit.competition is None else self.competition_index[limit.competition]

    def _restrict_entries(self) -> None:
        for bar in self.limits.of(Barred):
            scope = self._scope(bar)
            self.entries["barred"][self.indexes_of(bar.students), slice(None) if scope < 0 else scope] = True
        for seated in self.limits.of(Seated):
            named, scope = self.indexes_of(seated.students), self._scope(seated)
            self.entries["required"][named, scope] = True
            if seated.team is not None:
                self.entries["team"][named, scope] = self.first_teams[scope] + seated.team
        for clash in self.limits.of(OneOf):
            clashing = [self.competition_index[competition] for competition in clash.competitions]
            self.clashes[np.ix_(clashing, clashing)] = True
        for limit in self.limits.of(SeatCount):
            who, most = self.indexes_of(limit.students) or slice(None), min(limit.most, len(self.competition_index))
            if (scope := self._scope(limit)) < 0:
                self.students["least"][who] = np.maximum(self.students["least"][who], limit.least)
                self.students["most"][who] = np.minimum(self.students["most"][who], most)
            else:
                self.entries["required"][who, scope] |= limit.least > 0
                self.entries["barred"][who, scope] |= most == 0

    def _pin_seats(self) -> Array:
        pinned = np.full(len(self.seats), -1, np.int32)
        free = self.teams["free"]
        for student, competition in np.argwhere(self.entries["team"] >= 0).tolist():
            team = self.entries["team"][student, competition]
            pinned[free[team]] = student
            free[team] += 1
        return pinned

    def _bar_those_without_room(self) -> None:
        """Bars students from the competitions that their energy and the ones required of them leave no room for."""
        required = self.entries["required"]
        costs = self.teams["cost"][self.first_teams[:-1]]
        spare = self.students["left"] - required @ costs - self.header["least_energy"]
        full = required.sum(axis=1) >= self.students["most"]
        lacks_energy, clashes = spare[:, None] < costs, required @ self.clashes
        self.entries["barred"] |= ~required & (lacks_energy | full[:, None] | clashes)

    def _tabulate_rules(self) -> Rules:
        groups = self._merge_groups()
        competitions = np.zeros(len(self.competition_index), layout.COMPETITION)
        pools = [np.flatnonzero(~each["barred"] & (each["team"] < 0)) for each in self.entries.T]
        competitions["pool_start"], competitions["pool_stop"] = _bounds([len(pool) for pool in pools])
        ties = np.zeros(len(self.students), layout.TIES)
        ties["required"] = self.entries["required"].sum(axis=1)
        separations = self._separations(ties)
        quotas, tagged = self._quotas(competitions, ties)
        return Rules(
            entries=self.entries,
            competitions=competitions,
            pools=np.concatenate(pools),
            free_seats=np.flatnonzero(self.pinned < 0),
            ties=ties,
            separations=separations,
            group_starts=np.array([0, *accumulate(map(len, groups))], np.int64),
            group_members=np.array([student for group in groups for student in group], np.int64),
            quotas=quotas,
            tagged=tagged,
            clashes=self.clashes,
            marks=np.zeros(len(self.limits.indexed(DifferentTeams)), np.int64),
            picks=np.zeros((2, self.largest_team), np.int64),
        )

    def _merge_groups(self) -> list[list[int]]:
        """`SameTeam` limits that share a student bind all of their students, in each competition that they cover."""
        limits = [limit for limit in self.limits.of(SameTeam) if len(limit.students) > 1]
        groups: list[list[int]] = []
        for column, competition in enumerate(self.problem.competitions):
            for group in connect(self.indexes_of(limit.students) for limit in limits if limit.covers(competition.id)):
                self.entries["group"][group, column] = len(groups)
                if len(group) > max(competition.teams) or self.entries["barred"][group, column].any():
                    self.entries["barred"][group, column] = True
                groups.append(group)
        return groups

    def _separations(self, ties: Array) -> Array:
        rows = sorted(
            (student, number, self._scope(limit))
            for number, limit in enumerate(self.limits.of(DifferentTeams))
            for student in self.indexes_of(limit.students)
        )
        ties["start"], ties["stop"] = _bounds(np.bincount([row[0] for row in rows], minlength=len(ties)))
        return np.array([row[1:] for row in rows], layout.SEPARATION)

    def _quotas(self, competitions: Array, ties: Array) -> tuple[Array, Array]:
        limits = self.limits.of(Quota)
        columns = {counted: column for column, counted in enumerate(dict.fromkeys(limit.counted for limit in limits))}
        tagged = np.zeros((len(ties), len(columns)), bool)
        for counted, column in columns.items():
            tagged[:, column] = [counted.includes(student) for student in self.problem.students]
        ties["paired_tag"] = -1
        rows = []
        for limit in limits:
            column = columns[limit.counted]
            rows.append((column, limit.least, min(limit.most, self.largest_team), 1 if limit.never_one else -1))
            if limit.never_one:
                ties["paired_tag"][tagged[:, column]] = column
        quotas = [
            [row for row, limit in zip(rows, limits, strict=True) if limit.covers(key)]
            for key in self.competition_index
        ]
        competitions["quota_start"], competitions["quota_stop"] = _bounds([len(each) for each in quotas])
        return np.array([row for each in quotas for row in each], layout.QUOTA), tagged


def _bounds(lengths: Array | list[int]) -> tuple[Array, Array]:
    stops = np.cumsum(lengths)
    return stops - lengths, stops
