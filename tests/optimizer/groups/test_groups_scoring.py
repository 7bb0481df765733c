from random import Random

import pytest

from optimizer.groups.bounds import unavoidable
from optimizer.groups.dealing import by_chance, random_teams
from optimizer.groups.obstacles import find_obstacle
from optimizer.rules import Placement
from tests.optimizer.groups.small_classes import (
    class_data,
    defined_miss,
    random_class,
    scorer_of,
    valid_plans,
    with_field,
)


@pytest.mark.parametrize(
    ("criterion", "values", "miss"),
    [
        ({"criterion": "mix"}, "xxxxyyyy", 2 / 4),
        ({"criterion": "alike"}, ["x", "x", "y", None, *"zzzz"], 1 / 4),
        ({"criterion": "alike", "within": 1}, [1, 2, 4, None, 0, 10, 5, 5], 2 / 10),
        ({"criterion": "balance"}, [1, 1, 1, 1, 3, 3, 3, 3], 0.75),
        ({"criterion": "balance"}, [0.1] * 3 + [None] * 5, 0),
        ({"criterion": "not_alone", "values": ["x", "y"]}, "xzzzxyzz", 1),
        ({"criterion": "not_alone", "values": ["x", "y"]}, "xyzzxyzz", 0),
        ({"criterion": "count", "at_least": 3, "min": 3}, [3, 2, None, 0, 5, 5, 5, 5], 2 / 3),
        ({"criterion": "count", "values": ["x"], "max": 1}, [["x"], ["y", "x"], "x", [], *"yyyy"], 2 / 4),
        ({"criterion": "meet", "slots": 2}, [[1, 2], [1, 3], [1], [], [4], [4], [4], [4]], 2 / 8),
        ({"criterion": "wishes"}, [["b", "e"], ["e"], ["c"], [], *[None] * 4], 2 / 4),
        ({"criterion": "avoid"}, [["b", "e"], ["e"], ["c"], [], *[None] * 4], 1 / 4),
        ({"criterion": "choices"}, [["p"], ["q", "p"], ["q"], None, *[["q"]] * 4], (0 + 1 / 2 + 1) / 4),
    ],
)
def test_worked_examples(criterion, values, miss):
    teams = [{"min": 4, "max": 4, "project": project} for project in "pq"]
    scorer = scorer_of(class_data(teams, with_field("f", values), [criterion | {"field": "f"}]))
    assert scorer.team("t1", "abcd").misses == (pytest.approx(miss),)


def test_every_miss_is_as_defined():
    for seed in range(300):
        data, draw = random_class(seed, size=14), Random(seed)
        scorer = scorer_of(data)
        members, team = draw.sample(list(scorer.students), draw.randint(1, 8)), draw.choice(data["teams"])
        expected = [defined_miss(data, criterion, members, team["project"]) for criterion in data["criteria"]]
        assert scorer.team(team["id"], members).misses == pytest.approx(expected, abs=1e-12), seed


def test_the_objectives_weigh_criteria_by_weight_and_teams_by_size():
    criteria = [{"criterion": "alike", "field": "f", "weight": 3}, {"criterion": "mix", "field": "unasked"}]
    scorer = scorer_of(class_data([(2, 2), (4, 4)], with_field("f", "xyxxxy"), criteria))
    score = scorer.plan({"t1": "ab", "t2": "cdef"})
    assert score.objectives == pytest.approx({"shortfall": (2 * 3 / 8 + 4 * 3 / 16) / 6, "worst": 3 / 8})
    assert [score.teams_meeting(index) for index in range(2)] == [0, 2]
    swapped = {"t1": "bf", "t2": "acde"}
    assert scorer.rescore(score, swapped) == scorer.plan(swapped)
    assert scorer.plan(swapped).objectives == {"shortfall": 0, "worst": 0}


def test_a_plan_edited_by_hand_lists_all_that_it_breaks():
    teams = [{"min": 3, "max": 4, "only": {"f": ["x"]}}, (1, 2), {"min": 2, "max": 2, "optional": True}]
    rules = [
        {"rule": "together", "students": ["a", "c"]},
        {"rule": "apart", "students": ["c", "d"]},
        {"rule": "lock", "students": ["e"], "team": "t1"},
    ]
    criteria = [{"criterion": "alike", "field": "f", "must": True}]
    scorer = scorer_of(class_data(teams, with_field("f", "xyxxxx"), criteria, rules))
    assert list(map(str, scorer.broken(scorer.plan({"t1": "ab", "t2": "cde"})))) == [
        "f has no team.",
        "t1 has 2 students, but should have 3 to 4.",
        "t1 is not open to b.",
        "A rule is broken: a and c must be together.",
        "t1 misses a must: teammates have the same f.",
        "t2 has 3 students, but should have 1 to 2.",
        "A rule is broken: c and d must be apart.",
        "A rule is broken: e must be in t1.",
    ]
    assert "a cannot have more than one seat." in map(str, scorer.broken(scorer.plan({"t1": "a", "t2": "a"})))
    assert scorer.plan({}).objectives == {"shortfall": 0, "worst": 0}


def test_a_team_shows_a_rule_as_broken_exactly_when_its_plain_check_fails():
    for seed in range(200):
        scorer, draw = scorer_of(random_class(seed)), Random(seed)
        teams = {key: [] for key in scorer.specs}
        for student in scorer.students:
            teams[draw.choice(list(teams))].append(student)
        score = scorer.plan(teams)
        broken = {fault.number for team in score.teams.values() for fault in team.faults if fault.kind == "rule"}
        placement = Placement(score.as_plan().teams)
        assert broken == {index for index, rule in enumerate(scorer.problem.rules) if not rule.is_kept(placement)}


def test_counts_that_do_not_divide_force_mixed_teams():
    values = [f"project {index}" for index, count in enumerate([24, 26, 19, 21, 15]) for _student in range(count)]
    students = {f"s{index}": {"f": value} for index, value in enumerate(values)}
    scorer = scorer_of(class_data([(5, 5)] * 21, students, [{"criterion": "alike", "field": "f"}]))
    assert unavoidable(scorer) == [(2, pytest.approx(2 / 105))]


def test_random_teams_keep_sizes_sections_and_rules():
    for seed in range(100):
        scorer = scorer_of(random_class(seed) | {"criteria": []})
        if not find_obstacle(scorer) and valid_plans(scorer):
            assert scorer.broken(scorer.plan(random_teams(scorer, seed))) == [], seed


def test_chance_is_near_the_mean_of_all_plans():
    scorer = scorer_of(class_data([(2, 2)] * 2, with_field("f", "xxyy"), [{"criterion": "alike", "field": "f"}]))
    chance = by_chance(scorer)
    assert chance.meeting == [pytest.approx(1 / 3, abs=0.2)]
    assert chance.objectives["shortfall"] == pytest.approx((1 - chance.meeting[0]) / 2)
