"""Every claim that the class model makes, checked on small random problems against every plan there is."""

from collections import Counter
from functools import cache
from random import Random

import pytest

from optimizer import solve
from optimizer.groups import programs
from optimizer.groups.bounds import unavoidable
from optimizer.groups.obstacles import find_obstacle
from optimizer.groups.scoring import members_of
from optimizer.groups.state import PartState
from optimizer.search import Options, Search
from tests.optimizer.groups.small_classes import random_class, scorer_of, true_front, valid_plans

SEEDS = range(120)


@cache
def case(seed):
    data = random_class(seed, musts=0.4 if seed % 2 else 0.1)
    scorer = scorer_of(data)
    return data, scorer, valid_plans(scorer)


def test_the_cases_cover_possible_plainly_impossible_and_subtly_impossible_problems():
    sorts = Counter((bool(plans), bool(find_obstacle(scorer))) for _data, scorer, plans in map(case, SEEDS))
    assert sorts[True, True] == 0
    assert min(sorts[True, False], sorts[False, True], sorts[False, False]) >= 5


def test_what_is_called_unavoidable_is():
    positive = set()
    for seed in range(300):
        scorer = scorer_of(random_class(seed, musts=0, size=4 + seed % 3))
        plans = valid_plans(scorer)
        for index, floor in enumerate(unavoidable(scorer) if plans else ()):
            teams = min(sum(team.misses[index] > 1e-9 for team in plan) for plan in plans)
            amount = min(sum(team.misses[index] * len(team.members) for team in plan) for plan in plans)
            assert floor.teams <= teams
            assert floor.shortfall <= amount * scorer.shares[index] / len(scorer.students) + 1e-9
            if floor.teams:
                positive.add(scorer.problem.criteria[index].criterion)
    assert len(positive) == 9


@pytest.mark.parametrize(("solver", "seeds"), [("auto", SEEDS[:80]), ("exact", SEEDS[80:])])
def test_the_front_is_the_true_one_and_only_the_impossible_is_called_so(solver, seeds):
    for seed in seeds:
        data, scorer, plans = case(seed)
        result = solve(data, solver, seed=seed, iterations=2)
        assert result.status == ("optimal" if plans else "infeasible"), seed
        for plan, point in zip(result.plans, true_front(plans), strict=True):
            assert scorer.broken(scorer.plan(members_of(plan))) == []
            assert tuple(plan.objectives.values()) == pytest.approx(point, abs=1e-7), seed
        assert not plans or result.details["bound"] == pytest.approx(true_front(plans)[0][0], abs=1e-7)


def test_the_musts_and_rules_that_are_blamed_are_enough_to_leave_no_plan():
    for seed in SEEDS:
        data, _scorer, plans = case(seed)
        if not plans:
            result = solve(data, iterations=2)
            criteria = [data["criteria"][index] for index in result.details["musts"]]
            rules = [data["rules"][index] for index in result.conflict]
            assert valid_plans(scorer_of(data | {"criteria": criteria, "rules": rules})) == [], seed


def test_annealing_alone_finds_the_least_shortfall_and_claims_no_more_than_it_knows(monkeypatch):
    monkeypatch.setattr("optimizer.groups.auto.QUICK_STEPS", -1)
    for seed in SEEDS:
        data, scorer, plans = case(seed)
        if plans:
            result, least = solve(data, seed=seed, iterations=4), true_front(plans)[0][0]
            assert all(scorer.broken(scorer.plan(members_of(plan))) == [] for plan in result.plans)
            assert result.plans[0].objectives["shortfall"] == pytest.approx(least, abs=1e-7), seed
            assert result.details["bound"] <= least + 1e-7


def test_the_random_solver_keeps_every_must_and_rule():
    for seed in SEEDS:
        data, scorer, plans = case(seed)
        result = solve(data, "random", seed=seed, iterations=2)
        assert result.status == ("feasible" if plans else "infeasible")
        for plan in result.plans:
            score = scorer.plan(members_of(plan))
            assert (scorer.broken(score), score.objectives) == ([], plan.objectives)


def bare_states(scorer):
    """With no plan yet, so that any which they get came from the program."""
    states = [PartState(scorer, part, Random(0)) for part in scorer.parts if part.students]
    for state in states:
        state.archive = state.lowered.new_archive()
    return states


def test_the_integer_program_keeps_musts_exactly():
    for seed in SEEDS:
        _data, scorer, plans = case(seed)
        if not find_obstacle(scorer):
            states = bare_states(scorer)
            for state in states:
                programs.seat_by_team(state, Search(Options()))
            assert all(state.has_plan for state in states) == bool(plans), seed
            assert any(state.is_impossible for state in states) != bool(plans), seed


@pytest.mark.parametrize("program", [programs.seat_by_project, programs.seat_by_team])
def test_the_programs_prove_the_best_plan_for_choices(program):
    for seed in range(45):
        data = random_class(seed) | {"criteria": [{"criterion": "choices", "field": "ranks", "must": seed % 3 == 0}]}
        if program is programs.seat_by_project:
            data["rules"] = [rule for rule in data["rules"] if rule["rule"] == "lock"]
        scorer = scorer_of(data)
        if not find_obstacle(scorer) and (plans := valid_plans(scorer)):
            states = bare_states(scorer)
            for state in states:
                program(state, Search(Options()))
            least = true_front(plans)[0][0] * len(scorer.students)
            assert sum(state.least_load for state in states) == pytest.approx(least, abs=1e-6), seed
            assert sum(state.bound for state in states) == pytest.approx(least, abs=1e-6), seed
