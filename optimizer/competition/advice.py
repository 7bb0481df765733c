"""What one change of student would do to a plan: the best replacements, and why someone is left out."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from optimizer.competition.evaluation import energy_left, evaluate, score_team
from optimizer.competition.limits import Barred, Limits, OneOf, Quota, SeatCount
from optimizer.competition.problem import CompetitionProblem
from optimizer.competition.rule_checks import broken_rules
from optimizer.results import Swap, Team

# A swap is worth its gain in mean utility less this share of the widening of the spread.
SPREAD_PRICE = 0.5
# Checking rules costs a pass over the plan, so only this many of the best swaps are tried.
MOST_CHECKED = 1_000


@dataclass(frozen=True)
class WayIn:
    """How a student who is left out could get a seat.

    `swap` is the best that breaks no further rule. With none, `rules` are those most often in the way.
    """

    swap: Swap | None
    rules: list[int]
    lacks_energy: bool


class Adviser:
    """Scores single changes to one plan, rescoring only the teams that each touches."""

    def __init__(self, problem: CompetitionProblem, teams: Sequence[Team]) -> None:
        self._problem, self._teams = problem, teams
        self._students = {student.id: student for student in problem.students}
        self._competitions = {competition.id: competition for competition in problem.competitions}
        self._left = energy_left(problem, teams)
        self._now = evaluate(problem, teams)
        self._utilities = [[seat.utility for seat in team] for team in self._now.seats]
        self._lowest = sorted((min(team), index) for index, team in enumerate(self._utilities) if team)
        self._highest = sorted(((max(team), index) for index, team in enumerate(self._utilities) if team), reverse=True)
        self._seats = sum(map(len, self._utilities))
        self._teams_of: dict[str, list[int]] = defaultdict(list)
        for index, team in enumerate(teams):
            for member in team.members:
                self._teams_of[member].append(index)
        self._broken = set(broken_rules(problem, teams))
        limits = Limits(problem.rules)
        self._seat_counts = [(limit, set(limit.students)) for limit in limits.of(SeatCount)]
        self._clashes = limits.of(OneOf)
        self._bars = [(index, bar, set(bar.students)) for index, bar in limits.indexed(Barred)]
        self._quota_rules = limits.rules_with(Quota)
        # The rules that each student's move could newly break; under None, anyone's. `_may_enter` sees to bars.
        self._breakable: dict[str | None, set[int]] = defaultdict(set)
        for index, own in enumerate(limits.by_rule):
            for limit in own:
                if index not in self._broken and not isinstance(limit, Barred):
                    concerned: Sequence[str | None] | None = limit.concerned()
                    for student in concerned or [None]:
                        self._breakable[student].add(index)

    def replacements(self, team: int, leaving: str, skip: Container[str], most: int) -> list[Swap]:
        """The best students to take a seat, within the rules and their energy. No other team changes members."""
        target = self._teams[team].target
        free = (s for s in self._students if s not in skip and self._may_enter(s, target) and self._affords(s, target))
        swaps = self._best_first(self._swap(team, leaving, s) for s in free if self._has_room(s, target))
        # What leaving breaks by itself, such as a lock, is no reason to reject every replacement.
        unavoidable = self._newly_broken(team, leaving, None) - self._quota_rules
        allowed = (swap for swap in swaps if self._newly_broken(team, leaving, swap.joining) <= unavoidable)
        return list(islice(allowed, most))

    def way_in(self, student: str) -> WayIn:
        """The best seat that the student could take, or what keeps them from any."""
        open_to = [key for key in self._competitions if self._may_enter(student, key)]
        exclusions = list(dict.fromkeys(index for index, _bar, named in self._bars if student in named))
        affordable = {key for key in open_to if self._affords(student, key)}
        if not affordable:
            return WayIn(None, exclusions, lacks_energy=bool(open_to))
        seats = [
            (i, member) for i, team in enumerate(self._teams) if team.target in affordable for member in team.members
        ]
        in_the_way: Counter[int] = Counter()
        for swap in self._best_first(self._swap(index, member, student) for index, member in seats):
            if not (broken := self._newly_broken(swap.team, swap.leaving, student)):
                return WayIn(swap, exclusions, lacks_energy=False)
            in_the_way.update(broken)
        return WayIn(None, exclusions + [index for index, _count in in_the_way.most_common(3)], lacks_energy=False)

    def _may_enter(self, student: str, target: str) -> bool:
        seated = any(self._teams[index].target == target for index in self._teams_of.get(student, ()))
        return not seated and not any(student in named and bar.covers(target) for _i, bar, named in self._bars)

    def _has_room(self, student: str, target: str) -> bool:
        """For one more seat, also under a rule that someone else has broken already."""
        entered = [self._teams[index].target for index in self._teams_of.get(student, ())]
        if any(clash.covers(target) and any(map(clash.covers, entered)) for clash in self._clashes):
            return False
        return all(
            sum(map(limit.covers, entered)) < limit.most
            for limit, named in self._seat_counts
            if limit.covers(target) and (not named or student in named)
        )

    def _affords(self, student: str, target: str) -> bool:
        return self._problem.can_afford(self._left[student], self._competitions[target].energy)

    def _best_first(self, swaps: Iterator[Swap]) -> Iterable[Swap]:
        def worth(swap: Swap) -> float:
            return swap.objectives["utility"] / self._seats - SPREAD_PRICE * swap.objectives["spread"]

        return heapq.nlargest(MOST_CHECKED, swaps, key=worth)

    def _swap(self, team: int, leaving: str, joining: str) -> Swap:
        """Rescores the team, and the other teams of the two students, whose energy changes."""
        cost = self._competitions[self._teams[team].target].energy
        touched = {*self._teams_of[leaving], *self._teams_of.get(joining, ())}
        utilities = []
        for index in touched:
            members = self._teams[index].members if index != team else self._members_after(team, leaving, joining)
            left = {m: self._left[m] + cost * ((m == leaving) - (m == joining)) for m in members}
            competition, students = self._competitions[self._teams[index].target], [self._students[m] for m in members]
            utilities += [seat.utility for seat in score_team(self._problem, competition, students, left)]
        total = self._now.utility + sum(utilities) - sum(sum(self._utilities[index]) for index in touched)
        for ranking in (self._lowest, self._highest):
            utilities += islice((value for value, index in ranking if index not in touched), 1)
        return Swap(team, leaving, joining, {"utility": total, "spread": max(utilities) - min(utilities)})

    def _members_after(self, team: int, leaving: str, joining: str | None) -> list[str]:
        return [member for member in self._teams[team].members if member != leaving] + ([joining] if joining else [])

    def _newly_broken(self, team: int, leaving: str, joining: str | None) -> set[int]:
        teams = list(self._teams)
        teams[team] = Team(target=teams[team].target, members=self._members_after(team, leaving, joining))
        concerned = sorted(self._breakable[None] | self._breakable[leaving] | self._breakable[joining])
        problem = self._problem.model_copy(update={"rules": [self._problem.rules[index] for index in concerned]})
        return {concerned[index] for index in broken_rules(problem, teams)}
