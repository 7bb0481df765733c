"""The kinds of build. Each turns a build into its model's problem, and that model's plans into pages."""

from teambuilder.teams.kinds.base import Kind
from teambuilder.teams.kinds.competition.kind import CompetitionKind
from teambuilder.teams.kinds.skills.kind import SkillsKind
from teambuilder.teams.kinds.squad.kind import SquadKind
from teambuilder.teams.models import Build

KINDS: dict[str, Kind] = {kind.key: kind for kind in [CompetitionKind(), SkillsKind(), SquadKind()]}


def kind_of(build: Build) -> Kind:
    return KINDS[build.kind]
