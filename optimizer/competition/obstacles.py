"""What is plainly impossible by counting. Finding no obstacle does not mean that a plan exists."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from gettext import gettext as _
from gettext import ngettext
from itertools import accumulate, chain, compress

import numpy as np

from optimizer.competition.problem import Competition, CompetitionProblem, Rule, Student
from optimizer.competition.wording import describe_conflict, describe_rule, describe_rules, listing
from optimizer.results import Outcome


def find_obstacle(problem: CompetitionProblem) -> Outcome | None:
    """The first obstacle as an `infeasible` outcome, with the numbers and the rules behind it."""
    census = _Census(problem)
    checks = [census.too_few_students(), census.too_few_entries(), census.too_many_entries()]
    for competition in problem.competitions:
        checks += [census.bad_locks(competition), census.too_few_tagged(competition)]
    return next(chain(*checks, census.tired_locks()), None)


def _infeasible(reason: str, conflict: Iterable[int] = ()) -> Outcome:
    return Outcome(status="infeasible", reason=reason, conflict=sorted(set(conflict)))


def _seats(count: int) -> str:
    return ngettext("%d seat", "%d seats", count) % count


class _Census:
    """Who may sit where. `barred` and `locked` map a competition, then a student, to the rules responsible."""

    def __init__(self, problem: CompetitionProblem) -> None:
        self.problem = problem
        self.energies = np.array([student.energy for student in problem.students])
        self.rules: dict[str, list[tuple[int, Rule]]] = defaultdict(list)
        for index, rule in enumerate(problem.rules):
            self.rules[rule.rule].append((index, rule))
        self.barred: dict[str, dict[str, int]] = {competition.id: {} for competition in problem.competitions}
        for index, rule in self.rules["exclude"]:
            for competition in filter(rule.covers, self.barred):
                self.barred[competition].update(dict.fromkeys(rule.students, index))
        self.locked: dict[str | None, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        for index, rule in self.rules["lock"]:
            for student in rule.students:
                self.locked[rule.competition][student].append(index)

    def _fresh(self, competition: Competition) -> list[Student]:
        return list(
            compress(self.problem.students, self.problem.can_afford(self.energies, competition.energy).tolist())
        )

    def _eligible(self, competition: Competition) -> list[Student]:
        fresh, barred = self._fresh(competition), self.barred[competition.id]
        return [student for student in fresh if student.id not in barred] if barred else fresh

    def too_few_students(self) -> Iterator[Outcome]:
        for competition in self.problem.competitions:
            count = len(self.problem.students)
            causes: Iterable[int] = ()
            if count < competition.seats:
                lack = ngettext("there is only %d student", "there are only %d students", count) % count
            elif (count := len(self._fresh(competition))) < competition.seats:
                lack = ngettext("only %d student has the energy", "only %d students have the energy", count) % count
            elif (count := len(self._eligible(competition))) < competition.seats:
                causes = self.barred[competition.id].values()
                lack = ngettext("only %d student is eligible", "only %d students are eligible", count) % count
            else:
                continue
            facts = {"where": competition.id, "seats": _seats(competition.seats), "lack": lack}
            yield _infeasible(_("%(where)s has %(seats)s, but %(lack)s.") % facts, causes)

    def too_few_entries(self) -> Iterator[Outcome]:
        problem = self.problem
        # Nobody can enter more competitions than the cheapest ones that their energy pays for.
        bills = list(accumulate(sorted(competition.energy for competition in problem.competitions)))
        affordable = np.sum([problem.can_afford(self.energies, bill) for bill in bills], axis=0).tolist()
        room = dict(zip((student.id for student in problem.students), affordable, strict=True))
        if (count := sum(room.values())) < problem.seats:
            message = _("There are %(seats)d seats in all, but the students have the energy for only %(count)d.")
            yield _infeasible(message % {"seats": problem.seats, "count": count})
        causes = set()
        for index, rule in self.rules["entries"] + self.rules["exclude"]:
            most = 0 if rule.rule == "exclude" else rule.max
            if most is not None and rule.competition is None:
                for student in rule.students or (room if rule.rule == "entries" else ()):
                    if most < room[student]:
                        room[student] = most
                        causes.add(index)
        if (count := sum(room.values())) < problem.seats:
            why = describe_rules([problem.rules[index] for index in sorted(causes)])
            message = _("There are %(seats)d seats in all, but the students can fill only %(count)d, as %(why)s.")
            yield _infeasible(message % {"seats": problem.seats, "count": count, "why": why}, causes)
        for index, rule in self.rules["clash"]:
            seats = sum(competition.seats for competition in problem.competitions if rule.covers(competition.id))
            if seats > len(problem.students):
                facts = {"where": listing(rule.competitions), "seats": seats, "count": len(problem.students)}
                message = _("%(where)s clash and have %(seats)d seats in all, but there are only %(count)d students.")
                yield _infeasible(message % facts, [index])

    def too_many_entries(self) -> Iterator[Outcome]:
        problem = self.problem
        students = {student.id: student for student in problem.students}
        for index, rule in self.rules["entries"]:
            if not rule.least:
                continue
            scope = [competition for competition in problem.competitions if rule.covers(competition.id)]
            named = rule.students or list(students)
            needed, seats = rule.least * len(named), sum(competition.seats for competition in scope)
            facts = {"rule": describe_rule(rule), "needed": _seats(needed), "seats": seats, "count": len(scope)}
            if needed > seats:
                message = _("The rule that %(rule)s needs %(needed)s, but the teams have only %(seats)d.")
                yield _infeasible(message % facts, [index])
            if rule.least > len(scope):
                message = _("The rule that %(rule)s needs more competitions than the %(count)d it covers.")
                yield _infeasible(message % facts, [index])
            bill = sum(sorted(competition.energy for competition in scope)[: rule.least])
            if tired := [student for student in named if not problem.can_afford(students[student].energy, bill)]:
                message = ngettext(
                    "The rule that %(rule)s takes %(bill).2f energy, and %(who)s has less.",
                    "The rule that %(rule)s takes %(bill).2f energy, and %(who)s have less.",
                    len(tired),
                )
                yield _infeasible(message % {**facts, "bill": bill, "who": listing(tired)}, [index])
            for student in named:
                if all(student in self.barred[competition.id] for competition in scope):
                    yield self._clash_over(student, [index, *(self.barred[each.id][student] for each in scope)])

    def bad_locks(self, competition: Competition) -> Iterator[Outcome]:
        locked, rules = self.locked[competition.id], self.problem.rules
        if len(locked) > competition.seats:
            facts = {"count": len(locked), "where": competition.id, "seats": _seats(competition.seats)}
            message = _("%(count)d students are locked to %(where)s, but it has only %(seats)s.")
            yield _infeasible(message % facts, chain(*locked.values()))
        by_team: dict[int, list[int]] = defaultdict(list)
        for student, indexes in locked.items():
            if student in self.barred[competition.id]:
                yield self._clash_over(student, [indexes[0], self.barred[competition.id][student]])
            teams = {team: index for index in indexes if (team := rules[index].team) is not None}
            if len(teams) > 1:
                yield self._clash_over(student, list(teams.values())[:2])
            for team, index in teams.items():
                by_team[team].append(index)
        for team, indexes in by_team.items():
            if len(indexes) > competition.teams[team]:
                facts = {"count": len(indexes), "team": team + 1, "where": competition.id}
                message = _("%(count)d students are locked to team %(team)d of %(where)s, but it has only %(seats)s.")
                yield _infeasible(message % {**facts, "seats": _seats(competition.teams[team])}, indexes)

    def tired_locks(self) -> Iterator[Outcome]:
        for student in self.problem.students if self.rules["lock"] else ():
            entered = [each for each in self.problem.competitions if student.id in self.locked[each.id]]
            bill = sum(competition.energy for competition in entered)
            if not self.problem.can_afford(student.energy, bill):
                where = listing([competition.id for competition in entered])
                message = _("%(who)s is locked to %(where)s, which takes %(bill).2f energy, but has only %(left).2f.")
                facts = {"who": student.id, "where": where, "bill": bill, "left": student.energy}
                yield _infeasible(message % facts, (self.locked[each.id][student.id][0] for each in entered))

    def too_few_tagged(self, competition: Competition) -> Iterator[Outcome]:
        for index, rule in self.rules["tag_count"]:
            if not rule.covers(competition.id):
                continue
            facts = {"rule": describe_rule(rule), "where": competition.id, "size": min(competition.teams)}
            if rule.least > min(competition.teams):
                message = _("The rule that %(rule)s cannot hold in %(where)s, which has a team of %(size)d.")
                yield _infeasible(message % facts, [index])
            eligible = self._eligible(competition)
            tagged = sum(rule.tag in student.tags for student in eligible)
            causes = [index, *self.barred[competition.id].values()]
            if (needed := rule.least * len(competition.teams)) > tagged:
                message = _("The rule that %(rule)s needs %(needed)d in %(where)s, but only %(count)d can take part.")
                yield _infeasible(message % {**facts, "needed": needed, "count": tagged}, causes)
            needed = sum(size - int(min(size, rule.most)) for size in competition.teams)
            if needed > len(eligible) - tagged:
                message = _(
                    "The rule that %(rule)s needs %(needed)d without the tag in %(where)s, "
                    "but only %(count)d can take part."
                )
                yield _infeasible(message % {**facts, "needed": needed, "count": len(eligible) - tagged}, causes)

    def _clash_over(self, student: str, indexes: list[int]) -> Outcome:
        """Words the rules for the one student at fault, however many they name."""
        rules = [self.problem.rules[index] for index in dict.fromkeys(indexes)]
        narrowed = [rule.model_copy(update={"students": [student]}) if rule.students else rule for rule in rules]
        return _infeasible(describe_conflict(narrowed), indexes)
