"""The teams to fill: how many, how large, for which topic, and open to whom."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from teambuilder.teams.kinds.groups.settings import Settings
from teambuilder.teams.kinds.sizes import EditedTeam, edited_teams, even_sizes, teams_of_about

# The problem's field for sections. A student with no section has an empty one, which every team admits.
SECTION = "section"
NO_SECTION = ""


@dataclass
class Layout:
    """`teams` are as in a problem file, and `labels` has their names."""

    teams: list[dict[str, Any]] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)

    def add(self, name: str, **spec: Any) -> None:
        key = team_key(len(self.teams))
        self.teams.append({"id": key, **spec})
        self.labels[key] = name


def team_key(index: int) -> str:
    return f"team:{index + 1}"


def lay_out(settings: Settings, sections: Mapping[str, str], pins: Mapping[str, Any]) -> Layout:
    """`sections` has the section of everyone to place. `pins` may fix the number of teams, and lock seats."""
    edited = {key: teams[0] for key, teams in edited_teams(dict(pins), sections).items()}
    if settings.topics:
        return _for_topics(settings, edited)
    heads, layout = _section_sizes(sections), Layout()
    counts = _team_counts(settings, heads) | {
        name: count for name, count in pins.get("team_counts", []) if name in heads
    }
    for section, students in heads.items():
        count = counts[section]
        if count > students:
            message = _("%(teams)d teams, but only %(count)d students can take part.")
            raise ValidationError(message % {"teams": count, "count": students})
        before = [edited.get(team_key(len(layout.teams) + at), EditedTeam([], [])) for at in range(count)]
        only = {"only": {SECTION: [section, NO_SECTION]}} if section else {}
        for least, most in _size_ranges(students, before):
            layout.add(_("Team %d") % (len(layout.teams) + 1), min=least, max=most, **only)
    return layout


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
    """Those with no section are counted with the smallest ones, though they may end up in any."""
    heads = Counter(sections.values())
    if len(heads) > 1:
        for _student in range(heads.pop(NO_SECTION, 0)):
            heads[min(sorted(heads), key=heads.__getitem__)] += 1
    return dict(sorted(heads.items()))


def _team_counts(settings: Settings, heads: Mapping[str, int]) -> dict[str, int]:
    if settings.team_count is None:
        return {section: teams_of_about(students, settings.team_size) for section, students in heads.items()}
    if settings.team_count < len(heads):
        message = _("%(teams)d teams are too few for %(count)d sections, since each needs a team of its own.")
        raise ValidationError(message % {"teams": settings.team_count, "count": len(heads)})
    if settings.team_count > (students := sum(heads.values())):
        message = _("%(teams)d teams, but only %(count)d students can take part.")
        raise ValidationError(message % {"teams": settings.team_count, "count": students})
    counts = dict.fromkeys(heads, 1)
    for _team in range(settings.team_count - len(heads)):
        counts[max(heads, key=lambda section: heads[section] / counts[section])] += 1
    return counts


def _size_ranges(students: int, before: Sequence[EditedTeam]) -> list[tuple[int, int]]:
    """Sizes differ by one at most, except that a team which its locked members fill keeps its size."""
    sizes = even_sizes(students, len(before), before)
    if 0 in sizes:
        raise ValidationError(_("The locked teams leave too few students for the others. Ask for fewer teams."))
    is_full = [size == len(team.locked) for size, team in zip(sizes, before, strict=True)]
    others = [size for size, full in zip(sizes, is_full, strict=True) if not full]
    return [(size, size) if full else (min(others), max(others)) for size, full in zip(sizes, is_full, strict=True)]
