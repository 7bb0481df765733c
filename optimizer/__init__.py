"""Problems in, plans out. Importing this package loads no compiler and no solver."""

from optimizer.problems import load_problem, parse_problem
from optimizer.registry import Problem, solver_names
from optimizer.results import Plan, Result, Team
from optimizer.schema import ProblemError
from optimizer.search import Progress
from optimizer.solving import solve

__all__ = [
    "Plan",
    "Problem",
    "ProblemError",
    "Progress",
    "Result",
    "Team",
    "load_problem",
    "parse_problem",
    "solve",
    "solver_names",
]
