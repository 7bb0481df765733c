"""Swaps for one student, late students and leavers."""

from random import Random

import pytest

from optimizer.groups.advice import best_changes
from optimizer.groups.repairing import repair
from tests.optimizer.groups.small_classes import class_data, random_class, scorer_of, valid_plans, with_field

ALIKE = [{"criterion": "alike", "field": "f"}]


def teams_of(scorer, plan):
    return {key: list(team.members) for key, team in zip(scorer.specs, plan, strict=True)}


def test_the_changes_are_all_the_valid_swaps_and_moves_best_first():
    for seed in range(80):
        data = random_class(seed)
        scorer = scorer_of(data | {"rules": [rule for rule in data["rules"] if rule["rule"] != "together"]})
        if not (scores := [scorer.plan(teams_of(scorer, plan)) for plan in valid_plans(scorer)[:400]]):
            continue
        score = Random(seed).choice(scores)
        home, expected = score.team_of["s0"], {}
        for team in scorer.specs.keys() - {home}:
            for coming in [(), *((member,) for member in score.teams[team].members)]:
                places = score.team_of | {"s0": team} | dict.fromkeys(coming, home)
                after = scorer.plan({key: [each for each in places if places[each] == key] for key in scorer.specs})
                if not scorer.broken(after):
                    expected[team, coming] = pytest.approx(after.objectives)
        changes = best_changes(scorer, score, "s0", most=100)
        assert {(change.team, change.coming): change.objectives for change in changes} == expected
        shortfalls = [round(change.objectives["shortfall"], 12) for change in changes]
        assert shortfalls == sorted(shortfalls)


def test_mates_move_as_one_and_locked_students_not_at_all():
    rules = [{"rule": "together", "students": list(pair)} for pair in ("ab", "de")]
    scorer = scorer_of(class_data([(3, 3)] * 2, with_field("f", "xxyyyx"), ALIKE, rules))
    score = scorer.plan({"t1": "abc", "t2": "def"})
    assert best_changes(scorer, score, "a") == [("t2", ("a", "b"), ("d", "e"), {"shortfall": 0, "worst": 0})]
    assert best_changes(scorer, score, "a", locked={"e"}) == best_changes(scorer, score, "a", locked={"b"}) == []


def test_a_late_student_joins_the_best_team_and_nobody_else_moves():
    scorer = scorer_of(class_data([(2, 3)] * 2, with_field("f", "xxyyy"), ALIKE))
    assert repair(scorer, {"t1": "ab", "t2": "cd"}).moves == [("e", None, "t2")]
    assert [change.team for change in best_changes(scorer, scorer.plan({"t1": "ab", "t2": "cd"}), "e")] == ["t2", "t1"]


def test_a_late_student_fills_a_team_that_is_too_small_first():
    scorer = scorer_of(class_data([(2, 3)] * 2, with_field("f", "xyyy"), ALIKE))
    assert repair(scorer, {"t1": "a", "t2": "bc"}).moves == [("d", None, "t1")]


def test_one_student_makes_room_where_a_late_one_can_join_only_a_full_team():
    teams = [(2, 2), {"min": 1, "max": 2, "only": {"f": ["x"]}}]
    result = repair(scorer_of(class_data(teams, with_field("f", "xyxy"))), {"t1": "ab", "t2": "c"})
    assert sorted(result.moves) == [("a", "t1", "t2"), ("d", None, "t1")]


@pytest.mark.parametrize(("locked", "mover"), [((), "b"), ("b", "c"), ("bc", "d")])
def test_after_a_leaver_one_student_moves_but_never_a_locked_one(locked, mover):
    scorer = scorer_of(class_data([(2, 3)] * 2, with_field("f", "xxyy"), ALIKE))
    result = repair(scorer, {"t1": ["a", "gone"], "t2": "bcd"}, locked)
    assert (result.moves, scorer.broken(result.score)) == ([(mover, "t2", "t1")], [])


def test_an_optional_team_closes_when_that_moves_fewer():
    teams = [{"min": 3, "max": 4, "optional": True}] * 2
    result = repair(scorer_of(class_data(teams, "abcd")), {"t1": ["a", "gone", "gone too"], "t2": "bcd"})
    assert result.moves == [("a", "t1", "t2")]


def test_what_a_teacher_broke_elsewhere_stays_and_what_cannot_be_mended_is_said():
    scorer = scorer_of(class_data([(2, 2)] * 3, "abcdef"))
    assert repair(scorer, {"t1": "abc", "t2": "d", "t3": "e"}).moves[0].student == "f"
    assert len(repair(scorer, {"t1": "abc", "t2": "d", "t3": "e"}).moves) == 1
    result = repair(scorer, {"t1": "abc", "t2": ["d", "gone"], "t3": "ef"}, locked="abcef")
    assert result.moves == []
    assert "t2 has 1 student, but should have 2." in map(str, scorer.broken(result.score))


def test_a_late_student_nearly_always_costs_the_fewest_moves_possible():
    tried = fewest = 0
    for seed in range(150):
        scorer = scorer_of(random_class(seed, musts=0.3))
        if plans := [teams_of(scorer, plan) for plan in valid_plans(scorer)]:
            # Seating someone else in s0's place makes a plan that s0 may not simply rejoin.
            draw = Random(seed)
            other, teams = draw.choice(list(scorer.students)), draw.choice(plans)
            before = {key: [{"s0": other, other: "s0"}.get(each, each) for each in teams[key]] for key in teams}
            before = {key: [each for each in members if each != "s0"] for key, members in before.items()}
            least = min(sum(len(set(plan[key]) - set(before[key])) for key in plan) for plan in plans)
            result = repair(scorer, before, everything=True)
            tried += 1
            fewest += not scorer.broken(result.score) and len(result.moves) == least
    assert fewest >= 0.95 * tried > 50
