"""Runs solvers on clocks that the tests control, so that no test depends on the machine's speed."""

from collections.abc import Mapping
from itertools import count
from unittest.mock import patch

from optimizer import parse_problem
from optimizer.registry import load_solver
from optimizer.search import Options, Search

TIME_LIMIT = 10.0


def _solve_until(is_late, problem, solver, on_progress, options):
    """The clock stands still until `is_late()`, and is past the time limit from then on."""
    problem = parse_problem(problem) if isinstance(problem, Mapping) else problem
    search = Search(Options(time_limit=TIME_LIMIT, **options), on_progress, clock=lambda: 0.0)
    search.clock = lambda: 2 * TIME_LIMIT if is_late() else 0.0
    with patch("optimizer.search.REPORT_INTERVAL", 0.0):
        return load_solver(problem.model, solver)(problem, search)


def solve_until_plans_are_reported(problem, solver, **options):
    """The outcome, and the reports of progress. The time runs out after the third that has a plan."""
    reports, with_plans = [], []

    def on_progress(report):
        reports.append(report)
        if report.points:
            with_plans.append(report)

    return _solve_until(lambda: len(with_plans) >= 3, problem, solver, on_progress, options), reports


def solve_for_looks_at_the_clock(looks, problem, solver="auto", **options):
    """The outcome, where the time runs out once the solver has looked at the clock so many times."""
    calls = count()
    return _solve_until(lambda: next(calls) >= looks, problem, solver, None, options)
