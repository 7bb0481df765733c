"""Random teams in plain Python: where a search starts, and what a result is compared with."""

from collections.abc import Mapping, Sequence
from random import Random
from statistics import fmean
from typing import NamedTuple

from optimizer.groups.parts import Part
from optimizer.groups.repairing import repair
from optimizer.groups.rules import Ties
from optimizer.groups.scoring import Scorer

# Enough deals for steady means: about this many students in all, and from 2 to 30 deals.
STUDENTS_DEALT = 3_000
MENDING_SECONDS = 2.0


class Chance(NamedTuple):
    """How random teams do on average. `meeting` is, for each criterion, the share of teams that meet it."""

    objectives: dict[str, float]
    meeting: list[float]


def by_chance(scorer: Scorer, seed: int = 0) -> Chance:
    """The means over several sets of `random_teams`. The problem should have no obstacle."""
    deals = max(2, min(30, STUDENTS_DEALT // len(scorer.students)))
    scores = [scorer.plan(random_teams(scorer, seed * deals + turn, MENDING_SECONDS / deals)) for turn in range(deals)]
    opened = sum(bool(team.members) for score in scores for team in score.teams.values())
    return Chance(
        {name: fmean(score.objectives[name] for score in scores) for name in ("shortfall", "worst")},
        [sum(score.teams_meeting(index) for score in scores) / opened for index in range(len(scorer.shares))],
    )


def random_teams(scorer: Scorer, seed: int = 0, seconds: float = 5.0) -> dict[str, list[str]]:
    """Teams that ignore every criterion. They keep sizes, `only` and rules, unless `seconds` of mending are too few."""
    generator = Random(seed)
    teams: dict[str, list[str]] = {}
    for part in scorer.parts:
        dealt = deal(part, scorer.ties, part.access, generator)
        teams |= {team.id: members for team, members in zip(part.teams, dealt, strict=True)}
    plain = Scorer(scorer.problem.model_copy(update={"criteria": []}))
    return repair(plain, teams, everything=True, seconds=seconds).score.members


def deal(part: Part, ties: Ties, options: Mapping[str, Sequence[int]], generator: Random) -> list[list[str]]:
    """Each team's members, from one pass that places the hardest first.

    Locks and greatest sizes hold, given no obstacle. Where the pass runs into a corner, anything else may not.
    """
    dealer = _Dealer(part, ties, generator)
    blocks = ties.blocks(part.students)
    generator.shuffle(blocks)
    blocks.sort(key=lambda block: (-len(block), len(options[block[0]]), block[0] not in ties.kept_from))
    shared = {id(teams): teams for teams in options.values()}
    allowed = {key: set(teams) for key, teams in shared.items()}
    for block in blocks:
        if block[0] not in ties.pins:
            sets = [allowed[id(options[student])] for student in block]
            dealer.place(block, sets[0].intersection(*sets[1:]) if len(sets) > 1 else sets[0])
    return dealer.members


class _Dealer:
    """Teams being filled. `seats` has a team's index for each seat that it is meant to fill, in random order."""

    def __init__(self, part: Part, ties: Ties, generator: Random) -> None:
        self.part, self.ties, self.generator = part, ties, generator
        self.room = [sizes[-1] if sizes else 0 for sizes in part.sizes]
        self.members: list[list[str]] = [[] for _team in part.teams]
        indexes = {team.id: index for index, team in enumerate(part.teams)}
        for student in filter(ties.pins.__contains__, part.students):
            self.members[indexes[min(ties.pins[student])]].append(student)
        self.aims = self._choose_sizes()
        self.seats = [index for index, aim in enumerate(self.aims) for _seat in range(aim)]
        generator.shuffle(self.seats)

    def _choose_sizes(self) -> list[int]:
        """Open random optional teams until middling sizes would hold everyone, then grow the smallest teams."""
        teams, count = self.part.teams, len(self.part.students)
        order = self.generator.sample(range(len(teams)), len(teams))
        aims = [
            max(team.min, len(members)) if members or not team.optional else 0
            for team, members in zip(teams, self.members, strict=True)
        ]
        needed, offered = sum(aims), sum(room for room, aim in zip(self.room, aims, strict=True) if aim)
        for index in order:
            middling_seats, can_be_filled = (needed + offered) / 2, needed + teams[index].min <= count
            if not aims[index] and middling_seats < count and can_be_filled:
                aims[index] = teams[index].min
                needed, offered = needed + aims[index], offered + self.room[index]
        for size in range(1, self.part.largest):
            for index in order:
                if needed < count and aims[index] == size and size < self.room[index]:
                    aims[index] += 1
                    needed += 1
        return aims

    def place(self, block: list[str], allowed: set[int]) -> None:
        members, seats = self.members, self.seats
        shunned = {other for student in block for other in self.ties.kept_from.get(student, ())}

        def suits(index: int, sizes: list[int]) -> bool:
            fits = len(members[index]) + len(block) <= sizes[index]
            return fits and shunned.isdisjoint(members[index])

        while seats and len(members[seats[-1]]) >= self.aims[seats[-1]]:
            seats.pop()
        for place in reversed(range(len(seats))):
            if seats[place] in allowed and suits(seats[place], self.aims):
                members[seats.pop(place)] += block
                return
        spare = [index for index, room in enumerate(self.room) if len(members[index]) < room]
        self.generator.shuffle(spare)
        if suitable := [index for index in spare if index in allowed and suits(index, self.room)]:
            members[max(suitable, key=lambda index: bool(members[index]))] += block
        elif len(block) > 1:
            for student in block:
                self.place([student], allowed)
        elif spare:
            members[max(spare, key=allowed.__contains__)] += block
