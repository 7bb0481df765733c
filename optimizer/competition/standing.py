"""How students and teams compare with everyone who could enter a competition."""

from bisect import bisect_right
from collections.abc import Sequence
from statistics import fmean

from optimizer.competition.evaluation import score_team
from optimizer.competition.limits import Barred, Limits, SeatCount
from optimizer.competition.problem import CompetitionProblem, Student

# Strengths this close are equal: they differ only by the order in which they were summed.
SAME_WITHIN = 1e-9


def candidates(problem: CompetitionProblem, competition: str) -> list[Student]:
    """Those whom no rule leaves out of the competition, and who have the energy for it."""
    limits, everyone = Limits(problem.rules), [student.id for student in problem.students]
    bars = [bar.students for bar in limits.of(Barred) if bar.covers(competition)]
    bars += [cap.students or everyone for cap in limits.of(SeatCount) if cap.most == 0 and cap.covers(competition)]
    barred, cost = set().union(*bars), next(each.energy for each in problem.competitions if each.id == competition)
    return [each for each in problem.students if each.id not in barred and problem.can_afford(each.energy, cost)]


class Candidates:
    """The strengths of a competition's candidates, for placing one student among them.

    Each is scored as if it were their only competition, among teammates who are like the candidates as a whole. `also`
    names students who count though the rules leave them out, such as those seated by hand.
    """

    def __init__(self, problem: CompetitionProblem, competition: str, also: Sequence[str] = ()) -> None:
        needs = next(each for each in problem.competitions if each.id == competition)
        counted = {*also, *(student.id for student in candidates(problem, competition))}
        pool = [student for student in problem.students if student.id in counted]
        left = {student.id: student.energy - needs.energy for student in pool}
        self.strengths = {seat.student: seat.utility for seat in score_team(problem, needs, pool, left)}
        self._rising = sorted(self.strengths.values())

    def __len__(self) -> int:
        return len(self._rising)

    @property
    def mean(self) -> float:
        return fmean(self._rising) if self._rising else 0.0

    def place(self, student: str) -> int:
        """1 for the strongest. Equals share the better place."""
        return len(self) - bisect_right(self._rising, self.strengths[student] + SAME_WITHIN) + 1

    def equals(self, student: str) -> int:
        """How many others are exactly as strong."""
        own = self.strengths[student]
        return bisect_right(self._rising, own + SAME_WITHIN) - bisect_right(self._rising, own - SAME_WITHIN) - 1
