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
    """By primary key. `activity` is None where publishing will create one, and so is `team`."""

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
    sheets = []
    for team in Team.objects.filter(activity__in=activities).prefetch_related("memberships"):
        seats = team.memberships.all()
        captain = next((seat.student_id for seat in seats if seat.is_captain), None)
        members = frozenset(seat.student_id for seat in seats)
        sheets.append(
            TeamSheet(team.activity_id, members, team.name, team.coach_id, captain, team.pk, team.has_award, team.topic)
        )
    return sheets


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
    teams = [
        Team(sheet.team, activity=activity, name=sheet.name, coach_id=sheet.coach, topic=sheet.topic)
        for sheet in sheets
    ]
    Team.objects.bulk_update([team for team in teams if team.pk], ["name", "coach", "topic"], batch_size=200)
    Team.objects.bulk_create([team for team in teams if not team.pk])
    Membership.objects.filter(team__activity=activity).delete()
    Membership.objects.bulk_create(
        Membership(team=team, student_id=student, is_captain=student == sheet.captain)
        for team, sheet in zip(teams, sheets, strict=True)
        for student in sorted(sheet.members)
    )
    return [replace(sheet, team=team.pk) for team, sheet in zip(teams, sheets, strict=True)]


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
