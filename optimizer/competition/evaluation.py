"""Scores a plan in plain Python (Qu et al. 2024, eq. 10 to 22): the twin of the compiled scoring.

Any teams can be scored, including short or empty ones and those that break rules or overdraw energy.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from optimizer.competition.problem import Competition, CompetitionProblem, Student
from optimizer.results import Team


@dataclass(frozen=True, slots=True)
class Seat:
    """One student's utility in one team. The six terms are weighted: four make `base`, and two `social`."""

    student: str
    utility: float
    base: float
    social: float
    energy_left: float
    theory: float
    practice: float
    experience: float
    energy: float
    leadership: float
    cooperation: float


@dataclass(frozen=True, slots=True)
class Evaluation:
    """A plan's two objectives, and each team's seats."""

    utility: float
    spread: float
    seats: list[list[Seat]]


def evaluate(problem: CompetitionProblem, teams: Sequence[Team]) -> Evaluation:
    students = {student.id: student for student in problem.students}
    competitions = {competition.id: competition for competition in problem.competitions}
    left = energy_left(problem, teams)
    seats = [
        score_team(problem, competitions[team.target], [students[member] for member in team.members], left)
        for team in teams
    ]
    utilities = [seat.utility for team in seats for seat in team]
    return Evaluation(math.fsum(utilities), max(utilities, default=0.0) - min(utilities, default=0.0), seats)


def energy_left(problem: CompetitionProblem, teams: Sequence[Team]) -> dict[str, float]:
    """Every student's energy after the plan; negative where it is overdrawn."""
    costs = {competition.id: competition.energy for competition in problem.competitions}
    left = {student.id: student.energy for student in problem.students}
    for team in teams:
        for member in team.members:
            left[member] -= costs[team.target]
    return left


def measures(problem: CompetitionProblem, teams: Sequence[Team]) -> dict[str, float]:
    """The paper's mean and variance of team utility, seat utility and ability, and how many students take part.

    Ability is the sum of a student's six attributes as the problem gives them, with experience averaged over
    its competitions, so `asa` and `vsa` describe the cohort and are the same for each of its plans.
    """
    seats = evaluate(problem, teams).seats
    atu, vtu = _mean_and_variance([sum(seat.utility for seat in team) for team in seats])
    asu, vsu = _mean_and_variance([seat.utility for team in seats for seat in team])
    asa, vsa = _mean_and_variance([_ability(problem, student) for student in problem.students])
    participants = len({member for team in teams for member in team.members})
    return {"atu": atu, "vtu": vtu, "asu": asu, "vsu": vsu, "asa": asa, "vsa": vsa, "participants": participants}


def _ability(problem: CompetitionProblem, student: Student) -> float:
    experience = fmean([student.experience_for(competition.id) for competition in problem.competitions])
    return student.theory + student.practice + experience + student.leadership + student.cooperation + student.energy


def _mean_and_variance(values: Sequence[float]) -> tuple[float, float]:
    if not values:
        return 0.0, 0.0
    mean = fmean(values)
    return mean, fmean([(value - mean) ** 2 for value in values])


def score_team(
    problem: CompetitionProblem, competition: Competition, members: Sequence[Student], left: dict[str, float]
) -> list[Seat]:
    """The seats of one team. `left` has each member's energy after the whole plan."""
    weights = problem.weights
    lead_mean, lead_variance = _mean_and_variance([student.leadership for student in members])
    coop_mean, coop_variance = _mean_and_variance([student.cooperation for student in members])
    seats = []
    for student in members:
        remaining = max(left[student.id], -1.0)
        theory = weights.theory * student.theory * competition.theory
        practice = weights.practice * student.practice * competition.practice
        experience = weights.experience * student.experience_for(competition.id) * competition.experience
        energy = weights.energy * math.sin(remaining * math.pi / 2)
        leadership = weights.leadership * student.leadership * lead_mean * lead_variance / (1 + lead_variance)
        cooperation = weights.cooperation * student.cooperation * coop_mean / (1 + coop_variance)
        base, social = theory + practice + experience + energy, leadership + cooperation
        exponent = social if problem.utility == "published" else 1 - social
        utility = base**exponent if base > 0 else 0.0
        terms = (theory, practice, experience, energy, leadership, cooperation)
        seats.append(Seat(student.id, utility, base, social, remaining, *terms))
    return seats
