"""A competition plan's goals and figures."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from optimizer import Team
from optimizer.competition.evaluation import evaluate
from teambuilder.collection.models import Attribute
from teambuilder.teams.kinds.competition import pages
from teambuilder.teams.kinds.competition.model import problem_of
from teambuilder.teams.kinds.parts import Goal, Objectives, PlanFigures, Presenter, SeatFigures
from teambuilder.teams.models import Build, Inputs, Plan, Run


class CompetitionPresenter(Presenter):
    teams_per_page = 60

    def goals(self, inputs: Inputs) -> list[Goal]:
        return [
            Goal(
                "utility",
                _("Total strength"),
                _("Each seat scores from 0 to 1, and this adds them up. Higher is stronger."),
            ),
            Goal(
                "spread",
                _("Gap between students"),
                _("The best seat’s strength less the worst’s. Lower is fairer to those who have a seat."),
                3,
                False,
                _("Gap between students (fairer →)"),
            ),
        ]

    def further_figures(self, plan: Plan) -> list[tuple[Goal, float]]:
        hint = _("Different students with at least one seat, of %d.") % len(problem_of(plan.inputs).students)
        return [(Goal("participants", _("Students taking part"), hint, digits=0), len(plan.members))]

    def plotted(self, inputs: Inputs, plans: Sequence[Plan]) -> tuple[list[Goal], list[Objectives]]:
        goals, points = super().plotted(inputs, plans)
        counts = pages.participants(Plan.objects.filter(pk__in=[plan.pk for plan in plans]))
        points = [point | {"participants": counts[plan.pk]} for plan, point in zip(plans, points, strict=True)]
        return [*goals, Goal("participants", _("Students taking part"), digits=0)], points

    def overview(self, run: Run) -> dict[str, Any]:
        return pages.overview(run)

    def quality_measures(self) -> list[Goal]:
        return [
            Goal(
                "hypervolume",
                _("Hypervolume"),
                _("How much of the best trade-off that any try found is covered. 1 is best."),
                3,
            ),
            Goal(
                "igd",
                _("IGD"),
                _("The mean distance from the best plans that any try found to this try’s nearest. 0 is best."),
                3,
                False,
            ),
        ]

    def setup_details(self, build: Build, inputs: Inputs | None) -> dict[str, Any]:
        return pages.setup_details(build, inputs)

    def plan_details(self, plan: Plan) -> dict[str, Any]:
        return pages.plan_details(plan)

    def seat_details(self, plan: Plan, team: int, member: str) -> dict[str, Any]:
        return pages.seat_details(plan, team, member)

    def figures(self, inputs: Inputs, teams: Sequence[Team]) -> PlanFigures:
        students = {student.id: student for student in problem_of(inputs).students}
        figures = [
            [
                SeatFigures([seat.utility, *pages.attributes_of(students[seat.student], team.target)], seat.utility)
                for seat in seats
            ]
            for team, seats in zip(teams, evaluate(problem_of(inputs), teams).seats, strict=True)
        ]
        headings = [_("Strength"), *map(str, Attribute.labels)]
        return PlanFigures.totalled(headings, figures, _("Team strength"), self.seat_digits)
