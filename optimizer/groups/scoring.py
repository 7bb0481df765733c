"""Scores any plan in plain Python, even one with wrong sizes or unplaced students. The kernels are tested against it.

scorer = Scorer(problem)
score = scorer.plan({"t1": ["ann", "bo"], "t2": ["cy"]})
score = scorer.rescore(score, {"t1": ["ann"], "t2": ["cy", "bo"]})
score.objectives, score.teams["t1"].misses, scorer.broken(score)
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from optimizer.groups import messages
from optimizer.groups.criteria import Choices
from optimizer.groups.kernels.kinds import SLACK
from optimizer.groups.parts import Part, split_class
from optimizer.groups.problem import GroupsProblem
from optimizer.groups.roster import Column, TeamSpec
from optimizer.groups.rules import Ties
from optimizer.messages import Message, Ref, listing
from optimizer.results import Plan, Team

# Members by the team's id. A team that is left out is empty.
Teams = Mapping[str, Sequence[str]]


class Fault(NamedTuple):
    """Something hard that one team breaks, and by about how many students. `number` indexes the must or the rule."""

    kind: Literal["size", "only", "must", "rule"]
    violation: float
    number: int = 0


class TeamScore(NamedTuple):
    """One team's score.

    `misses` follow the problem's criteria, each from 0 (met) to 1. An empty team misses nothing.
    """

    members: tuple[str, ...]
    misses: tuple[float, ...]
    shortfall: float
    faults: tuple[Fault, ...]

    @property
    def load(self) -> float:
        """Its part of the plan's shortfall, times the class's size."""
        return self.shortfall * len(self.members)

    @property
    def violation(self) -> float:
        return sum(fault.violation for fault in self.faults)


@dataclass(frozen=True)
class PlanScore:
    """Every team's score by its id, in the problem's order."""

    teams: dict[str, TeamScore]

    @cached_property
    def team_of(self) -> dict[str, str]:
        return {member: key for key, team in self.teams.items() for member in team.members}

    @cached_property
    def objectives(self) -> dict[str, float]:
        """The plan's `shortfall`, which is the mean over the students who have a team, and its `worst` team's."""
        teams = self.teams.values()
        placed = sum(len(team.members) for team in teams)
        shortfall = sum(team.load for team in teams) / max(1, placed)
        return {"shortfall": shortfall, "worst": max(team.shortfall for team in teams)}

    @property
    def members(self) -> dict[str, list[str]]:
        return {key: list(team.members) for key, team in self.teams.items()}

    def teams_meeting(self, criterion: int) -> int:
        """How many teams with members meet the criterion at this index."""
        return sum(team.misses[criterion] <= SLACK for team in self.teams.values() if team.members)

    def as_plan(self) -> Plan:
        teams = [Team(target=key, members=list(team.members)) for key, team in self.teams.items()]
        return Plan(objectives=self.objectives, teams=teams)


def members_of(plan: Plan) -> dict[str, list[str]]:
    """A plan's members, by their team's id."""
    return {team.target: team.members for team in plan.teams}


class Scorer:
    """A problem made ready for scoring. Keep one for as long as the problem stays the same."""

    def __init__(self, problem: GroupsProblem) -> None:
        self.problem = problem
        self.specs = {team.id: team for team in problem.teams}
        self.students = {student.id: student for student in problem.students}
        by_field = {each.field: Column(problem.students, each.field) for each in problem.criteria}
        # These two follow the criteria. The shares of the weight add up to 1, unless all are 0.
        self.columns = [by_field[criterion.field] for criterion in problem.criteria]
        total = sum(criterion.weight for criterion in problem.criteria)
        self.shares = [criterion.weight / total if total else 0.0 for criterion in problem.criteria]
        self.rules_of: dict[str, list[int]] = defaultdict(list)
        for index, rule in enumerate(problem.rules):
            for student in rule.named:
                self.rules_of[student].append(index)

    @cached_property
    def parts(self) -> list[Part]:
        return split_class(self.problem.students, self.problem.teams)

    @cached_property
    def ties(self) -> Ties:
        return Ties(self.problem.rules)

    def options(self, part: Part) -> dict[str, tuple[int, ...]]:
        """The teams that each student may join: `part.access`, less the projects that a must rules out."""
        options = dict(part.access)
        for criterion, column in zip(self.problem.criteria, self.columns, strict=True):
            if isinstance(criterion, Choices) and criterion.must:
                projects = [team.project for team in part.teams]
                for student in filter(column.values.__contains__, part.students):
                    listed = column.sets[student]
                    options[student] = tuple(index for index in options[student] if projects[index] in listed)
        return options

    def team(self, team: str, members: Sequence[str]) -> TeamScore:
        """One team's score. The team and its members must be in the problem."""
        spec, criteria = self.specs[team], self.problem.criteria
        faults = list(self._seating_faults(spec, members))
        if not members:
            return TeamScore((), (0.0,) * len(criteria), 0.0, tuple(faults))
        misses, shortfall = [], 0.0
        for index, (criterion, column) in enumerate(zip(criteria, self.columns, strict=True)):
            miss = criterion.miss(column, members, spec)
            misses.append(miss)
            shortfall += self.shares[index] * miss
            if criterion.must and (violation := criterion.violation(column, members, spec, miss)):
                faults.append(Fault("must", violation, index))
        return TeamScore(tuple(members), tuple(misses), shortfall, tuple(faults))

    def plan(self, teams: Teams) -> PlanScore:
        return PlanScore({key: self.team(key, teams.get(key, ())) for key in self.specs})

    def rescore(self, score: PlanScore, changed: Teams) -> PlanScore:
        """The plan with new members for some teams. Only those are scored again."""
        return PlanScore(score.teams | {key: self.team(key, members) for key, members in changed.items()})

    def unplaced(self, score: PlanScore) -> list[str]:
        return [student for student in self.students if student not in score.team_of]

    def broken(self, score: PlanScore) -> list[Message]:
        """Everything that keeps the plan from being valid, each said once. Empty for a valid plan."""
        found = []
        if unplaced := self.unplaced(score):
            found.append(messages.UNPLACED(who=listing(map(Ref.student, unplaced)), count=len(unplaced)))
        seats = Counter(member for team in score.teams.values() for member in team.members)
        if repeated := [Ref.student(student) for student, count in seats.items() if count > 1]:
            found.append(messages.PLACED_TWICE(who=listing(repeated)))
        # A rule is broken in each team that has one of its students.
        faults = {
            (fault.kind, fault.number, None if fault.kind == "rule" else key): (key, fault)
            for key, team in score.teams.items()
            for fault in team.faults
        }
        return found + [self.describe(key, score.teams[key], fault) for key, fault in faults.values()]

    def describe(self, team: str, score: TeamScore, fault: Fault) -> Message:
        """One of a team's faults, as a sentence."""
        spec, name = self.specs[team], Ref.team(team)
        if fault.kind == "size":
            students = messages.STUDENTS(count=len(score.members))
            return messages.WRONG_SIZE(team=name, students=students, size=messages.sizes(spec.min, spec.max))
        if fault.kind == "only":
            strangers = [member for member in score.members if not spec.admits(self.students[member])]
            return messages.NOT_ADMITTED(team=name, who=listing(map(Ref.student, strangers)))
        if fault.kind == "must":
            return messages.MUST_MISSED(team=name, must=self.problem.criteria[fault.number].words())
        return messages.RULE_BROKEN(rule=self.problem.rules[fault.number].words())

    def _seating_faults(self, spec: TeamSpec, members: Sequence[str]) -> Iterator[Fault]:
        size = len(members)
        lacking = min(spec.min - size, size) if spec.optional else spec.min - size
        if (violation := max(lacking, size - spec.max)) > 0:
            yield Fault("size", violation)
        if spec.only and (strangers := sum(not spec.admits(self.students[member]) for member in members)):
            yield Fault("only", strangers)
        if self.rules_of:
            present = set(members)
            for index in sorted({index for member in members for index in self.rules_of.get(member, ())}):
                if violation := self.problem.rules[index].violation(spec.id, present):
                    yield Fault("rule", violation, index)
