"""The kinds of build. Each turns a build into its model's problem, and that model's plans into pages."""

from teambuilder.teams.kinds.competition.kind import COMPETITION
from teambuilder.teams.kinds.groups.kind import GROUPS
from teambuilder.teams.kinds.parts import Kind
from teambuilder.teams.kinds.skills.kind import SKILLS
from teambuilder.teams.kinds.squad.kind import SQUAD
from teambuilder.teams.models import Build

KINDS: dict[str, Kind] = {kind.key: kind for kind in [GROUPS, COMPETITION, SKILLS, SQUAD]}


def kind_of(build: Build) -> Kind:
    return KINDS[build.kind]
