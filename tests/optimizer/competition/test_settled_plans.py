"""No plan from `auto` loses to one replacement or swap, by brute force with the plain scorer."""

import random
from itertools import combinations, product

import pytest

from benchmarks.competition.problems import cohort, with_every_rule
from optimizer import Plan, Team, parse_problem, solve
from optimizer.competition import messages
from optimizer.competition.descent import Descent
from optimizer.competition.evaluation import evaluate
from optimizer.competition.evening import even_out, evened
from optimizer.competition.finishing import Finisher
from optimizer.competition.rule_checks import broken_rules, overdrawn
from optimizer.competition.tables import Tables
from tests.optimizer.clocks import solve_until_plans_are_reported
from tests.optimizer.competition.small_competitions import assert_sound, plain_scorer, random_problem


def one_drag_away(problem, teams):
    """Every plan that one replacement or one swap makes of this one."""
    seats = [(number, member) for number, team in enumerate(teams) for member in team.members]
    entered = {(teams[number].target, member) for number, member in seats}
    replacements = ({seat: student.id} for seat, student in product(seats, problem.students))
    swaps = ({one: other[1], other: one[1]} for one, other in combinations(seats, 2) if one[0] != other[0])
    for change in (*replacements, *swaps):
        staying = entered - {(teams[number].target, member) for number, member in change}
        if staying.isdisjoint((teams[number].target, joiner) for (number, _member), joiner in change.items()):
            after = list(teams)
            for (number, leaver), joiner in change.items():
                members = [joiner if member == leaver else member for member in teams[number].members]
                after[number] = Team(target=teams[number].target, members=members)
            yield after


def is_beaten(problem, teams):
    score = plain_scorer(problem)
    utility, spread = score(teams)
    for other in one_drag_away(problem, teams):
        new_utility, new_spread = score(other)
        gains = (new_utility - utility, spread - new_spread)
        is_better = min(gains) > -1e-13 and max(gains) > 1e-9
        if is_better and not broken_rules(problem, other) and not overdrawn(problem, other):
            return True
    return False


def rated_coarsely(data, seed):
    """Few different ratings, so that many moves tie."""
    draw = random.Random(seed)
    students = [each | {"leadership": 0.5, "cooperation": draw.choice([0.2, 0.9])} for each in data["students"]]
    return data | {"students": students}


SHAPES = {
    "plain": lambda: cohort(24, 3, [3, 3]),
    "every rule": lambda: with_every_rule(cohort(50, 2, [4, 4])),
    "published": lambda: cohort(20, 2, [1, 2, 6], utility="published"),
    "overcommitted": lambda: cohort(8, 6, [2, 2], allow_overcommit=True),
    "everyone placed": lambda: cohort(21, 1, [3] * 7, rules=[{"rule": "entries", "min": 1}]),
    "ties": lambda: rated_coarsely(cohort(22, 2, [2] * 4), 0),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_no_returned_plan_loses_to_one_drag(shape):
    problem = parse_problem(SHAPES[shape]())
    result = solve(problem, iterations=1)
    assert_sound(problem, result)
    assert (result.status, result.notes) == ("feasible", [])
    assert not any(is_beaten(problem, plan.teams) for plan in result.plans)


@pytest.mark.parametrize("shape", ["plain", "every rule"])
def test_without_the_local_search_a_plan_would_lose(shape, monkeypatch):
    """Shows that the test above can fail."""
    monkeypatch.setattr(Finisher, "finish", lambda finisher, _most: finisher.state.outcome())
    problem = parse_problem(SHAPES[shape]())
    assert any(is_beaten(problem, plan.teams) for plan in solve(problem, iterations=1).plans)


@pytest.mark.parametrize("seed", range(150))
def test_the_descent_moves_exactly_when_a_drag_would_win(seed):
    problem = random_problem(seed)
    for plan in solve(problem, "random", seed=seed).plans:
        tables = Tables(problem)
        descent = Descent(tables, tables.seating(plan.teams))
        assert bool(sum(descent.bursts())) == is_beaten(problem, plan.teams)
        teams = tables.named_teams(descent.plan)
        assert not is_beaten(problem, teams)
        assert broken_rules(problem, teams) == overdrawn(problem, teams) == []


def test_evening_out_leaves_plans_settled():
    unsettled = 0
    for seed in range(40):
        draw, data = random.Random(seed), cohort(14, 1, [3] * 3, seed=seed)
        students = [each | {"leadership": 0.5, "cooperation": 0.5} for each in data["students"]]
        rules = [{"rule": "apart", "students": draw.sample([each["id"] for each in students], 2)} for _ in range(25)]
        problem = parse_problem(data | {"students": students, "rules": rules})
        tables = Tables(problem)
        descent = Descent(tables, tables.seating(solve(problem, "random").plans[0].teams)).settle()
        teams = tables.named_teams(descent.plan)
        score = evaluate(problem, teams)
        unsettled += is_beaten(problem, even_out(problem, teams))
        offered = evened(problem, Plan(objectives={"utility": score.utility, "spread": score.spread}, teams=teams))
        assert not is_beaten(problem, offered.teams)
        assert offered.objectives["utility"] == pytest.approx(evaluate(problem, offered.teams).utility)
    assert unsettled


def test_a_limit_too_short_to_settle_the_plans_says_so():
    result = solve_until_plans_are_reported(SHAPES["plain"](), "auto")[0]
    assert result.plans
    assert result.note_messages == [messages.NOT_SETTLED()]
