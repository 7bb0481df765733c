"""What is plainly impossible by counting. Finding no obstacle does not mean that a plan exists."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, compress

import numpy as np

from optimizer.competition import messages
from optimizer.competition.limits import Barred, Limits, OneOf, Quota, SeatCount, Seated
from optimizer.competition.problem import Competition, CompetitionProblem, Student
from optimizer.messages import Message, Ref, listing
from optimizer.results import Outcome, impossible


def find_obstacle(problem: CompetitionProblem) -> Outcome | None:
    """The first obstacle as an `infeasible` outcome, with the numbers and the rules behind it."""
    counts = _Counts(problem)
    checks = [counts.too_few_students(), counts.too_few_entries(), counts.too_many_entries()]
    for competition in problem.competitions:
        checks += [counts.bad_locks(competition), counts.unmet_quotas(competition)]
    return next(chain(*checks, counts.locks_without_energy()), None)


class _Counts:
    """Counts who may sit where. Each public method yields the obstacles of one kind.

    `barred` maps a competition, then a student, to the rule responsible. `locked` maps them to each rule that seats the
    student there, with its team.
    """

    def __init__(self, problem: CompetitionProblem) -> None:
        self.problem, self.limits = problem, Limits(problem.rules)
        self.energies = np.array([student.energy for student in problem.students])
        self.barred: dict[str, dict[str, int]] = {competition.id: {} for competition in problem.competitions}
        for index, bar in self.limits.indexed(Barred):
            for competition in filter(bar.covers, self.barred):
                self.barred[competition].update(dict.fromkeys(bar.students, index))
        self.locked: dict[str, dict[str, list[tuple[int, int | None]]]] = defaultdict(lambda: defaultdict(list))
        for index, seated in self.limits.indexed(Seated):
            for student in seated.students:
                self.locked[seated.competition][student].append((index, seated.team))

    def _with_energy(self, competition: Competition) -> list[Student]:
        return list(
            compress(self.problem.students, self.problem.can_afford(self.energies, competition.energy).tolist())
        )

    def _eligible(self, competition: Competition) -> list[Student]:
        rested, barred = self._with_energy(competition), self.barred[competition.id]
        return [student for student in rested if student.id not in barred] if barred else rested

    def _words(self, index: int) -> Message:
        return self.problem.rules[index].words()

    def too_few_students(self) -> Iterator[Outcome]:
        for competition in self.problem.competitions:
            count = len(self.problem.students)
            causes: Iterable[int] = ()
            if count < competition.seats:
                lack = messages.FEW_STUDENTS(count=count)
            elif (count := len(self._with_energy(competition))) < competition.seats:
                lack = messages.FEW_WITH_ENERGY(count=count)
            elif (count := len(self._eligible(competition))) < competition.seats:
                causes = self.barred[competition.id].values()
                lack = messages.FEW_ELIGIBLE(count=count)
            else:
                continue
            where, seats = Ref.competition(competition.id), messages.SEATS(count=competition.seats)
            yield impossible(messages.TOO_MANY_SEATS(where=where, seats=seats, lack=lack), causes)

    def too_few_entries(self) -> Iterator[Outcome]:
        problem = self.problem
        # Nobody can enter more competitions than the cheapest ones that their energy pays for.
        bills = list(accumulate(sorted(competition.energy for competition in problem.competitions)))
        affordable = np.sum([problem.can_afford(self.energies, bill) for bill in bills], axis=0).tolist()
        room = dict(zip((student.id for student in problem.students), affordable, strict=True))
        if (count := sum(room.values())) < problem.seats:
            yield impossible(messages.ENERGY_FOR_FEWER_SEATS(seats=problem.seats, count=count))
        causes = set()
        for index, students, most in self._caps(list(room)):
            for student in students:
                if most < room[student]:
                    room[student] = most
                    causes.add(index)
        if (count := sum(room.values())) < problem.seats:
            why = messages.describe_rules([problem.rules[index] for index in sorted(causes)])
            yield impossible(messages.RULES_ALLOW_FEWER_SEATS(seats=problem.seats, count=count, why=why), causes)
        for index, clash in self.limits.indexed(OneOf):
            seats = sum(competition.seats for competition in problem.competitions if clash.covers(competition.id))
            if seats > (count := len(problem.students)):
                where = listing(map(Ref.competition, clash.competitions))
                yield impossible(messages.CLASH_TOO_LARGE(where=where, seats=seats, count=count), [index])

    def _caps(self, everyone: list[str]) -> Iterator[tuple[int, Sequence[str], float]]:
        """Each rule that limits some students' seats over all competitions, with those students and the limit."""
        for index, limit in self.limits.indexed(SeatCount):
            if limit.competition is None and limit.most < len(self.problem.competitions):
                yield index, limit.students or everyone, limit.most
        for index, bar in self.limits.indexed(Barred):
            if bar.competition is None:
                yield index, bar.students, 0

    def too_many_entries(self) -> Iterator[Outcome]:
        problem = self.problem
        students = {student.id: student for student in problem.students}
        for index, limit in self.limits.indexed(SeatCount):
            if not limit.least:
                continue
            scope = [competition for competition in problem.competitions if limit.covers(competition.id)]
            named = limit.students or list(students)
            needed, seats = limit.least * len(named), sum(competition.seats for competition in scope)
            if needed > seats:
                wanted = messages.SEATS(count=needed)
                reason = messages.RULE_NEEDS_SEATS(rule=self._words(index), needed=wanted, seats=seats)
                yield impossible(reason, [index])
            if limit.least > len(scope):
                yield impossible(messages.RULE_NEEDS_COMPETITIONS(rule=self._words(index), count=len(scope)), [index])
            bill = sum(sorted(competition.energy for competition in scope)[: limit.least])
            if lacking := [student for student in named if not problem.can_afford(students[student].energy, bill)]:
                who = listing(map(Ref.student, lacking))
                reason = messages.RULE_NEEDS_ENERGY(rule=self._words(index), bill=bill, who=who, count=len(lacking))
                yield impossible(reason, [index])
            for student in named:
                if all(student in self.barred[competition.id] for competition in scope):
                    yield self._clash_over(student, [index, *(self.barred[each.id][student] for each in scope)])

    def bad_locks(self, competition: Competition) -> Iterator[Outcome]:
        locked, where = self.locked[competition.id], Ref.competition(competition.id)
        if len(locked) > competition.seats:
            seats = messages.SEATS(count=competition.seats)
            causes = [index for locks in locked.values() for index, _team in locks]
            yield impossible(messages.TOO_MANY_LOCKED(count=len(locked), where=where, seats=seats), causes)
        by_team: dict[int, list[int]] = defaultdict(list)
        for student, locks in locked.items():
            if student in self.barred[competition.id]:
                yield self._clash_over(student, [locks[0][0], self.barred[competition.id][student]])
            teams = {team: index for index, team in locks if team is not None}
            if len(teams) > 1:
                yield self._clash_over(student, list(teams.values())[:2])
            for team, index in teams.items():
                by_team[team].append(index)
        for team, indexes in by_team.items():
            if len(indexes) > competition.teams[team]:
                seats = messages.SEATS(count=competition.teams[team])
                reason = messages.TOO_MANY_LOCKED_TO_TEAM(count=len(indexes), team=team + 1, where=where, seats=seats)
                yield impossible(reason, indexes)

    def locks_without_energy(self) -> Iterator[Outcome]:
        for student in self.problem.students if self.limits.indexed(Seated) else ():
            entered = [each for each in self.problem.competitions if student.id in self.locked[each.id]]
            bill = sum(competition.energy for competition in entered)
            if not self.problem.can_afford(student.energy, bill):
                who, where = Ref.student(student.id), listing(Ref.competition(each.id) for each in entered)
                reason = messages.LOCKED_WITHOUT_ENERGY(who=who, where=where, bill=bill, left=student.energy)
                yield impossible(reason, (self.locked[each.id][student.id][0][0] for each in entered))

    def unmet_quotas(self, competition: Competition) -> Iterator[Outcome]:
        where, smallest = Ref.competition(competition.id), min(competition.teams)
        for index, quota in self.limits.indexed(Quota):
            has_range = quota.least > 0 or quota.most < max(competition.teams)
            if not has_range or not quota.covers(competition.id):
                continue
            rule = self._words(index)
            if quota.least > smallest:
                yield impossible(messages.TEAM_TOO_SMALL(rule=rule, where=where, size=smallest), [index])
            eligible = self._eligible(competition)
            counted = sum(map(quota.counted.includes, eligible))
            causes = [index, *self.barred[competition.id].values()]
            if (needed := quota.least * len(competition.teams)) > counted:
                yield impossible(messages.FEW_COUNTED(rule=rule, needed=needed, where=where, count=counted), causes)
            needed = sum(size - int(min(size, quota.most)) for size in competition.teams)
            if needed > (others := len(eligible) - counted):
                wording = messages.FEW_OTHERS if quota.counted.students else messages.FEW_UNTAGGED
                yield impossible(wording(rule=rule, needed=needed, where=where, count=others), causes)

    def _clash_over(self, student: str, indexes: list[int]) -> Outcome:
        """Words the rules for the one student at fault, however many they name."""
        rules = [self.problem.rules[index].about([student]) for index in dict.fromkeys(indexes)]
        return impossible(messages.describe_conflict(rules), indexes)
