"""Makes a competition's teams evenly matched, by swaps that change no seat's utility and break no rule.

Teammates affect a seat only through their leadership and cooperation. Before anyone is rated those are all equal,
and the objectives cannot tell evenly matched teams from a team of the best beside a team of the worst.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import product
from random import Random

from optimizer.competition.evaluation import evaluate
from optimizer.competition.limits import DifferentTeams, Limits, Quota, SameTeam, Seated
from optimizer.competition.problem import CompetitionProblem
from optimizer.competition.rule_checks import broken_rules
from optimizer.results import Plan, Team

PASSES = 12
MEMBERS_TRIED = 8
LEAST_GAIN = 1e-12


def evened(problem: CompetitionProblem, plan: Plan) -> Plan:
    """The plan with evenly matched teams. If no one replacement or swap could beat it before, none can now."""
    teams = even_out(problem, plan.teams)
    is_unrated = len({(student.leadership, student.cooperation) for student in problem.students}) == 1
    if teams == plan.teams or (is_unrated and all(rule.only_bars for rule in problem.rules)):
        return plan.model_copy(update={"teams": teams})
    # New teammates can make a new move worthwhile, or lawful. The import is late because it compiles.
    from optimizer.competition.descent import settled_as_before

    return settled_as_before(problem, plan, teams)


def even_out(problem: CompetitionProblem, teams: Sequence[Team]) -> list[Team]:
    """The teams after the swaps; or as they were, should the plain check refuse the result."""
    limits = Limits(problem.rules)
    members = [list(team.members) for team in teams]
    seats = evaluate(problem, teams).seats
    students = {student.id: student for student in problem.students}
    alike = defaultdict(list)
    for index, team in enumerate(teams):
        # A seat is worth the same in any team with the same mix of leadership and cooperation.
        mix = Counter((students[member].leadership, students[member].cooperation) for member in team.members)
        alike[team.target, frozenset((pair, count / len(team.members)) for pair, count in mix.items())].append(index)
    for (target, _mix), own in alike.items():
        if len(own) > 1:
            utility = {seat.student: seat.utility for index in own for seat in seats[index]}
            _Balancer(problem, limits, target, utility).level([members[index] for index in own])
    swapped = [Team(target=team.target, members=after) for team, after in zip(teams, members, strict=True)]
    return list(teams) if swapped == list(teams) or broken_rules(problem, swapped) else swapped


class _Balancer:
    """Evens out the mean utilities of those of a competition's teams whose members can trade places."""

    def __init__(
        self, problem: CompetitionProblem, limits: Limits, competition: str, utility: dict[str, float]
    ) -> None:
        self.utility, self.random = utility, Random(0)
        counted = list({quota.counted for quota in limits.of(Quota) if quota.covers(competition)})
        pinning: list[SameTeam | Seated] = [*limits.of(SameTeam), *(s for s in limits.of(Seated) if s.team is not None)]
        fixed = {student for limit in pinning if limit.covers(competition) for student in limit.students}
        # Students of one likeness can trade places. One who may not move is like nobody.
        self.likeness: dict[str, Hashable] = {
            s.id: s.id if s.id in fixed else (s.leadership, s.cooperation, *(each.includes(s) for each in counted))
            for s in problem.students
            if s.id in utility
        }
        self.apart: dict[str, set[int]] = defaultdict(set)
        for number, limit in enumerate(limits.of(DifferentTeams)):
            for student in limit.students if limit.covers(competition) else ():
                self.apart[student].add(number)

    def level(self, teams: list[list[str]]) -> None:
        """Pairs the strongest teams with the weakest; every other pass, with any, so that it does not get stuck."""
        for number in range(PASSES):
            teams.sort(key=self._mean)
            weaker, stronger = teams[: len(teams) // 2], teams[len(teams) // 2 :][::-1]
            if number % 2:
                self.random.shuffle(stronger)
            for weak, strong in zip(weaker, stronger, strict=False):
                self._trade(weak, strong)

    def _mean(self, team: list[str]) -> float:
        return sum(self.utility[member] for member in team) / len(team)

    def _trade(self, weak: list[str], strong: list[str]) -> None:
        """Makes the swap that brings the two means nearest, if any brings them nearer."""
        gap, leverage = self._mean(strong) - self._mean(weak), 1 / len(weak) + 1 / len(strong)
        offers = sorted(
            (abs(gap - leverage * (self.utility[high] - self.utility[low])), low, high)
            for low, high in product(self._some(weak), self._some(strong))
            if self.likeness[low] == self.likeness[high]
        )
        for left, low, high in offers:
            if left > gap - LEAST_GAIN:
                return
            if self._may_replace(high, low, weak) and self._may_replace(low, high, strong):
                weak[weak.index(low)], strong[strong.index(high)] = high, low
                return

    def _some(self, team: list[str]) -> list[str]:
        return team if len(team) <= MEMBERS_TRIED else self.random.sample(team, MEMBERS_TRIED)

    def _may_replace(self, joining: str, leaving: str, team: list[str]) -> bool:
        return all(self.apart[joining].isdisjoint(self.apart[member]) for member in team if member != leaving)
