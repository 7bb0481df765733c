"""Real teams as plain values, so that what is published can be compared with what would be."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from django.core.exceptions import ValidationError
from django.db.models import ProtectedError, RestrictedError
from django.utils.translation import gettext as _

from teambuilder.collection.models import HAS_AWARD, Activity, Membership, Team


@dataclass(frozen=True)
class TeamSheet:
    """A real team, with people and rows as primary keys. `activity` and `team` are None until they are created."""

    activity: int | None
    members: frozenset[int]
    name: str
    coach: int | None
    captain: int | None
    team: int | None = field(default=None, compare=False)
    has_award: bool = field(default=False, compare=False)
    topic: str = ""

    def __repr__(self) -> str:
        # Hashed into the confirmation token, so it must not depend on a set's order.
        return repr((self.activity, sorted(self.members), self.name, self.coach, self.captain))


def standing_teams(activities: Iterable[int]) -> list[TeamSheet]:
    """The teams that these activities have now."""
    teams = Team.objects.filter(activity__in=activities)
    members, captains = defaultdict(list), {}
    seats = Membership.objects.filter(team__in=teams).order_by("-pk")
    for team, student, is_captain in seats.values_list("team", "student", "is_captain"):
        members[team].append(student)
        if is_captain:
            captains[team] = student
    rows = teams.annotate(won=HAS_AWARD).values_list("pk", "activity", "name", "coach", "won", "topic")
    return [
        TeamSheet(activity, frozenset(members[pk]), name, coach, captains.get(pk), pk, won, topic)
        for pk, activity, name, coach, won, topic in rows
    ]


def seats_by_activity(sheets: Iterable[TeamSheet]) -> dict[int | None, dict[int, TeamSheet]]:
    """Each student's team. An activity with no teams gives an empty dictionary."""
    seats: dict[int | None, dict[int, TeamSheet]] = defaultdict(dict)
    for sheet in sheets:
        seats[sheet.activity] |= dict.fromkeys(sheet.members, sheet)
    return seats


def write_teams(activity: Activity, sheets: Iterable[TeamSheet]) -> list[TeamSheet]:
    """Makes the activity's teams those of the sheets that are for it, and returns those sheets with their teams.

    A team that goes on is changed in place, so that its award, ratings and evaluation rounds stay with it.
    """
    sheets = [sheet for sheet in sheets if sheet.activity == activity.pk]
    _remove_others(activity, [sheet.team for sheet in sheets if sheet.team])
    present = {sheet.team: sheet for sheet in standing_teams([activity.pk])}
    changed = {
        index: Team(sheet.team, activity=activity, name=sheet.name, coach_id=sheet.coach, topic=sheet.topic)
        for index, sheet in enumerate(sheets)
        if present.get(sheet.team) != sheet
    }
    continued = [team for team in changed.values() if team.pk]
    relabelled = [team for team in continued if _differs_in_name_coach_or_topic(team, present[team.pk])]
    Team.objects.bulk_update(relabelled, ["name", "coach", "topic"], batch_size=200)
    Team.objects.bulk_create([team for team in changed.values() if not team.pk])
    Membership.objects.filter(team__in=continued).delete()
    Membership.objects.bulk_create(
        Membership(team_id=team.pk, student_id=student, is_captain=student == sheets[index].captain)
        for index, team in changed.items()
        for student in sorted(sheets[index].members)
    )
    return [replace(sheet, team=changed[index].pk) if index in changed else sheet for index, sheet in enumerate(sheets)]


def _differs_in_name_coach_or_topic(team: Team, sheet: TeamSheet) -> bool:
    return (team.name, team.coach_id, team.topic) != (sheet.name, sheet.coach, sheet.topic)


def _remove_others(activity: Activity, kept: list[int]) -> None:
    others = activity.teams.exclude(pk__in=kept)
    if winner := others.filter(HAS_AWARD).first():
        message = _("%(team)s would be removed, and its award with it. Clear the award on the page of %(name)s first.")
        raise ValidationError(message % {"team": winner, "name": activity})
    try:
        others.delete()
    except (ProtectedError, RestrictedError) as error:
        message = _("Teams of %s have been evaluated, so they cannot be removed. You can still change their members.")
        raise ValidationError(message % activity) from error
