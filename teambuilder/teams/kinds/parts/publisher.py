"""The part of a kind of build that says where its teams go."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from teambuilder.teams.models import Build, Plan
from teambuilder.teams.real_teams import TeamSheet


class Strength(NamedTuple):
    """A team's strength, as `TeamStrength` stores it."""

    per_seat: float
    relative: float


class Publisher:
    """Says where a plan's teams go. By default that is the build's one activity, or a new project."""

    # Whether new teams start with the best leader as captain, and with whoever publishes them as coach.
    suggests_roles = True

    def names_identify_teams(self, plan: Plan) -> bool:
        """Whether a team's name, rather than its members, says which published team it continues."""
        return True

    def topics(self, plan: Plan) -> list[str]:
        """What each team works on, if anything."""
        return [""] * len(plan.teams)

    def can_publish(self, build: Build) -> bool:
        return build.table_id is None

    def activities_of(self, plan: Plan) -> list[int | None]:
        """The competition in which each team is published. None where publishing must create it."""
        return [plan.build.activities.values_list("pk", flat=True).first()] * len(plan.teams)

    def strengths(self, plan: Plan) -> dict[int, Strength]:
        """Each team's strength by its index, for a kind whose figures compare from one competition to the next."""
        return {}

    def warnings(self, plan: Plan, sheets: Sequence[TeamSheet]) -> Iterable[str]:
        """What a teacher must accept before publishing, besides what every kind warns of."""
        return []
