from random import Random
from statistics import fmean, pvariance

import pytest

from optimizer import Team, parse_problem, solve
from optimizer.competition.evaluation import evaluate
from optimizer.competition.evening import even_out
from optimizer.competition.rule_checks import broken_rules
from optimizer.competition.rules import Apart


def problem_of(students, sizes, rules=()):
    needs = {"theory": 0.6, "practice": 0.5, "experience": 0.3, "energy": 0.2}
    competitions = [{"id": name, **needs, "teams": teams} for name, teams in sizes.items()]
    plain = {"practice": 0.5, "experience": 0, "leadership": 0.5, "cooperation": 0.5}
    students = [{"id": f"s{number}"} | plain | student for number, student in enumerate(students)]
    data = {"competitions": competitions, "students": students, "rules": list(rules)}
    return parse_problem({"format": 1, "model": "competition", **data})


def seat_utilities(problem, teams):
    seats = evaluate(problem, teams).seats
    return {(team.target, seat.student): seat.utility for team, own in zip(teams, seats, strict=True) for seat in own}


def unevenness(problem, teams):
    return pvariance([fmean(seat.utility for seat in team) for team in evaluate(problem, teams).seats])


def test_the_best_are_paired_with_the_worst():
    problem = problem_of([{"theory": value} for value in (0.1, 0.2, 0.4, 0.6, 0.8, 0.9)], {"a": [2, 2, 2]})
    ranked = [Team(target="a", members=[f"s{2 * n}", f"s{2 * n + 1}"]) for n in range(3)]
    pairs = sorted(sorted(team.members) for team in even_out(problem, ranked))
    assert pairs == [
        ["s0", "s5"],
        ["s1", "s4"],
        ["s2", "s3"],
    ]


def test_a_class_of_mixed_sizes_becomes_far_more_even():
    random = Random(0)
    problem = problem_of([{"theory": random.random()} for _student in range(27)], {"a": [4] * 3 + [3] * 5})
    teams = solve(problem, "random").plans[0].teams
    assert unevenness(problem, even_out(problem, teams)) < unevenness(problem, teams) / 20


def test_no_seats_utility_changes_and_no_rule_breaks():
    changed = 0
    for seed in range(20):
        problem = with_rules_and_some_leaders(seed)
        teams = solve(problem, "random", seed=seed).plans[0].teams
        evened = even_out(problem, teams)
        changed += evened != teams
        assert broken_rules(problem, evened) == []
        assert seat_utilities(problem, evened) == pytest.approx(seat_utilities(problem, teams))
    assert changed > 10


def with_rules_and_some_leaders(seed):
    random = Random(seed)
    students = [
        {"theory": random.random(), "leadership": 0.8 if number % 7 == 3 else 0.2, "tags": ["x"] * (number % 2)}
        for number in range(24)
    ]
    rules = [
        {"rule": "together", "students": ["s0", "s1"]},
        {"rule": "lock", "students": ["s2"], "competition": "a", "team": 1},
        {"rule": "tag_count", "tag": "x", "min": 1},
        *({"rule": "apart", "students": [f"s{n}" for n in random.sample(range(2, 24), 3)]} for _rule in range(6)),
    ]
    return problem_of(students, {"a": [4, 4, 5, 5], "b": [3, 3, 3]}, rules)


def test_swaps_that_the_plain_check_refuses_are_dropped(monkeypatch):
    students = [{"theory": value} for value in (0.1, 0.2, 0.8, 0.9)]
    rules = [{"rule": "apart", "students": pair} for pair in (["s0", "s3"], ["s0", "s2"])]
    ranked = [Team(target="a", members=["s0", "s1"]), Team(target="a", members=["s2", "s3"])]
    assert even_out(problem_of(students, {"a": [2, 2]}), ranked) != ranked
    monkeypatch.setattr(Apart, "lower", lambda rule: [])
    assert even_out(problem_of(students, {"a": [2, 2]}, rules), ranked) == ranked
