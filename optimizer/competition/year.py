"""A year's competitions, one after another, with the measures of Qu et al. 2024 (Figures 4 to 9). Loads no solver."""

from collections.abc import Callable, Iterator, Sequence
from statistics import fmean

import numpy as np

from optimizer.competition.evaluation import evaluate
from optimizer.competition.limits import Limits, OneOf, SeatCount
from optimizer.competition.problem import Competition, CompetitionProblem, Student
from optimizer.results import Team

# The paper gives no rule. Here a member closes this share, times what the competition needs, of the way to 1.
GROWTH = 0.2

Measures = dict[str, float]


class Tally:
    """The measures over every competition added so far."""

    def __init__(self) -> None:
        self._teams: list[float] = []
        self._seats: list[float] = []
        self._entrants: set[str] = set()

    def add(self, problem: CompetitionProblem, teams: Sequence[Team], abilities: Sequence[float]) -> Measures:
        """Adds one competition's teams, and returns the measures so far.

        `abilities` has one for every student of the cohort, as they stand afterwards.
        """
        for seats in evaluate(problem, teams).seats:
            self._teams.append(sum(seat.utility for seat in seats))
            self._seats += [seat.utility for seat in seats]
            self._entrants.update(seat.student for seat in seats)
        measures = {"participation": 100 * len(self._entrants) / len(abilities)}
        for name, values in {"tu": self._teams, "su": self._seats, "sa": abilities}.items():
            measures |= {f"a{name}": float(np.mean(values)), f"v{name}": float(np.var(values))}
        return measures


def in_order_of_energy(problem: CompetitionProblem) -> list[Competition]:
    return sorted(problem.competitions, key=lambda competition: competition.energy)


def play_year(problem: CompetitionProblem, pick: Callable[[CompetitionProblem], Sequence[Team]]) -> Iterator[Measures]:
    """Fills the competitions one at a time, and yields the measures after each.

    `pick` fills one competition's teams; where it gives none, the year ends.

    Ability counts the energy that a student began the year with, since it comes back.
    """
    tally, students = Tally(), problem.students
    keys = [competition.id for competition in problem.competitions]
    # A rule that counts a student's seats over several competitions cannot be applied to one at a time.
    across = Limits(problem.rules).rules_with(OneOf, SeatCount)
    separable = [rule for index, rule in enumerate(problem.rules) if index not in across]
    for competition in in_order_of_energy(problem):
        rules = [rule for rule in separable if rule.covers(competition.id)]
        alone = [s.model_copy(update={"experience": s.experience_for(competition.id)}) for s in students]
        step = problem.model_copy(update={"competitions": [competition], "students": alone, "rules": rules})
        if not (teams := pick(step)):
            return
        members = {member for team in teams for member in team.members}
        students = [_after(student, competition, keys) if student.id in members else student for student in students]
        abilities = [
            s.theory + s.practice + fmean(map(s.experience_for, keys)) + s.leadership + s.cooperation + first.energy
            for s, first in zip(students, problem.students, strict=True)
        ]
        yield tally.add(step, teams, abilities)


def _after(student: Student, competition: Competition, keys: list[str]) -> Student:
    def grown(value: float, needed: float) -> float:
        return value + GROWTH * needed * (1 - value)

    changes = {
        "theory": grown(student.theory, competition.theory),
        "practice": grown(student.practice, competition.practice),
        "experience": {key: grown(student.experience_for(key), competition.experience) for key in keys},
        "energy": max(0.0, student.energy - competition.energy),
    }
    return student.model_copy(update=changes)
