"""Which rules a plan breaks, and whose energy it overdraws. Plain Python, for plans from anywhere."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from optimizer.competition.evaluation import energy_left
from optimizer.competition.problem import ENERGY_SLACK, CompetitionProblem, Rule
from optimizer.results import Team


def broken_rules(problem: CompetitionProblem, teams: Sequence[Team]) -> list[int]:
    """Indexes into `problem.rules`. A competition's teams are numbered in the order given."""
    if not problem.rules:
        return []
    seating = _Seating(problem, teams)
    return [index for index, rule in enumerate(problem.rules) if not seating.keeps(rule)]


def overdrawn(problem: CompetitionProblem, teams: Sequence[Team]) -> list[str]:
    """The students who lack the energy for their seats; nobody where the problem allows overcommitting."""
    if problem.allow_overcommit:
        return []
    return [student for student, left in energy_left(problem, teams).items() if left < -ENERGY_SLACK]


class _Seating:
    """A plan indexed by student, so that a rule costs no more than the students it is about."""

    def __init__(self, problem: CompetitionProblem, teams: Sequence[Team]) -> None:
        self.students = problem.students
        self.teams: list[tuple[str, int]] = []
        self.teams_of: dict[str, list[tuple[str, int]]] = defaultdict(list)
        numbers: Counter[str] = Counter()
        for team in teams:
            key = (team.target, numbers[team.target])
            numbers[team.target] += 1
            self.teams.append(key)
            for member in set(team.members):
                self.teams_of[member].append(key)

    def keeps(self, rule: Rule) -> bool:
        match rule.rule:
            case "together":
                return all(count == len(rule.students) for count in Counter(self._seats(rule, rule.students)).values())
            case "apart":
                seats = self._seats(rule, rule.students)
                return len(seats) == len(set(seats))
            case "lock":
                return all(self._is_where_locked(rule, student) for student in rule.students)
            case "exclude":
                return not self._seats(rule, rule.students)
            case "entries":
                least, most = rule.least, rule.most
                named = rule.students or [student.id for student in self.students]
                return all(least <= self._entries(rule, student) <= most for student in named)
            case "clash":
                shared = (keys for keys in self.teams_of.values() if len(keys) > 1)
                return all(sum(key[0] in rule.competitions for key in keys) <= 1 for keys in shared)
            case "tag_count":
                return all(rule.least <= count <= rule.most for count in self._tag_counts(rule))
            case "not_alone":
                return 1 not in self._tag_counts(rule)

    def _seats(self, rule: Rule, students: Sequence[str]) -> list[tuple[str, int]]:
        scope = rule.competition
        return [key for student in students for key in self.teams_of.get(student, ()) if scope in (None, key[0])]

    def _entries(self, rule: Rule, student: str) -> int:
        return len(self.teams_of.get(student, ()) if rule.competition is None else self._seats(rule, [student]))

    def _is_where_locked(self, rule: Rule, student: str) -> bool:
        return any(rule.team in (None, number) for _target, number in self._seats(rule, [student]))

    def _tag_counts(self, rule: Rule) -> list[int]:
        counts = Counter(self._seats(rule, [student.id for student in self.students if rule.tag in student.tags]))
        return [counts[key] for key in self.teams if rule.covers(key[0])]
