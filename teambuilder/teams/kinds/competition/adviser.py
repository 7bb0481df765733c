"""What an edit breaks in a competition plan, and the best ways to change a seat."""

from collections.abc import Collection, Sequence

from django.utils.translation import gettext as _

from optimizer import Team
from optimizer.competition.advice import Adviser as SwapFinder
from optimizer.competition.evaluation import energy_left
from optimizer.competition.rule_checks import broken_rules, overdrawn
from optimizer.results import Swap
from teambuilder.teams.kinds.competition import widening
from teambuilder.teams.kinds.competition.model import CompetitionModel, problem_of
from teambuilder.teams.kinds.competition.sentences import describe_rule
from teambuilder.teams.kinds.parts import MOST_SUGGESTIONS, Adviser, LeftOut
from teambuilder.teams.models import Inputs


class CompetitionAdviser(Adviser):
    def __init__(self, model: CompetitionModel) -> None:
        self._model = model

    def faults(self, inputs: Inputs, teams: Sequence[Team]) -> list[str]:
        tired = overdrawn(problem_of(inputs), teams)
        return super().faults(inputs, teams) + [
            _("%s has too little energy for these seats.") % inputs.names(key) for key in tired
        ]

    def broken_rules(self, inputs: Inputs, teams: Sequence[Team]) -> list[str]:
        problem = problem_of(inputs)
        broken = [index for index in broken_rules(problem, teams) if inputs.origins[index] != "locked"]
        faults = [_("Broken rule: %s.") % self._broken(inputs, teams, index) for index in broken]
        sizes = [size for competition in problem.competitions for size in competition.teams]
        for title, team, size in zip(self._model.team_titles(inputs, teams), teams, sizes, strict=True):
            if len(team.members) != size:
                facts = {"team": title, "count": len(team.members), "size": size}
                faults.append(_("%(team)s should have %(size)d members, and has %(count)d.") % facts)
        return faults + widening.narrowed(inputs, teams)

    def _broken(self, inputs: Inputs, teams: Sequence[Team], index: int) -> str:
        rule = problem_of(inputs).rules[index]
        seated = {member for team in teams if rule.covers(team.target) for member in team.members}
        if rule.only_bars:
            rule = rule.about([key for key in rule.named if key in seated])
        return describe_rule(rule, inputs.names, inputs.origins[index])

    def conflict(self, inputs: Inputs, rules: Sequence[int]) -> list[str]:
        return [describe_rule(problem_of(inputs).rules[index], inputs.names, inputs.origins[index]) for index in rules]

    def replacements(
        self, inputs: Inputs, teams: Sequence[Team], team: int, leaving: str, skip: Collection[str]
    ) -> list[Swap]:
        finder = SwapFinder(problem_of(inputs), teams)
        if inputs.facts.get(widening.SETTING):
            # Only someone with no seat yet keeps the number taking part up. Others come up once those run out.
            seated = {member for each in teams for member in each.members}
            if newcomers := finder.replacements(team, leaving, {*skip, *seated}, MOST_SUGGESTIONS):
                return newcomers
        return finder.replacements(team, leaving, skip, MOST_SUGGESTIONS)

    def left_out(self, inputs: Inputs, teams: Sequence[Team], person: str) -> LeftOut:
        problem = problem_of(inputs)
        way = SwapFinder(problem, teams).way_in(person)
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
