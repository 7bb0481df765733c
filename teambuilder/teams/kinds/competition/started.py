"""Seats the teams that students started in a competition problem."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from teambuilder.collection.models import Activity
from teambuilder.teams.kinds.sizes import edited_teams
from teambuilder.teams.kinds.started_seats import Seating, for_everyone, in_given_sizes, teams_needed, with_held
from teambuilder.teams.models import Build
from teambuilder.teams.names import competition_key, student_key
from teambuilder.teams.people import People
from teambuilder.teams.started import started_teams


def name_label(competition: str, number: int) -> str:
    """The label that holds the students' own name for a team, by its number from 0."""
    return f"name:{competition}:{number}"


def seat_started(
    build: Build, people: People, competition: Activity, rules: Sequence[dict[str, Any]], pins: dict[str, Any]
) -> Seating | None:
    """Gives each approved team that students started one of the competition's teams. None where there are none."""
    key, options = competition_key(competition.pk), build.options
    own = [rule for rule in rules if rule.get("competition", key) in (key, None)]
    present = {student_key(student.pk) for student in people.students}
    present.difference_update(*(rule["students"] for rule in own if rule["rule"] == "exclude"))
    started = started_teams(build, people, present, competition.pk)
    if not started or not (options.get("place_everyone") or competition.team_sizes):
        return None
    held: dict[int, list[str]] = defaultdict(list)
    for rule in own:
        if rule["rule"] == "lock" and rule.get("team") is not None:
            held[rule["team"]] += [student for student in rule["students"] if student in present]
    before = edited_teams(pins, present).get(key, [])
    if not options.get("place_everyone"):
        return in_given_sizes(started, competition.team_sizes, with_held(before, len(competition.team_sizes), held))
    count = options.get("team_count") or teams_needed(len(present), options["team_size"], started)
    usual = math.ceil(len(present) / count) if options.get("team_count") else options["team_size"]
    return for_everyone(started, len(present), with_held(before, count, held), usual)


def without_mates(former: Sequence[str], seatings: Sequence[Seating]) -> list[str]:
    """Former teammates, with only one of any who chose each other again, so that “no repeats” allows their team."""
    kept = list(former)
    for seating in seatings:
        for team in seating.homes.values():
            for key in [key for key in kept if key in team.members][1:]:
                kept.remove(key)
    return kept
