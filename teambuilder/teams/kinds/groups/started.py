"""What is particular to a class build about the teams that students started: sections, late changes and topics."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.text import get_text_list
from django.utils.translation import gettext as _

from teambuilder.teams.kinds.started_seats import require_enough_teams, require_fit
from teambuilder.teams.started import Started


def in_one_section(started: Sequence[Started], sections: Mapping[str, str]) -> dict[str, str]:
    """Everyone's section, where a member who has none takes their team's."""
    sections = dict(sections)
    headcounts = Counter(filter(None, sections.values()))
    for team in started:
        own = sorted({sections[key] for key in team.members} - {""})
        if len(own) > 1:
            message = _(
                "“%(team)s”, which students started, has members in the sections %(sections)s, but each team must "
                "stay within one. Send theirs back, or let teams mix sections in the settings."
            )
            raise ValidationError(message % {"team": team, "sections": get_text_list(list(own), _("and"))})
        section = own[0] if own else min(sorted(headcounts), key=headcounts.__getitem__, default="")
        sections |= dict.fromkeys(team.members, section)
    return sections


def as_they_stand(started: Sequence[Started], teams: Sequence[Mapping[str, Any]]) -> list[Started]:
    """The started teams as this plan has them, so that late changes undo none of the teacher's edits."""
    team_of = {key: index for index, team in enumerate(teams) for key in team["members"]}
    standing: dict[int, Started] = {}
    for team in started:
        for home, _count in Counter(team_of[key] for key in team.members if key in team_of).most_common(1):
            members = tuple(key for key in team.members if team_of.get(key, home) == home)
            is_whole = len(members) == len(team.members)
            has_no_strangers = set(teams[home]["members"]) <= set(members)
            is_closed = team.is_closed and is_whole and has_no_strangers
            standing.setdefault(home, replace(team, members=members, is_closed=is_closed))
    return list(standing.values())


def alone_in_topics(started: Sequence[Started], teams: Sequence[Mapping[str, Any]], students: int) -> list[Started]:
    """Those closed teams that can be kept from strangers, where `teams` belong to topics and have their sizes."""
    require_enough_teams(len(started), len(teams))
    by_size = sorted(started, key=lambda team: -len(team.members))
    for team, most in zip(by_size, sorted((spec["max"] for spec in teams), reverse=True), strict=False):
        require_fit(team, most)
    alone = [team for team in by_size if team.is_closed]
    alone = [team for team in alone if any(spec["min"] <= len(team.members) <= spec["max"] for spec in teams)]
    while alone and not _rest_fits(alone, teams, students, len(started) - len(alone)):
        alone.pop()
    return alone


def _rest_fits(alone: Sequence[Started], teams: Sequence[Mapping[str, Any]], students: int, others: int) -> bool:
    """Whether, with a team for each of `alone`, some of the teams that are left hold exactly everyone else."""
    free = sorted(teams, key=lambda spec: (spec["optional"], spec["max"]))
    for team in alone:
        if (home := next((spec for spec in free if spec["min"] <= len(team.members) <= spec["max"]), None)) is None:
            return False
        free.remove(home)
        students -= len(team.members)
    free.sort(key=lambda spec: (spec["optional"], spec["min"], -spec["max"]))
    least = most = 0
    for opened, spec in enumerate(free):
        if spec["optional"] and most >= students and opened >= others:
            break
        least, most = least + spec["min"], most + spec["max"]
    return least <= students <= most
