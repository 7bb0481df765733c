"""The one way in to every solver."""

from collections.abc import Callable, Mapping
from typing import Any

from pydantic import ValidationError

from optimizer.problems import describe_errors, parse_problem
from optimizer.registry import Problem, load_solver
from optimizer.results import Result
from optimizer.schema import ProblemError
from optimizer.search import Options, Progress, Search


def solve(
    problem: Problem | Mapping[str, Any],
    solver: str = "auto",
    *,
    seed: int = 0,
    time_limit: float | None = None,
    iterations: int | None = None,
    population: int | None = None,
    threads: int = 1,
    on_progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Search until the iterations or the seconds run out, or `cancelled()` is true, and return the best plans.

    Raises ProblemError for a bad problem or option. A problem with no plan is a result, not an error.
    """
    if isinstance(problem, Mapping):
        problem = parse_problem(problem)
    try:
        options = Options(
            seed=seed, time_limit=time_limit, iterations=iterations, population=population, threads=threads
        )
    except ValidationError as error:
        raise ProblemError(describe_errors(error)) from error
    run_solver = load_solver(problem.model, solver)
    search = Search(options, on_progress, cancelled)
    outcome = run_solver(problem, search)
    return Result(**dict(outcome), model=problem.model, solver=solver, seed=seed, seconds=search.seconds)
