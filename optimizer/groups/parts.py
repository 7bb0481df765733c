"""Who may join which team, and the independent parts into which that splits a class."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from optimizer.components import connect
from optimizer.groups.roster import Student, TeamSpec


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
        """How many teams every plan opens at least."""
        required = [team.max for team in self.teams if not team.optional]
        extra = sorted((team.max for team in self.teams if team.optional), reverse=True)
        return len(required) + sum(seats < len(self.students) for seats in accumulate(extra, initial=sum(required)))

    @cached_property
    def most_teams(self) -> int:
        """How many teams any plan opens at most."""
        return min(len(self.teams), len(self.students) // self.smallest)

    def teams_for(self, count: float) -> int:
        """The fewest teams that hold so many students."""
        return math.ceil(count / self.largest)


def split_class(students: Sequence[Student], teams: Sequence[TeamSpec]) -> list[Part]:
    """The independent parts of a class.

    Students whom no team admits, and teams that admit nobody, come in parts that lack the other half.
    """
    fields = sorted({field for team in teams for field in team.only})
    alike: dict[str, list[Student]] = defaultdict(list)
    for student in students:
        alike[repr([student.fields.get(field) for field in fields])].append(student)
    kinds: dict[str, list[int]] = defaultdict(list)
    for index, team in enumerate(teams):
        kinds[repr(team.only)].append(index)
    alike_sets = list(alike.values())
    admitting = [[same for same in kinds.values() if teams[same[0]].admits(members[0])] for members in alike_sets]

    # In the graph, the teams come first, and then each set of alike students.
    first_set = len(teams)
    links = [[first_set + number, *(same[0] for same in found)] for number, found in enumerate(admitting)]
    order = {student.id: index for index, student in enumerate(students)}
    parts = []
    for nodes in connect([*links, *kinds.values()]):
        local = {index: place for place, index in enumerate(sorted(node for node in nodes if node < first_set))}
        access: dict[str, tuple[int, ...]] = {}
        for number in (node - first_set for node in nodes if node >= first_set):
            open_to = tuple(sorted(local[index] for same in admitting[number] for index in same))
            access |= dict.fromkeys((student.id for student in alike_sets[number]), open_to)
        parts.append(Part(sorted(access, key=order.__getitem__), [teams[index] for index in local], access))
    return parts
