"""Made-up strengths and awards for the demo's past teams, so that the season report has something to show."""

from collections.abc import Mapping
from random import Random
from statistics import fmean

from teambuilder.collection.models import Activity
from teambuilder.teams.models import TeamStrength

LEVEL_OF_ORGANISER = {"state": "provincial"}
GRADES = ("first", "second", "third")
USUAL_SEAT = 0.5
LUCK = 0.04


def give_results(competition: Activity, abilities: Mapping[int, float]) -> None:
    """Records each team's strength and gives three awards. The ablest teams tend to win, with some luck."""
    random, usual = Random(competition.field), fmean(abilities.values())
    strengths = {
        team: fmean(abilities[seat.student_id] for seat in team.memberships.all()) / usual
        for team in competition.teams.prefetch_related("memberships")
    }
    TeamStrength.objects.bulk_create(
        TeamStrength(team=team, per_seat=USUAL_SEAT * relative, relative=relative)
        for team, relative in strengths.items()
    )
    placings = sorted(strengths, key=lambda team: -random.gauss(strengths[team], LUCK))
    for team, grade in zip(placings, GRADES, strict=False):
        team.award_level, team.award_grade = LEVEL_OF_ORGANISER.get(competition.organiser, competition.organiser), grade
        team.save()
