"""The teams to fill: how many, how large, for which topic, and open to whom."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from teambuilder.teams.kinds.groups.settings import Settings
from teambuilder.teams.kinds.groups.started import in_one_section
from teambuilder.teams.kinds.sizes import EditedTeam, edited_teams, even_sizes, teams_of_about
from teambuilder.teams.kinds.started_seats import Seating, for_everyone, require_enough_teams, teams_needed, with_held
from teambuilder.teams.started import Started

# The problem's field for sections. A student with no section has an empty one, which every team admits.
SECTION = "section"
NO_SECTION = ""


@dataclass
class Layout:
    """The teams to fill.

    `teams` are as in a problem file, and `labels` has their names. `homes` are the teams that students started.
    """

    teams: list[dict[str, Any]] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)
    homes: dict[str, Started] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add(self, name: str, **spec: Any) -> None:
        key = team_key(len(self.teams))
        self.teams.append({"id": key, **spec})
        self.labels[key] = name


def team_key(index: int) -> str:
    return f"team:{index + 1}"


def lay_out(
    settings: Settings,
    sections: Mapping[str, str],
    pins: Mapping[str, Any],
    started: Sequence[Started] = (),
    held: Mapping[str, list[str]] | None = None,
) -> Layout:
    """Works out the teams' number, sizes and names.

    `sections` has the section of everyone to place. `pins` may fix the number of teams, and lock seats.

    `held` are those whom the teacher's rules put in each team, which the `started` teams have to make way for.
    """
    sections = in_one_section(started, sections)
    edited = {key: teams[0] for key, teams in edited_teams(dict(pins), sections).items()}
    if settings.topics:
        return _for_topics(settings, edited)
    headcounts, layout = _section_sizes(sections), Layout()
    started_in = {name: [team for team in started if sections[team.members[0]] == name] for name in headcounts}
    counts = _team_counts(settings, headcounts, started_in) | {
        name: count for name, count in pins.get("team_counts", []) if name in headcounts
    }
    for section, students in headcounts.items():
        count = counts[section]
        if count > students:
            message = _("%(teams)d teams, but only %(count)d students can take part.")
            raise ValidationError(message % {"teams": count, "count": students})
        before = [edited.get(team_key(len(layout.teams) + at), EditedTeam([], [])) for at in range(count)]
        only = {"only": {SECTION: [section, NO_SECTION]}} if section else {}
        if started_in[section]:
            usual = math.ceil(students / count) if settings.team_count else settings.team_size
            ruled = {at: (held or {}).get(team_key(len(layout.teams) + at), []) for at in range(count)}
            seating = for_everyone(started_in[section], students, with_held(before, count, ruled), usual)
            _add_seating(layout, seating, before, only)
            continue
        for least, most in _size_ranges(students, before):
            layout.add(_("Team %d") % (len(layout.teams) + 1), min=least, max=most, **only)
    return layout


def _add_seating(layout: Layout, seating: Seating, before: Sequence[EditedTeam], only: Mapping[str, Any]) -> None:
    """A team that its own members fill keeps its size, and the search shares out the others' seats."""
    own = [
        {*team.locked, *(seating.homes[at].members if at in seating.homes else ())} for at, team in enumerate(before)
    ]
    others = [size for size, members in zip(seating.sizes, own, strict=True) if size > len(members)]
    for at, size in enumerate(seating.sizes):
        name = _("Team %d") % (len(layout.teams) + 1)
        if at in seating.homes:
            layout.homes[team_key(len(layout.teams))], name = seating.homes[at], str(seating.homes[at])
        least, most = (min(others), max(others)) if size > len(own[at]) else (size, size)
        layout.add(name, min=least, max=most, **only)
    layout.notes += seating.notes


def _for_topics(settings: Settings, edited: Mapping[str, EditedTeam]) -> Layout:
    layout = Layout()
    for topic in settings.topics:
        only = {"only": topic.only} if topic.only else {}
        for number in range(1, topic.teams + 1):
            locked = edited.get(team_key(len(layout.teams)), EditedTeam([], [])).locked
            name = f"{topic.name[:190]} {number}" if topic.teams > 1 else topic.name
            # A topic that must run needs one team; its further teams open only if they help.
            optional = topic.optional or number > 1
            most = max(topic.max, len(locked))
            layout.add(name, min=topic.min, max=most, project=topic.name, optional=optional, **only)
    return layout


def _section_sizes(sections: Mapping[str, str]) -> dict[str, int]:
    """The students in each section. Those with none are counted with the smallest, though they may end up in any."""
    headcounts = Counter(sections.values())
    if len(headcounts) > 1:
        for _student in range(headcounts.pop(NO_SECTION, 0)):
            headcounts[min(sorted(headcounts), key=headcounts.__getitem__)] += 1
    return dict(sorted(headcounts.items()))


def _team_counts(
    settings: Settings, headcounts: Mapping[str, int], started: Mapping[str, list[Started]]
) -> dict[str, int]:
    if settings.team_count is None:
        size = settings.team_size
        return {
            section: teams_needed(students, size, started[section])
            if started[section]
            else teams_of_about(students, size)
            for section, students in headcounts.items()
        }
    if settings.team_count < len(headcounts):
        message = _("%(teams)d teams are too few for %(count)d sections, since each needs a team of its own.")
        raise ValidationError(message % {"teams": settings.team_count, "count": len(headcounts)})
    if settings.team_count > (students := sum(headcounts.values())):
        message = _("%(teams)d teams, but only %(count)d students can take part.")
        raise ValidationError(message % {"teams": settings.team_count, "count": students})
    counts = {section: max(1, len(started[section])) for section in headcounts}
    spare = settings.team_count - sum(counts.values())
    require_enough_teams(total := sum(map(len, started.values())), total + spare)
    closed = {section: [len(team.members) for team in started[section] if team.is_closed] for section in headcounts}

    def crowding(section: str) -> float:
        """Students to each team, among those who can still be shared out."""
        students, teams = headcounts[section] - sum(closed[section]), counts[section] - len(closed[section])
        if not teams:
            return math.inf if students else 0
        return students / teams

    for _team in range(spare):
        counts[max(headcounts, key=crowding)] += 1
    return counts


def _size_ranges(students: int, before: Sequence[EditedTeam]) -> list[tuple[int, int]]:
    """Each team's least and most members.

    Sizes differ by one at most, except that a team which its locked members fill keeps its size.
    """
    sizes = even_sizes(students, len(before), before)
    if 0 in sizes:
        raise ValidationError(_("The locked teams leave too few students for the others. Ask for fewer teams."))
    is_full = [size == len(team.locked) for size, team in zip(sizes, before, strict=True)]
    others = [size for size, full in zip(sizes, is_full, strict=True) if not full]
    return [(size, size) if full else (min(others), max(others)) for size, full in zip(sizes, is_full, strict=True)]
