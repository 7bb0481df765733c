"""Shrinks the rules of an impossible problem to a few that cannot all hold, and puts them into words."""

from collections.abc import Callable, Sequence

import numpy as np

from optimizer.competition import messages
from optimizer.competition.feasibility import find_plan
from optimizer.competition.limits import DifferentTeams, Limits, Quota, SameTeam, Seated
from optimizer.competition.obstacles import find_obstacle
from optimizer.competition.problem import CompetitionProblem
from optimizer.competition.rules import RULES, Rule
from optimizer.competition.tables import Tables
from optimizer.conflicts import NARROWING_SECONDS, Item, narrow_conflict
from optimizer.messages import sentences
from optimizer.results import Outcome, impossible
from optimizer.stopwatch import Stopwatch

SECONDS_PER_TRIAL = 4.0


def explain(problem: CompetitionProblem, watch: Stopwatch) -> Outcome:
    """The outcome for a problem that is proven impossible, with the few rules and students to blame."""
    trials = _Trials(problem, watch)
    indexes = trials.shrink(trials.shortlist(), trials.rules_at)
    if not indexes:
        return impossible(messages.NO_ENERGY_FOR_SEATS(seats=problem.seats))
    rules = trials.rules_at(indexes)
    for position in range(len(rules)):
        rules[position] = trials.narrow(rules, position)
    rules.sort(key=lambda rule: list(RULES).index(rule.rule))
    if not problem.allow_overcommit and trials.answer(rules, allow_overcommit=True) == "feasible":
        reason = messages.NO_ENERGY_FOR_RULES(rules=messages.describe_rules(rules))
    else:
        reason = messages.describe_conflict(rules)
    if not Limits(rules).indexed(Seated):
        # Nothing in the rules says who has to be seated, so it is the seats that do.
        teams = sum(len(competition.teams) for competition in problem.competitions)
        size = messages.PROBLEM_SIZE(students=len(problem.students), teams=teams, seats=problem.seats)
        reason = sentences(reason, size)
    return impossible(reason, indexes)


class _Trials:
    """Tries the problem with other rules, within one budget of time."""

    def __init__(self, problem: CompetitionProblem, watch: Stopwatch) -> None:
        self.problem, self.watch = problem, watch
        self.deadline = watch.search.seconds + NARROWING_SECONDS

    @property
    def is_over(self) -> bool:
        return self.watch.should_stop() or self.watch.search.seconds > self.deadline

    def answer(self, rules: list[Rule], allow_overcommit: bool) -> str:
        if self.is_over:
            return "unknown"
        self.watch.search.report(0.0)
        problem = self.problem.model_copy(update={"rules": rules, "allow_overcommit": allow_overcommit})
        if find_obstacle(problem):
            return "infeasible"
        answer = find_plan(Tables(problem), np.random.default_rng(0), self.watch, SECONDS_PER_TRIAL)
        return answer if isinstance(answer, str) else "feasible"

    def fails(self, rules: list[Rule]) -> bool:
        return self.answer(rules, self.problem.allow_overcommit) == "infeasible"

    def rules_at(self, indexes: list[int]) -> list[Rule]:
        return [self.problem.rules[index] for index in indexes]

    def shortlist(self) -> list[int]:
        """The indexes of the rules that may be to blame.

        It sets the unlikely ones aside a kind at a time, since one trial with thousands of rules takes seconds.
        """
        rules, limits = self.problem.rules, Limits(self.problem.rules)
        binding: list[SameTeam | Seated] = [*limits.of(SameTeam), *limits.of(Seated)]
        bound = {student for limit in binding for student in limit.students}
        loose = {index for index, limit in limits.indexed(DifferentTeams) if len(bound & {*limit.students}) < 2}
        kinds = [{index for index, rule in enumerate(rules) if type(rule) is kind} for kind in RULES.values()]
        kept = set(range(len(rules)))
        for bystanders in (loose, *sorted(kinds, key=len, reverse=True)):
            if kept & bystanders and self.fails(self.rules_at(sorted(kept - bystanders))):
                kept -= bystanders
        return sorted(kept)

    def shrink(self, items: Sequence[Item], to_rules: Callable[[list[Item]], list[Rule]]) -> list[Item]:
        """The few items whose rules are enough to leave no plan."""
        return narrow_conflict(items, lambda kept: self.fails(to_rules(kept)), lambda: self.is_over)

    def narrow(self, rules: list[Rule], position: int) -> Rule:
        """The rule with only the students who matter to the conflict."""
        rule = rules[position]
        # With fewer students a quota can be harder to meet, so it would no longer be the teacher's rule.
        if len(rule.named) < 2 or Limits([rule]).indexed(Quota):
            return rule

        def about(students: list[str]) -> list[Rule]:
            return [rule.about(students)] if students else []

        students = self.shrink(rule.named, lambda kept: rules[:position] + about(kept) + rules[position + 1 :])
        return about(students)[0] if students else rule
