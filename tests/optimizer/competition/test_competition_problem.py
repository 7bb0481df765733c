import pytest

from optimizer import ProblemError, parse_problem
from tests.optimizer.competition.small_competitions import competition, problem_data, random_problem, student


def with_rule(**rule):
    return {"rules": [rule]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"colour": "red"}, "colour: unknown key"),
        (
            {"students": [student("a", theory=83)]},
            "students[0].theory: Input should be less than or equal to 1, not 83",
        ),
        ({"students": [student("a", energy="1")]}, "students[0].energy: Input should be a valid number"),
        ({"students": [student("a"), student("a")]}, "students[1]: “a” is repeated"),
        ({"students": [student("a", experience={"x": 0.1})]}, "students[0].experience: “x” is unknown"),
        ({"students": [{}] * 50_001}, "students: 50001 is over the limit of 50000"),
        ({"competitions": []}, "competitions: List should have at least 1 item"),
        ({"competitions": [competition("c", [0])]}, "competitions[0].teams[0]: Input should be greater than"),
        ({"competitions": [competition("c", [10**12])]}, "1000000000000 seats is over the limit of 20000"),
        ({"weights": {"theory": 0.5}}, "weights: theory, practice, experience and energy must add up to 1, not 1.25"),
        ({"weights": {"leadership": 0.1}}, "leadership and cooperation must add up to 1, not 0.6"),
        (with_rule(rule="friends"), "rules[0].rule: Input should be 'together'"),
        (with_rule(rule="apart", students=["a", "z"]), "rules[0].students: “z” is unknown"),
        (with_rule(rule="apart", students=["a", "a"]), "rules[0].students[1]: “a” is repeated"),
        (with_rule(rule="apart", students=["a"], tag="x"), "rules[0]: “apart” takes no “tag”"),
        (with_rule(rule="lock", students=["a"]), "rules[0]: “lock” needs “competition”"),
        (with_rule(rule="lock", students=["a"], competition="c", team=1), "run from 0 to 0, not 1"),
        (with_rule(rule="clash", competitions=["c", "d"]), "rules[0].competitions: “d” is unknown"),
        (with_rule(rule="entries"), "“entries” needs “min” or “max”"),
        (with_rule(rule="entries", min=2, max=1), "min (2) is above max (1)"),
        (with_rule(rule="entries", min=10**30), "rules[0].min: Input should be less than or equal to 20000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_named_with_its_place(change, message):
    with pytest.raises(ProblemError) as raised:
        parse_problem(problem_data([competition("c", [2])], "abc") | change)
    assert message in str(raised.value)


def test_a_problem_is_written_as_it_can_be_read():
    for seed in range(20):
        problem = random_problem(seed)
        assert parse_problem(problem.model_dump()) == problem
        assert all(None not in rule.values() for rule in problem.model_dump()["rules"])
