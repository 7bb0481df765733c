from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from optimizer import solve, solver_names
from optimizer.competition.integer_program import solve_rules
from optimizer.competition.obstacles import find_obstacle
from optimizer.competition.rule_checks import broken_rules, overdrawn
from optimizer.competition.tables import Tables
from tests.optimizer.competition.small_competitions import assert_sound, has_plan, points, random_problem, true_front

SEARCHES = [name for name in solver_names("competition") if name not in ("exact", "auto")]


@pytest.mark.parametrize("seed", range(120))
def test_solvers_agree_with_brute_force(seed):
    problem = random_problem(seed)
    front = true_front(problem)
    proven = solve(problem, ("exact", "auto")[seed % 2], seed=seed)
    searched = solve(problem, SEARCHES[seed % len(SEARCHES)], seed=seed, iterations=10, population=6)
    if front:
        assert (proven.status, searched.status) == ("optimal", "feasible")
        assert np.array(points(proven)) == pytest.approx(np.array(front), abs=1e-9)
        assert_sound(problem, proven)
        assert_sound(problem, searched)
    else:
        assert (proven.status, searched.status, proven.plans) == ("infeasible", "infeasible", [])
        assert proven.reason
        assert not has_plan(problem.model_copy(update={"rules": [problem.rules[index] for index in proven.conflict]}))


@pytest.mark.parametrize("seed", range(1_000, 1_100))
def test_counting_and_highs_are_never_wrong(seed):
    problem = random_problem(seed, most_rules=6)
    if find_obstacle(problem):
        assert not has_plan(problem)
        return
    tables = Tables(problem)
    # HiGHS fixes its number of workers for each calling thread, and other tests call it from this one.
    with ThreadPoolExecutor(1) as thread:
        answer = thread.submit(solve_rules, tables, 60, lambda: False).result()
    if isinstance(answer, str):
        assert (answer, has_plan(problem)) == ("infeasible", False)
    else:
        teams = tables.named_teams(answer)
        assert (broken_rules(problem, teams), overdrawn(problem, teams)) == ([], [])
        assert len({(team.target, member) for team in teams for member in team.members}) == problem.seats
