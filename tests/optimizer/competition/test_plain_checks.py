import math

import pytest

from optimizer import Team, parse_problem
from optimizer.competition.evaluation import evaluate, measures
from optimizer.competition.rule_checks import broken_rules, overdrawn
from tests.optimizer.competition.small_competitions import competition, problem_data, student


def teams(**members):
    return [Team(target=target, members=list(team)) for target, each in members.items() for team in each.split("|")]


def pair_problem(**extras):
    students = [
        student("a", leadership=0.2, cooperation=0.4, experience={"x": 0.5}),
        student("b", leadership=0.6, cooperation=0.8, energy=0.3),
    ]
    return parse_problem(problem_data([competition("x", [2]), competition("y", [1], energy=0.3)], students, **extras))


@pytest.mark.parametrize("form", ["monotone", "published"])
def test_a_seat_worked_by_hand(form):
    evaluation = evaluate(pair_problem(utility=form), teams(x="ab", y="a"))
    seat = evaluation.seats[0][0]
    terms = (0.08, 0.0875, 0.0375, 0.25 * math.sqrt(0.5), 0.5 * 0.2 * 0.4 * 0.04 / 1.04, 0.5 * 0.4 * 0.6 / 1.04)
    assert (seat.theory, seat.practice, seat.experience, seat.energy, seat.leadership, seat.cooperation) == (
        pytest.approx(terms)
    )
    assert (seat.student, seat.energy_left) == ("a", pytest.approx(0.5))
    assert seat.utility == pytest.approx({"monotone": 0.427272, "published": 0.893520}[form], abs=1e-5)
    utilities = [seat.utility for team in evaluation.seats for seat in team]
    assert (evaluation.utility, evaluation.spread) == pytest.approx((sum(utilities), max(utilities) - min(utilities)))


def test_an_overdrawn_or_half_made_plan_is_still_scored():
    problem, plan = pair_problem(), teams(x="b|", y="b|b|b|b")
    seat = evaluate(problem, plan).seats[0][0]
    assert (seat.energy_left, seat.utility) == (-1, 0)
    assert overdrawn(problem, plan) == ["b"]
    assert overdrawn(problem, teams(y="b")) == []
    assert overdrawn(pair_problem(allow_overcommit=True), plan) == []
    assert evaluate(problem, []).spread == 0


def test_measures():
    problem, plan = pair_problem(), teams(x="ab", y="a")
    (one, two), (three,) = ([seat.utility for seat in team] for team in evaluate(problem, plan).seats)
    mean = (one + two + three) / 3
    assert measures(problem, plan) == pytest.approx(
        {
            "atu": 1.5 * mean,
            "vtu": ((one + two - three) / 2) ** 2,
            "asu": mean,
            "vsu": (one**2 + two**2 + three**2) / 3 - mean**2,
            "asa": (3.35 + 3.5) / 2,
            "vsa": 0.075**2,
            "participants": 2,
        }
    )


@pytest.mark.parametrize(
    ("rule", "holds"),
    [
        ({"rule": "together", "students": ["a", "b"]}, False),
        ({"rule": "together", "students": ["a", "b"], "competition": "x"}, True),
        ({"rule": "together", "students": ["f", "g"]}, True),
        ({"rule": "apart", "students": ["a", "c", "e"]}, False),
        ({"rule": "apart", "students": ["a", "c", "e"], "competition": "x"}, True),
        ({"rule": "lock", "students": ["a", "c"], "competition": "x"}, True),
        ({"rule": "lock", "students": ["c"], "competition": "x", "team": 1}, True),
        ({"rule": "lock", "students": ["a", "c"], "competition": "x", "team": 1}, False),
        ({"rule": "lock", "students": ["b"], "competition": "y"}, False),
        ({"rule": "exclude", "students": ["e"]}, False),
        ({"rule": "exclude", "students": ["e"], "competition": "x"}, True),
        ({"rule": "entries", "max": 1}, False),
        ({"rule": "entries", "max": 1, "competition": "x"}, True),
        ({"rule": "entries", "min": 1}, False),
        ({"rule": "entries", "min": 1, "students": ["a", "e"]}, True),
        ({"rule": "clash", "competitions": ["x", "y"]}, False),
        ({"rule": "tag_count", "tag": "t", "min": 1}, False),
        ({"rule": "tag_count", "tag": "t", "max": 1, "competition": "y"}, True),
        ({"rule": "not_alone", "tag": "t"}, False),
        ({"rule": "not_alone", "tag": "t", "competition": "x"}, True),
    ],
    ids=str,
)
def test_each_rule_on_one_plan(rule, holds):
    students = [student("a", tags=["t"]), student("b", tags=["t"]), *"cdefg"]
    problem = parse_problem(problem_data([competition("x", [2, 2]), competition("y", [2])], students, rules=[rule]))
    assert broken_rules(problem, teams(x="ab|cd", y="ae")) == ([] if holds else [0])
