"""The part of a kind of build that says where its teams go."""

from collections.abc import Iterable, Sequence

from teambuilder.teams.models import Build, Plan
from teambuilder.teams.real_teams import TeamSheet


class Publisher:
    """By default, teams go to the build's one activity, or to a new project."""

    # Where the settings name each team, a name says which published team it is better than its members do.
    teachers_name_teams = True

    def can_publish(self, build: Build) -> bool:
        return build.table_id is None

    def activities_of(self, plan: Plan) -> list[int | None]:
        """The competition in which each team is published. None where publishing must create it."""
        return [plan.build.activities.values_list("pk", flat=True).first()] * len(plan.teams)

    def warnings(self, plan: Plan, sheets: Sequence[TeamSheet]) -> Iterable[str]:
        """What a teacher must accept before publishing, besides what every kind warns of."""
        return []
