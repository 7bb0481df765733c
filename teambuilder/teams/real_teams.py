"""Real teams as plain values, so that what is published can be compared with what would be."""

from collections import defaultdict
from dataclasses import dataclass

from teambuilder.collection.models import Team


@dataclass(frozen=True)
class TeamSheet:
    """By primary key. `competition` is None where publishing will create one."""

    competition: int | None
    members: frozenset[int]
    name: str
    coach: int | None
    captain: int | None

    def __repr__(self) -> str:
        # Hashed into the confirmation token, so it must not depend on a set's order.
        return repr((self.competition, sorted(self.members), self.name, self.coach, self.captain))


def standing_teams(competitions: list[int]) -> dict[int, list[TeamSheet]]:
    sheets = defaultdict(list)
    for team in Team.objects.filter(competition__in=competitions).prefetch_related("memberships"):
        seats = team.memberships.all()
        captain = next((seat.student_id for seat in seats if seat.is_captain), None)
        members = frozenset(seat.student_id for seat in seats)
        sheets[team.competition_id].append(TeamSheet(team.competition_id, members, team.name, team.coach_id, captain))
    return dict(sheets)
