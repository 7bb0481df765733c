"""Which rules a plan breaks, and whose energy it overdraws. Plain Python, for plans from anywhere."""

from collections.abc import Sequence

from optimizer.competition.evaluation import energy_left
from optimizer.competition.problem import ENERGY_SLACK, CompetitionProblem
from optimizer.results import Team
from optimizer.rules import Placement


def broken_rules(problem: CompetitionProblem, teams: Sequence[Team]) -> list[int]:
    """The indexes of the rules that a plan breaks. A competition's teams are numbered in the order given."""
    if not problem.rules:
        return []
    placement = Placement(teams, problem.students)
    return [index for index, rule in enumerate(problem.rules) if not rule.is_kept(placement)]


def overdrawn(problem: CompetitionProblem, teams: Sequence[Team]) -> list[str]:
    """The students who lack the energy for their seats; nobody where the problem allows overcommitting."""
    if problem.allow_overcommit:
        return []
    return [student for student, left in energy_left(problem, teams).items() if left < -ENERGY_SLACK]
