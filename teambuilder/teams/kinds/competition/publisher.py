"""Where a competition plan's teams go, and the energy that they take."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean

from django.utils.translation import gettext as _

from optimizer.competition.evaluation import evaluate
from optimizer.competition.problem import ENERGY_SLACK
from teambuilder.attributes.forecast import Forecast
from teambuilder.collection.models import Activity
from teambuilder.teams.kinds.competition.model import problem_of
from teambuilder.teams.kinds.competition.team_views import candidates_in
from teambuilder.teams.kinds.parts.publisher import Publisher, Strength
from teambuilder.teams.models import Plan
from teambuilder.teams.names import pk_of, student_key
from teambuilder.teams.real_teams import TeamSheet


class CompetitionPublisher(Publisher):
    def names_identify_teams(self, plan: Plan) -> bool:
        return False

    def activities_of(self, plan: Plan) -> list[int | None]:
        return [pk_of(team["for"], "competition") for team in plan.teams]

    def strengths(self, plan: Plan) -> dict[int, Strength]:
        usual = {target: candidates_in(plan, target).mean for target in {team["for"] for team in plan.teams}}
        strengths = {}
        for index, seats in enumerate(evaluate(problem_of(plan.inputs), plan.lineup).seats):
            if seats and (mean := usual[plan.teams[index]["for"]]) > 0:
                per_seat = fmean(seat.utility for seat in seats)
                strengths[index] = Strength(per_seat, per_seat / mean)
        return strengths

    def warnings(self, plan: Plan, sheets: Sequence[TeamSheet]) -> Iterator[str]:
        """A warning for each member who lacks the energy today, since other builds may have used it after the run."""
        activities = Activity.objects.in_bulk({sheet.activity for sheet in sheets if sheet.activity})
        forecast = Forecast(list(plan.build.cohorts.all()), list(activities.values()))
        needed: dict[int, float] = defaultdict(float)
        for sheet in sheets:
            for student in sheet.members:
                needed[student] += activities[sheet.activity].energy_taken if sheet.activity in activities else 0
        for student, energy in sorted(needed.items()):
            if energy > (left := forecast.energy(student)) + ENERGY_SLACK:
                facts = {"name": plan.inputs.names(student_key(student)), "left": left, "needed": energy}
                yield (
                    _("%(name)s has %(left).2f energy left this year, and these teams would take %(needed).2f.") % facts
                )
