"""Which of a build's teams each started team takes, and what that does to their sizes. Every kind shares this."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from teambuilder.teams.kinds.sizes import EditedTeam, even_sizes, teams_of_about
from teambuilder.teams.started import Started


@dataclass
class Seating:
    """The teams' sizes once the started teams have their places.

    `homes` has the started team at each index that has one. `notes` tell the teacher what had to give.
    """

    sizes: list[int]
    homes: dict[int, Started]
    notes: list[str] = field(default_factory=list)


def with_held(before: Sequence[EditedTeam], count: int, held: Mapping[int, list[str]]) -> list[EditedTeam]:
    """Exactly `count` teams, in which those whom the teacher's rules put there count as locked."""
    teams = [*before, *[EditedTeam([], [])] * count][:count]
    return [
        EditedTeam(list(dict.fromkeys([*team.locked, *held.get(index, [])])), team.members)
        for index, team in enumerate(teams)
    ]


def teams_needed(students: int, size: int, started: Sequence[Started]) -> int:
    """How many teams to make: one for each started team, and enough of about `size` for the rest.

    The rest get none where they are too few to be a team.
    """
    closed = [team for team in started if team.is_closed]
    rest, still_open = students - sum(len(team.members) for team in closed), len(started) - len(closed)
    if not rest:
        return len(closed)
    if closed and not still_open and rest < min(size, max(2, closed[0].group.terms.smallest)):
        room = sum(team.group.terms.largest - len(team.members) for team in closed)
        if rest == 1 or rest <= room:
            return len(closed)
    loose = students - sum(len(team.members) for team in started)
    # A started team that is larger than the others takes nobody, so it must not count as room for them.
    room = sum(max(0, size - len(team.members)) for team in started if not team.is_closed)
    unseated = loose - room
    further = teams_of_about(unseated, size) if unseated > size / 2 else 0
    return len(closed) + max(1, still_open + further)


def require_enough_teams(started: int, teams: int) -> None:
    if started > teams:
        message = _(
            "Students started %(started)d approved teams, but there is room for only %(teams)d. "
            "Ask for more teams, or send some of theirs back."
        )
        raise ValidationError(message % {"started": started, "teams": teams})


def require_fit(team: Started, largest: int) -> None:
    if len(team.members) > largest:
        message = _(
            "“%(team)s”, which students started, has %(count)d members, but the largest team that is free for it has "
            "%(size)d seats. Allow a larger team, or send theirs back."
        )
        raise ValidationError(message % {"team": team, "count": len(team.members), "size": largest})


def in_given_sizes(
    started: Sequence[Started],
    sizes: Sequence[int],
    before: Sequence[EditedTeam],
    suits: Callable[[Started, int], float] = lambda team, index: 0,
) -> Seating:
    """Seats the started teams where only some students get a seat. A closed team gives up its spare seats."""
    seating = _homes(started, before, list(sizes), suits)
    for index, team in seating.homes.items():
        taken = len({*team.members, *before[index].locked})
        if team.is_closed and taken < sizes[index]:
            note = _("“%(team)s” asked for nobody else, so it has %(count)d seats in place of %(size)d.")
            seating.notes.append(note % {"team": team, "count": taken, "size": sizes[index]})
        seating.sizes[index] = taken if team.is_closed else max(taken, sizes[index])
    return seating


def for_everyone(started: Sequence[Started], students: int, before: Sequence[EditedTeam], usual: int) -> Seating:
    """Seats the started teams where every student gets a seat.

    A closed team grows only if no other can. `usual` is the size that was asked for.
    """
    seating, teams = _homes(started, before, [students] * len(before), lambda team, index: 0), list(before)
    for index, team in seating.homes.items():
        seated = list(dict.fromkeys([*team.members, *before[index].locked]))
        # `even_sizes` keeps the size of a team whose members are all locked.
        teams[index] = EditedTeam(seated, seated if team.is_closed else [])
    seating.sizes = even_sizes(students, len(teams), teams)
    if 0 in seating.sizes:
        raise ValidationError(_("The teams that students started leave too few for the others. Ask for fewer teams."))
    for index, team in seating.homes.items():
        facts = {"team": team, "count": len(team.members), "size": seating.sizes[index], "usual": usual}
        if team.is_closed and seating.sizes[index] > len(teams[index].locked):
            note = _("No other team can take everyone, so a team that asked for nobody else grows, such as “%(team)s”.")
        elif len(team.members) > usual:
            note = _("“%(team)s” stays together with %(count)d members, though you asked for teams of %(usual)d.")
        elif seating.sizes[index] > max(team.group.terms.largest, len(team.members)):
            note = _("“%(team)s” is filled up to %(size)d members, which is more than students could choose.")
        elif seating.sizes[index] < team.group.terms.smallest:
            note = _("“%(team)s” stays below the smallest size, since too few are left to fill it.")
        else:
            continue
        seating.notes.append(note % facts)
    return seating


def _homes(
    started: Sequence[Started], before: Sequence[EditedTeam], sizes: list[int], suits: Callable[[Started, int], float]
) -> Seating:
    """Chooses each started team's place.

    A team stays where it was. The others choose from the largest down, each taking the smallest team that fits.
    """
    require_enough_teams(len(started), len(before))
    locked_in = {key: index for index, team in enumerate(before) for key in team.locked}
    was_in = {key: index for index, team in enumerate(before) for key in team.members} | locked_in
    seating, homeless = Seating(sizes, {}), []
    for team in sorted(started, key=lambda team: -len(team.members)):
        places = [was_in[key] for key in team.members if key in was_in and was_in[key] not in seating.homes]
        home = max(places, key=places.count, default=None)
        is_locked = home is not None and any(locked_in.get(key) == home for key in team.members)
        if home is not None and (is_locked or len({*team.members, *before[home].locked}) <= sizes[home]):
            seating.homes[home] = team
        else:
            homeless.append(team)
    for team in homeless:
        room = {i: sizes[i] - len(before[i].locked) for i in range(len(before)) if i not in seating.homes}
        require_fit(team, max(room.values()))
        fitting = (index for index, seats in room.items() if seats >= len(team.members))
        seating.homes[min(fitting, key=lambda i: (bool(before[i].locked), room[i], -suits(team, i)))] = team
    for index, team in seating.homes.items():
        staying = tuple(key for key in team.members if locked_in.get(key, index) == index)
        if staying != team.members:
            seating.notes.append(_("“%s” is split, since you put some of its members in another team.") % team)
            seating.homes[index] = replace(team, members=staying, is_closed=False)
    seating.homes = {index: team for index, team in sorted(seating.homes.items()) if team.members}
    return seating
