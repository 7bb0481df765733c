import random
import threading
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from benchmarks.competition.problems import cohort, with_every_rule
from benchmarks.competition.rival import Seating
from optimizer import ProblemError, pareto, parse_problem, solve, solver_names
from optimizer.competition import exact
from optimizer.competition.evaluation import evaluate
from optimizer.competition.tables import Tables
from tests.optimizer.clocks import solve_until_plans_are_reported
from tests.optimizer.competition.small_competitions import assert_sound, competition, points, problem_data, student

SOLVERS = [name for name in solver_names("competition") if name != "exact"]
SEARCHES = ["auto", "mopso-ddi", "mopso", "ss-mopso", "nsga2"]
PLAIN = parse_problem(cohort(88, 5, [5] * 3))
RULED = parse_problem(with_every_rule(cohort(88, 5, [5] * 3)))


def everyone_placed(teams, *rules):
    return cohort(sum(teams), 1, teams, rules=[{"rule": "entries", "min": 1}, *rules])


def no_repeats():
    names, rules = [f"s{number + 1}" for number in range(42)], []
    for seed in range(3):
        random.Random(seed).shuffle(names)
        pairs = (pair for start in range(0, 42, 5) for pair in combinations(names[start : start + 5], 2))
        rules += [{"rule": "apart", "students": list(pair)} for pair in pairs]
    return everyone_placed([5] * 6 + [4] * 3, *rules)


def mostly_locked():
    teams = solve(PLAIN, "random").plans[0].teams
    locks = [
        {"rule": "lock", "students": team.members[: 5 - index % 2], "competition": team.target, "team": index % 3}
        for index, team in enumerate(teams[:-1])
    ]
    return PLAIN.model_dump() | {"rules": locks}


SHAPES = {
    "every rule": RULED.model_dump,
    "no repeats": no_repeats,
    "mostly locked": mostly_locked,
    "all in pairs": lambda: everyone_placed(
        [4] * 10, *({"rule": "together", "students": [f"s{n}", f"s{n + 1}"]} for n in range(1, 40, 2))
    ),
    "teams of one": lambda: cohort(30, 3, [1] * 6),
    "overcommitted": lambda: cohort(16, 8, [2, 13], allow_overcommit=True, utility="published"),
    "all alike": lambda: problem_data([competition("x", [5] * 5, energy=0)], [f"s{n}" for n in range(40)]),
}


@cache
def shaped(shape):
    return parse_problem(SHAPES[shape]())


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("shape", SHAPES)
def test_plans_are_sound(shape, solver):
    problem = shaped(shape)
    assert_sound(problem, solve(problem, solver, iterations=5, population=8))


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_seed_fixes_the_result_whatever_the_threads(solver):
    first, again, other = (
        solve(RULED, solver, seed=seed, iterations=8, threads=threads) for seed, threads in ((1, 1), (1, 3), (2, 1))
    )
    assert first.plans == again.plans != other.plans


@pytest.mark.parametrize("solver", SEARCHES)
def test_cancelling_returns_the_best_so_far_after_reporting_it(solver):
    reports, threads = [], set()

    def cancelled():
        threads.add(threading.current_thread())
        return any(report.points for report in reports)

    result = solve(RULED, solver, iterations=10**9, threads=2, on_progress=reports.append, cancelled=cancelled)
    assert_sound(RULED, result)
    assert threads == {threading.current_thread()}
    assert points(result)[0][0] >= reports[-1].points[0]["utility"]


@pytest.mark.parametrize("solver", SEARCHES)
def test_a_time_limit_ends_an_endless_search(solver):
    outcome, _reports = solve_until_plans_are_reported(PLAIN, solver, iterations=10**12, population=8)
    assert_sound(PLAIN, outcome)


def test_auto_beats_the_papers_solver_which_beats_its_basis_which_beats_chance():
    fronts = [solve(PLAIN, solver, iterations=100).plans for solver in ("auto", "mopso-ddi", "mopso", "random")]
    auto, improved, basis, chance = (scores["hypervolume"] for scores in pareto.compare_fronts(fronts))
    assert auto > improved > basis > chance


@pytest.mark.parametrize("utility", ["monotone", "published"])
def test_annealing_alone_comes_close_to_a_proven_front(monkeypatch, utility):
    problem = cohort(12, 1, [3, 3, 4], utility=utility)
    proven = solve(problem, "exact")
    monkeypatch.setattr(exact, "prove", lambda *_: None)
    searched = solve(problem, iterations=100)
    assert (proven.status, searched.status) == ("optimal", "feasible")
    assert pareto.compare_fronts([proven.plans, searched.plans])[1]["hypervolume"] > 0.99


def test_exact_refuses_a_large_problem_but_not_one_that_is_nearly_all_locked():
    with pytest.raises(ProblemError, match=r"too large for “exact”: it has about 10\^\d+ plans"):
        solve(PLAIN, "exact")
    teams = solve(PLAIN, "random").plans[0].teams
    locks = [
        {"rule": "lock", "students": team.members[index < 2 :], "competition": team.target, "team": index % 3}
        for index, team in enumerate(teams)
    ]
    assert solve(PLAIN.model_dump() | {"rules": locks}, "exact").status == "optimal"


def test_exact_does_not_claim_a_proof_that_was_cut_short():
    assert solve(cohort(16, 1, [4] * 4), "exact", cancelled=lambda: True).status == "feasible"


def test_an_oversized_population_is_refused():
    with pytest.raises(ProblemError, match="population: with 750 seats the limit is 2666, not 10000"):
        solve(cohort(800, 1, [5] * 150), "nsga2", population=10_000)


GRADED = [
    student(name, theory=theory, practice=practice)
    for name, theory, practice in [("a", 0.9, 0.9), ("b", 0.75, 0.6), ("c", 0.5, 0.8), ("d", 0.7, 0.7), ("e", 0.1, 0.1)]
]


@pytest.mark.parametrize(
    ("solver", "members", "threshold"), [("fcta", "ab", 0.75), ("fcpa", "ac", 0.75), ("fctpa", "ad", 0.7)]
)
def test_baselines_pick_the_first_class_and_say_when_they_cannot(solver, members, threshold):
    result = solve(problem_data([competition("x", [2])], GRADED), solver)
    assert (result.plans[0].teams[0].members, result.details) == (list(members), {"threshold": threshold})
    assert any("lowered to 0.7." in note for note in result.notes) == (threshold < 0.75)


def test_a_locked_student_does_not_lower_the_threshold_for_all():
    rules = [{"rule": "lock", "students": ["e"], "competition": "x"}]
    result = solve(problem_data([competition("x", [3])], GRADED, rules=rules), "fcta")
    assert (result.plans[0].teams[0].members, result.details) == (["a", "b", "e"], {"threshold": 0.75})


def test_the_benchmarks_rival_scores_as_we_do():
    problem = parse_problem(cohort(30, 3, [2, 5], utility="published"))
    seating = Seating(problem)
    plans = np.array([seating.random_plan(np.random.default_rng(seed)) for seed in range(5)])
    for plan, (loss, spread) in zip(plans, seating.evaluate(plans, return_values_of=["F"]), strict=True):
        plain = evaluate(problem, Tables(problem).named_teams(plan))
        assert (-loss, spread) == pytest.approx((plain.utility, plain.spread))
