"""Shrinks the rules of an impossible problem to a few that cannot all hold, and puts them into words."""

from collections.abc import Callable, Sequence
from gettext import gettext as _
from typing import TypeVar

import numpy as np

from optimizer.competition.feasibility import find_plan
from optimizer.competition.obstacles import find_obstacle
from optimizer.competition.problem import RULE_KEYS, CompetitionProblem, Rule
from optimizer.competition.tables import Tables
from optimizer.competition.watch import Watch
from optimizer.competition.wording import describe_conflict, describe_rules
from optimizer.results import Outcome

SECONDS_IN_ALL = 15.0
SECONDS_PER_TRIAL = 4.0

Item = TypeVar("Item")


def explain(problem: CompetitionProblem, watch: Watch) -> Outcome:
    """For a problem proven impossible. Cut short, it names more rules than it needs to, but never too few."""
    trials = _Trials(problem, watch)
    indexes = trials.shrink(trials.shortlist(), trials.rules_at)
    if not indexes:
        reason = _("There are %d seats in all, and no way to fill them with the energy that the students have left.")
        return Outcome(status="infeasible", reason=reason % problem.seats)
    rules = trials.rules_at(indexes)
    for position in range(len(rules)):
        rules[position] = trials.narrow(rules, position)
    rules.sort(key=lambda rule: list(RULE_KEYS).index(rule.rule))
    if not problem.allow_overcommit and trials.answer(rules, allow_overcommit=True) == "feasible":
        reason = _("The students have too little energy left for a plan in which %s.") % describe_rules(rules)
    else:
        reason = describe_conflict(rules)
    if not any(rule.rule == "lock" for rule in rules):
        # Nothing in the rules says who has to be seated, so it is the seats that do.
        counts = {"students": len(problem.students), "seats": problem.seats}
        counts["teams"] = sum(len(competition.teams) for competition in problem.competitions)
        reason += " " + _("Students: %(students)d. Teams: %(teams)d. Seats to fill: %(seats)d.") % counts
    return Outcome(status="infeasible", reason=reason, conflict=indexes)


class _Trials:
    """Tries the problem with other rules, within one budget of time."""

    def __init__(self, problem: CompetitionProblem, watch: Watch) -> None:
        self.problem, self.watch = problem, watch
        self.deadline = watch.search.seconds + SECONDS_IN_ALL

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
        """Sets the likely bystanders aside wholesale, since one trial with thousands of rules takes seconds."""
        rules = self.problem.rules
        bound = {student for rule in rules if rule.rule in ("together", "lock") for student in rule.students}
        loose = {
            index for index, rule in enumerate(rules) if rule.rule == "apart" and len(bound & {*rule.students}) < 2
        }
        kinds = [{index for index, rule in enumerate(rules) if rule.rule == kind} for kind in RULE_KEYS]
        kept = set(range(len(rules)))
        for bystanders in (loose, *sorted(kinds, key=len, reverse=True)):
            if kept & bystanders and self.fails(self.rules_at(sorted(kept - bystanders))):
                kept -= bystanders
        return sorted(kept)

    def shrink(self, items: Sequence[Item], to_rules: Callable[[list[Item]], list[Rule]]) -> list[Item]:
        """Drops ever smaller runs of items, for as long as the rules made of the rest are proven impossible."""
        kept, run = list(items), len(items)
        while run:
            start = 0
            while start < len(kept) and not self.is_over:
                rest = kept[:start] + kept[start + run :]
                if self.fails(to_rules(rest)):
                    kept = rest
                else:
                    start += run
            run = 0 if run == 1 else (min(run, len(kept)) + 1) // 2
        return kept

    def narrow(self, rules: list[Rule], position: int) -> Rule:
        """The rule with only the students who matter to the conflict."""
        rule = rules[position]
        if len(rule.students) < 2:
            return rule

        def about(students: list[str]) -> list[Rule]:
            return [rule.model_copy(update={"students": students})] if students else []

        students = self.shrink(rule.students, lambda kept: rules[:position] + about(kept) + rules[position + 1 :])
        return about(students)[0] if students else rule
