import json
from functools import cache
from itertools import count

import pytest

from benchmarks.squad_problems import league_problem
from optimizer import parse_problem, solve, solver_names
from optimizer.seating import linear, pruning
from optimizer.squad.evaluation import evaluate
from optimizer.squad.quality import compare
from tests.optimizer.clocks import solve_until_plans_are_reported
from tests.optimizer.squad.small_squads import every_point, score_of, small_problem, sums_of

SOLVERS = solver_names("squad")


@cache
def enumerated(seed):
    problem = small_problem(seed)
    return problem, every_point(problem)


@cache
def league():
    return parse_problem(league_problem(players=600, formation="4-3-3", seed=1))


def checked_sums(problem, plan):
    sums = sums_of(problem, {team.target: team.members for team in plan.teams})
    assert plan.objectives == pytest.approx(sums)
    return sums


@pytest.mark.parametrize(("first_core", "seeds"), [(-3, range(100)), (1000, range(100, 200))])
def test_exact_agrees_with_brute_force(monkeypatch, first_core, seeds):
    monkeypatch.setattr(linear, "FIRST_CORE", first_core)
    monkeypatch.setattr(pruning, "BLOCK", 4)
    statuses = set()
    for seed in seeds:
        problem, points = enumerated(seed)
        result = solve(problem, "exact")
        statuses.add(result.status)
        assert result.status == ("optimal" if points else "infeasible"), seed
        if points:
            best = max(score_of(problem, sums) for sums in points)
            assert score_of(problem, checked_sums(problem, result.plans[0])) == pytest.approx(best, abs=1e-8), seed
            assert result.details["bound"] == pytest.approx(best, abs=1e-8)
    assert statuses == {"optimal", "infeasible"}


def test_auto_finds_the_best_score_and_each_objectives_best():
    for seed in range(60):
        problem, points = enumerated(seed)
        result = solve(problem, iterations=8)
        assert (result.status == "infeasible") == (not points), seed
        found = [checked_sums(problem, plan) for plan in result.plans]
        if points:
            assert score_of(problem, found[0]) == pytest.approx(max(score_of(problem, p) for p in points)), seed
            for goal in points[0]:
                values = [point[goal] for point in points]
                assert max(sums[goal] for sums in found) >= max(values) - 0.01 * (max(values) - min(values)) - 1e-9


@pytest.mark.parametrize("solver", ["esp", "moead", "cefg", "random"])
def test_heuristics_keep_every_rule(solver):
    solved = possible = 0
    for seed in range(35):
        problem, points = enumerated(seed)
        result = solve(problem, solver, iterations=5, population=30)
        assert not (points and result.status == "infeasible")
        solved += bool([checked_sums(problem, plan) for plan in result.plans])
        possible += bool(points)
    assert solved >= 0.7 * possible > 0


def test_search_beats_chance_and_auto_beats_search():
    results = {name: solve(league(), name, iterations=60, population=60).plans for name in ("esp", "moead")}
    results |= {"auto": solve(league(), iterations=16, population=60).plans, "random": solve(league(), "random").plans}
    volume = {name: measures["hypervolume"] for name, measures in compare(league(), results).items()}
    assert volume["auto"] > max(volume["esp"], volume["moead"])
    assert min(volume["esp"], volume["moead"]) > volume["random"]
    assert len(results["auto"]) == 60
    assert not any(evaluate(league(), plan.teams).broken for plans in results.values() for plan in plans)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_seed_repeats_and_the_result_is_plain_json(solver):
    first, second = (solve(league(), solver, seed=3, iterations=4, population=200) for _ in range(2))
    assert first.plans == second.plans != []
    assert json.loads(first.model_dump_json())["details"] == first.details


@pytest.mark.parametrize("solver", SOLVERS)
def test_cancelling_at_any_point_claims_nothing_false(solver):
    best = solve(league(), "exact").details["score"]
    for checks in (0, 1, 2, 4, 7, 10, 14, 25):
        calls = count()
        result = solve(league(), solver, population=30, cancelled=lambda: next(calls) >= checks)  # noqa: B023
        assert result.status != "infeasible"
        assert (result.details.get("bound") or best) >= best - 1e-9
        assert result.status != "optimal" or result.details["score"] == pytest.approx(best)
        assert not any(evaluate(league(), plan.teams).broken for plan in result.plans)


@pytest.mark.parametrize("solver", ["auto", "esp", "moead", "random"])
def test_a_time_limit_ends_a_long_search_with_squads_and_progress(solver):
    result, reports = solve_until_plans_are_reported(league(), solver, iterations=10**9, population=50)
    assert result.status == "feasible"
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions) != []
