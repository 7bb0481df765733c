"""The sizes of the teams into which a whole class is split."""

import heapq
from collections import defaultdict
from collections.abc import Container, Sequence
from typing import Any, NamedTuple


class EditedTeam(NamedTuple):
    """A team of the plan that is being rebuilt."""

    locked: list[str]
    members: list[str]


def edited_teams(pins: dict[str, Any], present: Container[str]) -> dict[str, list[EditedTeam]]:
    """The teams of the plan that is being rebuilt, by competition and in order."""
    locked = {(index, person) for index, person in pins.get("locked", [])}
    teams = defaultdict(list)
    for index, team in enumerate(pins.get("teams", [])):
        members = [member for member in team["members"] if member in present]
        teams[team["for"]].append(EditedTeam([member for member in members if (index, member) in locked], members))
    return teams


def teams_of_about(students: int, size: int) -> int:
    """The number of teams whose mean size is nearest to `size`."""
    fewer = max(1, students // size)
    return min(fewer, min(fewer + 1, students), key=lambda teams: abs(students / teams - size))


def even_sizes(students: int, teams: int, edited: Sequence[EditedTeam] = ()) -> list[int]:
    """Team sizes that are as even as the locks allow.

    A wholly locked team keeps its size, and the larger teams stay the larger.
    """
    before = [*edited, *[EditedTeam([], [])] * teams][:teams]
    sizes = [len(team.locked) for team in before]
    growing = [index for index, team in enumerate(before) if not team.locked or team.locked != team.members]
    smallest = sorted((sizes[index], -len(before[index].members), index) for index in growing or range(teams))
    for _seat in range(students - sum(sizes)):
        size, rank, index = smallest[0]
        sizes[index] = size + 1
        heapq.heapreplace(smallest, (size + 1, rank, index))
    return sizes
