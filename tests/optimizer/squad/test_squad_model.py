import math
import re

import numpy as np
import pytest
from scipy import stats

from benchmarks.squad_problems import league_problem
from optimizer import Plan, ProblemError, Team, parse_problem, solve
from optimizer.squad.chance import compare_with_chance, random_squads
from optimizer.squad.evaluation import evaluate
from optimizer.squad.obstacles import find_obstacle
from optimizer.squad.quality import compare
from tests.optimizer.squad.small_squads import every_filling, small_problem

PEOPLE = [
    ("ann", 1, ["goal", "field"], 2, 1),
    ("bo", 2, ["field"], 3, 0),
    ("cy", 5, ["goal"], 4, 9),
    ("di", 6, ["field"], 8, 0),
]


def problem(skill=(), saves=(), people=PEOPLE, **changes):
    return {
        "format": 1,
        "model": "squad",
        "budget": 12,
        "roles": {"goal": 1, "field": 2},
        "objectives": [{"id": "skill", **dict(skill)}, {"id": "saves", "roles": ["goal"], **dict(saves)}],
        "candidates": [
            {"id": key, "cost": cost, "roles": roles, "scores": {"skill": first, "saves": second}}
            for key, cost, roles, first, second in people
        ],
    } | changes


def squad(goal, field):
    return [Team(target="goal", members=goal), Team(target="field", members=field)]


def test_worked_example():
    found = evaluate(parse_problem(problem(saves={"weight": 3})), squad(["cy"], ["ann", "bo"]))
    assert (found.objectives, found.cost, found.broken) == ({"skill": 9, "saves": 9}, 8, [])
    assert [line.mean for line in found.sums] == [3, 9]
    assert found.score == (3 + 3 * 9) / 4


def test_an_edited_squad_is_scored_and_its_faults_listed():
    spec = parse_problem(problem(saves={"minimum": 1}, locked={"field": ["ann"]}))
    found = evaluate(spec, squad(["di"], ["di", "bo", "cy"]))
    assert (found.cost, found.objectives["skill"]) == (19, 23)
    assert {(b.kind, b.target, b.subject) for b in found.broken} == {
        ("size", "field", None),
        ("lock", "field", "ann"),
        ("repeat", None, "di"),
        ("role", "goal", "di"),
        ("role", "field", "cy"),
        ("budget", None, None),
        ("minimum", None, "saves"),
    }


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (problem(budget=7), "The budget of 7 is too small: the cheapest squad costs 8."),
        (problem(budget=8, locked={"field": ["di"]}), "with the locks, the cheapest squad costs 9."),
        (problem(roles={"goal": 2, "field": 3}), "fill goal, field: open seats 5, candidates 4."),
        (problem(skill={"minimum": 16}), "skill is 16, but no squad at any price passes 15."),
    ],
)
def test_plain_obstacles(data, reason):
    assert reason in find_obstacle(parse_problem(data)).reason
    assert solve(data, "esp").status == "infeasible"


def test_the_cheapest_squad_agrees_with_brute_force():
    for seed in range(100):
        data = small_problem(seed) | {"budget": 0, "locked": {}}
        for candidate in data["candidates"]:
            candidate["cost"] += 1
        costs = {candidate["id"]: candidate["cost"] for candidate in data["candidates"]}
        totals = [sum(costs[key] for keys in filling.values() for key in keys) for filling in every_filling(data)]
        assert (f"costs {min(totals):,}." if totals else "Too few") in find_obstacle(parse_problem(data)).reason


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (problem(skill={"minimum": 15}), "skill is 15, but the most within the budget is 14."),
        (
            problem(skill={"minimum": 13}, saves={"minimum": 5}, budget=9),
            "saves is 5, but the most within the budget is 1 while these minimums hold: skill.",
        ),
    ],
)
def test_minimums_that_fail_only_in_combination_are_named(data, reason):
    assert find_obstacle(parse_problem(data)) is None
    assert reason in solve(data).reason


def test_weights_choose_the_squad_and_zero_weights_still_break_ties():
    assert solve(problem(saves={"weight": 0}, budget=9), "exact").plans[0].objectives == {"skill": 13, "saves": 1}
    assert solve(problem(skill={"weight": 0}, budget=None), "exact").plans[0].objectives == {"skill": 15, "saves": 9}


def test_decimal_costs_may_come_to_exactly_the_budget():
    costs = {"a": 0.3, "b": 0.2, "c": 0.1}
    people = [(key, cost, ["goal"], 1, 1) for key, cost in costs.items()]
    members = solve(problem(people=people, roles={"goal": 3}, budget=0.6), "exact").plans[0].teams[0].members
    assert sum(costs[key] for key in members) <= 0.6


def test_one_unit_over_a_large_budget_is_over():
    people = [("a", 10**12 + 1, ["goal"], 9, 9), ("b", 10**12, ["goal"], 9, 9), ("c", 1, ["goal"], 1, 1)]
    result = solve(problem(people=people, roles={"goal": 2}, budget=2 * 10**12), "exact")
    assert (result.status, result.plans[0].objectives["skill"]) == ("optimal", 10)


@pytest.mark.parametrize(
    ("data", "fault"),
    [
        (problem(colour=1), "colour: unknown key"),
        (problem(budget=-1), "budget"),
        (problem(budget=math.inf), "budget"),
        (problem(roles={"goal": 1, "field": 20_000}), "roles: 20001 seats is over the limit"),
        (problem(candidates=[None] * 50_001), "candidates: 50001 is over the limit"),
        (problem(skill={"roles": ["bench"]}), "objectives[0].roles: “bench” is not in “roles”"),
        (problem(skill={"id": "saves"}), "objectives[1]: “saves” is repeated"),
        (problem(skill={"id": "pace"}), "candidates[0].scores: “skill” is not in “objectives”"),
        (problem(skill={"weight": 0}, saves={"weight": 0}), "weights must be above 0"),
        (problem(people=PEOPLE * 2), "candidates[4]: “ann” is repeated"),
        (problem(people=[("a", 1, ["bench"], 1, 1)]), "candidates[0].roles: “bench”"),
        (problem(candidates=[{"id": "a", "cost": 1, "roles": ["field"], "scores": {}}]), "scores: “skill” is missing"),
        (problem(locked={"bench": []}), "locked: “bench” is not in “roles”"),
        (problem(locked={"goal": ["bo"]}), "locked.goal: “bo” cannot fill this role"),
        (problem(locked={"goal": ["ann"], "field": ["ann"]}), "locked.field: “ann” is locked twice"),
    ],
)
def test_faults_name_their_place(data, fault):
    with pytest.raises(ProblemError, match=re.escape(fault)):
        parse_problem(data)


def test_comparison_by_worst_weighting_and_hypervolume():
    def plans(*points):
        return [Plan(objectives={"skill": skill, "saves": saves}, teams=[]) for skill, saves in points]

    measures = compare(parse_problem(problem()), {"both": plans((30, 4), (15, 8)), "one": plans((30, 4)), "none": []})
    assert measures["both"] == pytest.approx({"quality": 1, "hypervolume": 1 - (1 / 1.1) ** 2})
    assert measures["one"] == pytest.approx({"quality": 0.5, "hypervolume": 0.1 / 1.1})
    assert measures["none"] == {"quality": 0, "hypervolume": 0}


def test_random_squads_are_of_like_cost_and_the_t_tests_are_scipys():
    spec = parse_problem(league_problem(players=400, formation="4-3-3", seed=2))
    ours = [plan.teams for plan in solve(spec, iterations=3, population=10).plans]
    cost = evaluate(spec, ours[0]).cost
    drawn = [evaluate(spec, plan.teams) for plan in random_squads(spec, ours[0])]
    assert len({tuple(each.objectives.values()) for each in drawn}) == 200
    assert all(abs(each.cost / cost - 1) <= 0.05 + 1e-12 for each in drawn)
    assert {fault.kind for each in drawn for fault in each.broken} <= {"budget"}

    own, other = ([each.sums[0].mean for each in sample] for sample in ([evaluate(spec, t) for t in ours], drawn))
    several, single = (compare_with_chance(spec, squads).contrasts[0] for squads in (ours, ours[:1]))
    welch, one_sample = stats.ttest_ind(own, other, equal_var=False), stats.ttest_1samp(other, own[0])
    assert (several.t, np.log(several.p_value)) == pytest.approx((welch.statistic, np.log(welch.pvalue)))
    assert (single.t, np.log(single.p_value)) == pytest.approx((-one_sample.statistic, np.log(one_sample.pvalue)))


def test_chance_with_nothing_to_vary_or_a_broken_squad():
    spec = parse_problem(problem())
    assert compare_with_chance(spec, [squad(["cy"], ["ann", "bo"])]).contrasts[0].p_value is None
    with pytest.raises(ProblemError, match="The size of field is 1"):
        compare_with_chance(spec, [squad(["cy"], ["ann"])])
