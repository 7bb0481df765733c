"""Seating as many different students as possible, and a student's place among the candidates."""

import random

import pytest

from optimizer import parse_problem, solve
from optimizer.competition import participation
from optimizer.competition.participation import seat_most_students
from optimizer.competition.standing import Candidates
from tests.optimizer.competition.small_competitions import competition, problem_data, random_rule, student, valid_plans


def crowded_problem(seed):
    """From more students than seats to fewer, with opt-outs, little energy and any other rule."""
    draw = random.Random(seed)
    layout = draw.choice([[[2], [2]], [[2], [1], [2]], [[3], [1, 1]], [[1], [1], [1]], [[3], [3]]])
    contests = [competition(f"c{n}", teams, energy=draw.choice([0.2, 0.4])) for n, teams in enumerate(layout)]
    names = list("abcde"[: draw.randint(4, 5)])
    people = [
        student(n, theory=draw.random(), energy=draw.choice([1, 1, 0.5, 0.3]), tags=[draw.choice("xy")]) for n in names
    ]
    rules = [random_rule(draw, names, contests) for _ in range(draw.randint(0, 1))]
    shy = draw.sample(names, 2)
    rules += [{"rule": "exclude", "students": shy, "competition": c["id"]} for c in contests[:2] if draw.random() < 0.6]
    return parse_problem(problem_data(contests, people, rules=rules))


def head_counts(problem):
    return {len({member for team in teams for member in team.members}) for teams in valid_plans(problem)}


@pytest.mark.parametrize("with_shortcut", [True, False])
def test_every_plan_under_the_added_rules_seats_the_true_maximum(with_shortcut, monkeypatch):
    if not with_shortcut:
        monkeypatch.setattr(participation, "_is_easily_kept", lambda *_: False)
    kinds = set()
    for seed in range(80):
        problem = crowded_problem(seed)
        possible, widest = head_counts(problem), seat_most_students(problem, 30)
        if not possible:
            assert widest is None, seed
            continue
        assert (widest.students, widest.is_proven) == (max(possible), True), seed
        assert head_counts(widest.problem) == {max(possible)}, seed
        kinds.add("narrowed" if widest.narrows else "a seat each" if widest.students == problem.seats else "everyone")
    assert kinds == {"narrowed", "a seat each", "everyone"}


def test_one_competition_is_still_proven_by_ranking():
    people = [student(f"s{number}", theory=number / 100) for number in range(60)]
    widest = seat_most_students(parse_problem(problem_data([competition("cup", [5] * 4)], people)), 30)
    assert (widest.students, solve(widest.problem, iterations=1).status) == (20, "optimal")


def test_a_place_counts_only_those_who_could_enter_and_equals_share_it():
    marks = {"top": 1.0, "barred": 0.95, "one": 0.7, "other": 0.7, "low": 0.54}
    people = [*(student(name, theory=mark) for name, mark in marks.items()), student("spent", theory=1, energy=0.1)]
    rules = [{"rule": "exclude", "students": ["barred"]}]
    problem = parse_problem(problem_data([competition("cup", [2])], people, rules=rules))
    pool = Candidates(problem, "cup")
    assert {name: (pool.place(name), pool.equals(name)) for name in pool.strengths} == {
        "top": (1, 0),
        "one": (2, 1),
        "other": (2, 1),
        "low": (4, 0),
    }
    assert Candidates(problem, "cup", also=["barred"]).place("low") == 5
