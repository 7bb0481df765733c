from itertools import combinations

import pytest

from optimizer import parse_problem, solve, solver_names
from optimizer.competition.obstacles import find_obstacle
from tests.optimizer.competition.small_competitions import competition, problem_data, student

TWO = [competition("icpc", [2, 2]), competition("mcm", [2])]


def lock(students, where, **team):
    return {"rule": "lock", "students": list(students), "competition": where, **team}


def rule(kind, students, **keys):
    return {"rule": kind, "students": list(students), **keys}


@pytest.mark.parametrize("solver", solver_names("competition"))
def test_every_solver_gives_the_numbers(solver):
    students = [student(f"s{number}", energy=1.0 if number < 38 else 0.1) for number in range(60)]
    result = solve(problem_data([competition("icpc", [5] * 9)], students), solver)
    assert (result.status, result.reason) == ("infeasible", "icpc has 45 seats, but only 38 students have the energy.")


@pytest.mark.parametrize(
    ("students", "rules", "reason", "conflict"),
    [
        ("", [], "icpc has 4 seats, but there are only 0 students.", []),
        (
            [student(name, energy=0.3) for name in "abcde"],
            [],
            "6 seats in all, but the students have the energy for only 5",
            [],
        ),
        (
            "abcde",
            [rule("apart", "ab"), rule("exclude", "ab")],
            "icpc has 4 seats, but only 3 students are eligible.",
            [1],
        ),
        ("abcde", [{"rule": "entries", "max": 1}], "can fill only 5, as everyone must be in at most 1 team.", [0]),
        ("abcdefg", [{"rule": "entries", "min": 1}], "needs 7 seats, but the teams have only 6.", [0]),
        ("abcde", [{"rule": "clash", "competitions": ["icpc", "mcm"]}], "6 seats in all, but there are only 5", [0]),
        (
            "abcde",
            [lock("abc", "icpc", team=1)],
            "3 students are locked to team 2 of icpc, but it has only 2 seats",
            [0],
        ),
        ("abcdef", [lock("ab", "mcm"), rule("exclude", "bc")], "b is locked to mcm, but b is excluded.", [0, 1]),
        (
            [student("a", energy=0.3), *"bcde"],
            [lock("a", "icpc"), lock("a", "mcm")],
            "takes 0.40 energy, but has only 0.30",
            [0, 1],
        ),
        ("abcde", [{"rule": "tag_count", "tag": "t", "min": 1}], "needs 2 in icpc, but only 0 can take part.", [0]),
    ],
    ids=range(10),
)
def test_counting_finds_the_plain_obstacles(students, rules, reason, conflict):
    obstacle = find_obstacle(parse_problem(problem_data(TWO, students, rules=rules)))
    assert reason in obstacle.reason
    assert obstacle.conflict == conflict


def test_a_conflict_is_cut_down_to_the_rules_and_students_at_fault():
    bystanders = [rule("apart", pair) for pair in combinations("cdefg", 2)]
    rules = [lock("a", "icpc"), *bystanders, rule("exclude", "bhi", competition="icpc"), rule("together", "ab")]
    result = solve(problem_data(TWO, "abcdefghijkl", rules=rules))
    assert result.conflict == [0, 11, 12]
    assert result.reason == (
        "These rules cannot all hold: a and b must be together, but a is locked to icpc and b is excluded from icpc."
    )


def test_a_conflict_that_needs_the_energy_says_so():
    students = [student("a", energy=0.3), *"bcdef"]
    rules = [rule("together", "ab"), lock("b", "icpc"), lock("b", "mcm")]
    assert "too little energy left for a plan in which a and b must be together" in (
        solve(problem_data(TWO, students, rules=rules)).reason
    )


def test_energy_that_counts_up_but_cannot_be_shared_out():
    competitions = [competition("x", [2], energy=0.6), competition("y", [2], energy=0.6), competition("z", [1])]
    result = solve(problem_data(competitions, ["a", "b", "c", student("d", energy=0.2)]))
    assert (result.status, result.conflict) == ("infeasible", [])
    assert "5 seats in all" in result.reason


@pytest.mark.parametrize("stop", [{"time_limit": 1e-6}, {"cancelled": lambda: True}], ids=["time", "cancel"])
def test_stopping_before_a_proof_is_not_called_infeasible(stop):
    rules = [{"rule": "entries", "min": 1}, *(rule("apart", pair) for pair in combinations("abcd", 2))]
    problem = problem_data([competition("x", [3, 3, 3])], "abcdefghi", rules=rules)
    assert solve(problem, **stop).status == "unknown"
    assert solve(problem).status == "infeasible"
