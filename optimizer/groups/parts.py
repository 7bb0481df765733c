"""Who may join which team, and the independent parts into which that splits a class."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import TypeVar

from optimizer.groups.roster import Student, TeamSpec

Node = TypeVar("Node", bound=Hashable)


@dataclass(frozen=True)
class Part:
    """Students and teams that share nothing with the rest of the class, such as a section.

    `access` gives each student's teams by `only`, as indexes into `teams`. Students who are alike share a tuple.
    """

    students: list[str]
    teams: list[TeamSpec]
    access: dict[str, tuple[int, ...]]

    @cached_property
    def sizes(self) -> list[range]:
        """The sizes that each team can have if it opens, given the seats that the others need and offer."""
        needed = sum(team.min for team in self.teams if not team.optional)
        offered = sum(team.max for team in self.teams)
        count = len(self.students)
        return [
            range(
                max(team.min, count - (offered - team.max)),
                min(team.max, count - needed + (0 if team.optional else team.min)) + 1,
            )
            for team in self.teams
        ]

    @cached_property
    def smallest(self) -> int:
        return min((sizes[0] for sizes in self.sizes if sizes), default=1)

    @cached_property
    def largest(self) -> int:
        return max((sizes[-1] for sizes in self.sizes if sizes), default=1)

    @cached_property
    def fewest_teams(self) -> int:
        """No plan opens fewer."""
        required = [team.max for team in self.teams if not team.optional]
        extra = sorted((team.max for team in self.teams if team.optional), reverse=True)
        return len(required) + sum(seats < len(self.students) for seats in accumulate(extra, initial=sum(required)))

    @cached_property
    def most_teams(self) -> int:
        """No plan opens more."""
        return min(len(self.teams), len(self.students) // self.smallest)

    def teams_for(self, count: float) -> int:
        """The fewest teams that hold so many students."""
        return int(-(-count // self.largest))


def split_class(students: Sequence[Student], teams: Sequence[TeamSpec]) -> list[Part]:
    """Students whom no team admits, and teams that admit nobody, come in parts that lack the other half."""
    fields = sorted({field for team in teams for field in team.only})
    alike: dict[str, list[Student]] = defaultdict(list)
    for student in students:
        alike[repr([student.fields.get(field) for field in fields])].append(student)
    kinds: dict[str, list[int]] = defaultdict(list)
    for index, team in enumerate(teams):
        kinds[repr(team.only)].append(index)
    circles = list(alike.values())
    admitting = [[same for same in kinds.values() if teams[same[0]].admits(circle[0])] for circle in circles]

    # Teams are numbered from 0 up, and circles of alike students from -1 down.
    links = [[~number, *(same[0] for same in found)] for number, found in enumerate(admitting)]
    order = {student.id: index for index, student in enumerate(students)}
    parts = []
    for nodes in connect([*links, *kinds.values()]):
        local = {index: place for place, index in enumerate(sorted(node for node in nodes if node >= 0))}
        access: dict[str, tuple[int, ...]] = {}
        for number in (~node for node in nodes if node < 0):
            open_to = tuple(sorted(local[index] for same in admitting[number] for index in same))
            access |= dict.fromkeys((student.id for student in circles[number]), open_to)
        parts.append(Part(sorted(access, key=order.__getitem__), [teams[index] for index in local], access))
    return parts


def connect(groups: Iterable[Sequence[Node]]) -> list[list[Node]]:
    """Merge groups that share a member, in an order that depends only on the order given."""
    merged: dict[Node, list[Node]] = {}
    for group in groups:
        for node in group:
            one, other = merged.setdefault(group[0], [group[0]]), merged.setdefault(node, [node])
            if one is not other:
                larger, smaller = (one, other) if len(one) >= len(other) else (other, one)
                larger += smaller
                merged |= dict.fromkeys(smaller, larger)
    return list({id(group): group for group in merged.values()}.values())
