"""Each team that entered a competition, as the report counts it."""

from collections import defaultdict
from dataclasses import dataclass

from teambuilder.accounts.models import Student
from teambuilder.collection.awards.lists import Award, AwardLists
from teambuilder.collection.models import Activity, Membership, Team
from teambuilder.season.scope import Scope
from teambuilder.season.stages import has_results
from teambuilder.teams.models import TeamStrength


@dataclass(frozen=True)
class Entry:
    """One team in one competition. `members` has each person in scope, with the roster row of their seat."""

    team: Team
    competition: Activity
    members: dict[int, Student]
    has_won: bool
    award: Award
    is_result_known: bool
    strength: TeamStrength | None


def entries_in(scope: Scope, lists: AwardLists) -> list[Entry]:
    """The scope's teams, in the order of their competitions. With a cohort, only those with one of its people."""
    members: dict[int, dict[int, Student]] = defaultdict(dict)
    for team_id, row in Membership.objects.filter(team__activity__in=scope.competitions).values_list("team", "student"):
        if row in scope.person_of:
            members[team_id][scope.person_of[row]] = scope.students[row]
    teams = defaultdict(list)
    for team in Team.objects.filter(activity__in=scope.competitions).select_related("coach", "strength"):
        teams[team.activity_id].append(team)
    entries = []
    for competition in scope.competitions:
        is_known = has_results(competition, any_award=any(team.has_award for team in teams[competition.pk]))
        entries += [
            Entry(
                team,
                competition,
                members[team.pk],
                lists.has_won(team),
                lists.of(team),
                is_known,
                getattr(team, "strength", None),
            )
            for team in teams[competition.pk]
            if members[team.pk] or scope.cohort is None
        ]
    return entries
