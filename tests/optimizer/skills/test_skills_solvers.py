import json
import math
from functools import cache
from itertools import count

import numpy as np
import pytest

from benchmarks.skills_problems import class_problem, study_problem
from optimizer import solve, solver_names
from optimizer.skills import bounding, combining, exact
from tests.optimizer.clocks import solve_until_plans_are_reported
from tests.optimizer.skills.small_skills import distance_of, least_distance, small_problem

SOLVERS = solver_names("skills")


@cache
def enumerated(seed):
    problem = small_problem(seed)
    return problem, least_distance(problem)


def skip(monkeypatch, *stages):
    for name in stages:
        monkeypatch.setattr(exact, name, lambda *arguments: 0.0)


def prove_only_by(monkeypatch, proof):
    skip(monkeypatch, "descend", "iterated_search")
    if proof == "tangents":
        skip(monkeypatch, "close_by_listing")
        return
    skip(monkeypatch, "close_by_tangents")
    monkeypatch.setattr(combining, "MAX_BRANCHES", 10**9 if proof == "branching" else -1)


@pytest.mark.parametrize("proof", ["any", "branching", "packing", "tangents"])
def test_exact_agrees_with_brute_force(monkeypatch, proof):
    if proof != "any":
        prove_only_by(monkeypatch, proof)
    statuses = set()
    for seed in range(120 if proof == "any" else 50):
        problem, least = enumerated(seed)
        result = solve(problem, "exact")
        statuses.add(result.status)
        assert result.status == ("infeasible" if least == math.inf else "optimal"), seed
        if result.plans:
            assert distance_of(problem, result.plans[0]) == pytest.approx(least, abs=1e-7), seed
            assert all(entry["bound"] <= least + 1e-7 for entry in result.details["history"]), seed
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize("distribution", ["poisson", "gamma", "student"])
def test_the_proofs_agree_beyond_brute_force(monkeypatch, distribution):
    problem = study_problem(distribution, seed=3, candidates=40, demand=1.1)
    best = solve(problem).plans[0].objectives
    for proof in ("packing", "tangents"):
        prove_only_by(monkeypatch, proof)
        monkeypatch.setattr(exact, "close_by_tangents", bounding.close_by_tangents if proof == "tangents" else None)
        result = solve(problem, "exact")
        assert (result.status, result.plans[0].objectives) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize("solver", ["ga", "aco", "nsga2", "sweep"])
def test_plans_keep_every_rule_and_are_scored_truly(solver):
    solved = possible = 0
    for seed in range(25):
        problem, least = enumerated(seed)
        result = solve(problem, solver, iterations=4 if solver == "sweep" else 15, population=60)
        assert result.status != "infeasible" or least == math.inf
        for plan in result.plans:
            assert plan.objectives["distance"] == pytest.approx(distance_of(problem, plan), abs=1e-9)
        possible += least < math.inf
        solved += bool(result.plans) and result.plans[0].objectives["distance"] < least + 1e-7
    assert solved >= 0.8 * possible > 0


@pytest.mark.parametrize("solver", ["ga", "aco"])
def test_heuristics_converge_near_the_optimum_without_claiming_it(solver):
    problem = study_problem("poisson", seed=1, candidates=100, demand=1.0)
    result = solve(problem, solver)
    distances = [entry["distance"] for entry in result.details["history"]]
    assert (result.status, result.details["bound"]) == ("feasible", None)
    assert distances == sorted(distances, reverse=True)
    assert distances[-1] < min(distances[0], 1.1 * solve(problem).plans[0].objectives["distance"])
    assert result.details["history"][-1]["step"] - result.details["history"][-2]["step"] == 40


def test_each_swept_plan_is_best_for_its_weights():
    problem = study_problem("poisson", seed=2, candidates=40, demand=1.1)
    result = solve(problem, "sweep", iterations=8)
    assert len(result.plans) > 2
    assert result.plans[0] == solve(problem).plans[0]
    assert result.details["hypervolume"] > solve(problem, "sweep", iterations=1).details["hypervolume"] > 0
    for plan, weighting in zip(result.plans, result.details["weightings"], strict=True):
        teams = [team | {"weights": weighting["weights"][team["id"]], "locked": []} for team in problem["teams"]]
        reweighted = problem | {"teams": teams}
        assert weighting["proven"]
        assert distance_of(reweighted, plan) == pytest.approx(solve(reweighted).plans[0].objectives["distance"])


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_seed_repeats_and_the_result_is_plain_json(solver):
    problem = study_problem("binomial", seed=4, candidates=40, demand=0.7)
    first, second = (solve(problem, solver, seed=9, iterations=5, population=200) for _ in range(2))
    assert first.plans == second.plans != []
    assert json.loads(first.model_dump_json())["details"] == first.details


@pytest.mark.parametrize("solver", SOLVERS)
def test_cancelling_at_any_point_claims_nothing_false(solver):
    problem = study_problem("poisson", seed=5, candidates=40, demand=1.1)
    least = solve(problem).plans[0].objectives["distance"]
    for checks in (0, 1, 3, 10, 15, 20, 30, 45):
        calls = count()
        result = solve(problem, solver, population=50, cancelled=lambda: next(calls) >= checks)  # noqa: B023
        assert result.status != "infeasible"
        assert (result.details.get("bound") or 0) <= least + 1e-9
        if result.status == "optimal":
            assert result.plans[0].objectives["distance"] == pytest.approx(least)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_time_limit_ends_a_long_search_with_a_plan_and_progress(solver):
    problem = class_problem(students=200, teams=50, seed=1)
    result, reports = solve_until_plans_are_reported(problem, solver, iterations=10**9, population=50)
    assert result.status == "feasible"
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions) != []
    assert np.isfinite(reports[-1].points[0]["distance"])
