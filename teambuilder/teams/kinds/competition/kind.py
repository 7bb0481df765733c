from collections import Counter
from collections.abc import Collection, Sequence
from statistics import fmean
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import optimizer
from optimizer import Team, pareto
from optimizer.competition.advice import Adviser
from optimizer.competition.evaluation import energy_left, evaluate
from optimizer.competition.evening import even_out
from optimizer.competition.obstacles import find_obstacle
from optimizer.competition.rule_checks import broken_rules, overdrawn
from optimizer.results import Outcome, Swap
from teambuilder.collection.models import Attribute
from teambuilder.teams.kinds.base import MOST_PLANS, MOST_SUGGESTIONS, Choice, Found, Goal, Kind, LeftOut, Objectives
from teambuilder.teams.kinds.competition import pages
from teambuilder.teams.kinds.competition.forms import CompetitionBuildForm
from teambuilder.teams.kinds.competition.freezing import freeze
from teambuilder.teams.kinds.competition.sentences import describe_rule
from teambuilder.teams.models import Build, Inputs, Plan
from teambuilder.teams.names import pk_of

YARDSTICK_SOLVERS = ("random", "fctpa")
YARDSTICK_DRAWS = 5
YARDSTICK_SECONDS = 1


class CompetitionKind(Kind):
    key = "competition"
    title = gettext_lazy("Competition teams")
    purpose = gettext_lazy("Strong and fair teams from students’ profiles, or a whole class in groups.")
    form = CompetitionBuildForm
    compared_by_default = ("auto", "mopso-ddi", "mopso", "ss-mopso", "nsga2")
    has_rules = needs_cohorts = can_simulate = True
    teachers_name_teams = False

    def freeze(self, build: Build, pins: dict[str, Any] | None = None) -> Inputs:
        return freeze(build, pins or {})

    def obstacle(self, inputs: Inputs) -> Outcome | None:
        return find_obstacle(inputs.parsed)

    def targets(self, inputs: Inputs) -> list[str]:
        return [competition.id for competition in inputs.parsed.competitions for _size in competition.teams]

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
                _("The best seat’s strength less the worst’s. Lower is fairer."),
                3,
                False,
                _("Gap between students (fairer →)"),
            ),
        ]

    def further_figures(self, plan: Plan) -> list[tuple[Goal, float]]:
        hint = _("Different students with at least one seat, of %d.") % len(plan.inputs.parsed.students)
        return [(Goal("participants", _("Students taking part"), hint, digits=0), len(plan.members))]

    def choose(self, inputs: Inputs, plans: Sequence[optimizer.Plan]) -> list[Choice]:
        front = [plans[index] for index in pareto.non_dominated(plans)]
        kept = [front[index] for index in pareto.thin(front, MOST_PLANS)]
        marks = pareto.landmarks(kept)
        return [
            Choice(plan, [name for name, at in marks.items() if at == index], index == marks["balanced"])
            for index, plan in enumerate(kept)
        ]

    def quality(self, inputs: Inputs, results: Sequence[Found]) -> list[Objectives]:
        return pareto.compare_fronts([found.points for found in results])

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

    def score(self, inputs: Inputs, teams: Sequence[Team]) -> Objectives:
        evaluation = evaluate(inputs.parsed, teams)
        return {"utility": evaluation.utility, "spread": evaluation.spread}

    def faults(self, inputs: Inputs, teams: Sequence[Team]) -> list[str]:
        tired = overdrawn(inputs.parsed, teams)
        return super().faults(inputs, teams) + [
            _("%s has too little energy for these seats.") % inputs.names(key) for key in tired
        ]

    def broken_rules(self, inputs: Inputs, teams: Sequence[Team]) -> list[str]:
        problem = inputs.parsed
        broken = [index for index in broken_rules(problem, teams) if inputs.origins[index] != "locked"]
        faults = [_("Broken rule: %s.") % self._broken(inputs, teams, index) for index in broken]
        sizes = [size for competition in problem.competitions for size in competition.teams]
        for title, team, size in zip(self.team_titles(inputs, teams), teams, sizes, strict=True):
            if len(team.members) != size:
                facts = {"team": title, "count": len(team.members), "size": size}
                faults.append(_("%(team)s should have %(size)d members, and has %(count)d.") % facts)
        return faults

    def _broken(self, inputs: Inputs, teams: Sequence[Team], index: int) -> str:
        rule = inputs.parsed.rules[index]
        seated = {member for team in teams if rule.covers(team.target) for member in team.members}
        if rule.only_bars:
            rule = rule.about([key for key in rule.named if key in seated])
        return describe_rule(rule, inputs.names, inputs.origins[index])

    def conflict(self, inputs: Inputs, rules: Sequence[int]) -> list[str]:
        return [describe_rule(inputs.parsed.rules[index], inputs.names, inputs.origins[index]) for index in rules]

    def replacements(
        self, inputs: Inputs, teams: Sequence[Team], team: int, leaving: str, skip: Collection[str]
    ) -> list[Swap]:
        return Adviser(inputs.parsed, teams).replacements(team, leaving, skip, MOST_SUGGESTIONS)

    def left_out(self, inputs: Inputs, teams: Sequence[Team], person: str) -> LeftOut:
        problem = inputs.parsed
        way = Adviser(problem, teams).way_in(person)
        reasons = []
        for index in way.rules:
            rule = problem.rules[index].about([person]) if problem.rules[index].only_bars else problem.rules[index]
            reasons.append(_("A rule: %s.") % describe_rule(rule, inputs.names, inputs.origins[index]))
        if way.lacks_energy:
            facts = {"left": energy_left(problem, teams)[person]}
            reasons.append(
                _("Energy: they have %(left).2f left this year, too little for any competition open to them.") % facts
            )
        return LeftOut(reasons, way.swap)

    def seat_figures(self, inputs: Inputs, teams: Sequence[Team]) -> tuple[list[str], list[list[list[float]]]]:
        students = {student.id: student for student in inputs.parsed.students}
        figures = [
            [[seat.utility, *pages.attributes_of(students[seat.student], team.target)] for seat in seats]
            for team, seats in zip(teams, evaluate(inputs.parsed, teams).seats, strict=True)
        ]
        return [_("Strength"), *map(str, Attribute.labels)], figures

    def polished(self, inputs: Inputs, plan: optimizer.Plan) -> optimizer.Plan:
        return plan.model_copy(update={"teams": even_out(inputs.parsed, plan.teams)})

    def yardsticks(self, inputs: Inputs) -> dict[str, Any]:
        """What picking by chance, or among the top students, gives under the same rules."""
        means = {}
        for solver in YARDSTICK_SOLVERS:
            plans = []
            for seed in range(YARDSTICK_DRAWS):
                drawn = optimizer.solve(inputs.parsed, solver, seed=seed, time_limit=YARDSTICK_SECONDS)
                if not drawn.plans:
                    break
                plans.append(drawn.plans[0])
            if plans:
                means[solver] = {key: fmean(plan.objectives[key] for plan in plans) for key in ("utility", "spread")}
                means[solver]["participants"] = fmean(len({m for t in plan.teams for m in t.members}) for plan in plans)
        return {"yardsticks": means}

    def people(self, inputs: Inputs) -> list[str]:
        return [student.id for student in inputs.parsed.students]

    def rivals_for_a_seat(self, teams: Sequence[Team], team: int) -> list[Team]:
        return [rival for rival in teams if rival.target == teams[team].target]

    def team_names(self, inputs: Inputs, teams: Sequence[Team]) -> list[tuple[str, str]]:
        seen: Counter[str] = Counter()
        names = []
        for team in teams:
            seen[team.target] += 1
            names.append((inputs.names(team.target), _("Team %d") % seen[team.target]))
        return names

    def activities_of(self, plan: Plan) -> list[int | None]:
        return [pk_of(team["for"], "competition") for team in plan.teams]

    def setup_details(self, build: Build, inputs: Inputs | None) -> dict[str, Any]:
        return pages.setup_details(build, inputs)

    def plan_details(self, plan: Plan) -> dict[str, Any]:
        return pages.plan_details(plan)

    def seat_details(self, plan: Plan, team: int, member: str) -> dict[str, Any]:
        return pages.seat_details(plan, team, member)
