import json

import pytest

from optimizer import ProblemError, parse_problem
from tests.optimizer.groups.small_classes import class_data, random_class, with_field


def with_criterion(values, /, **criterion):
    teams = [{"min": 1, "max": 2, "project": "p"}]
    return class_data(teams, with_field("f", values), [{"field": "f"} | criterion])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (class_data([(3, 2)], "ab"), r"teams\[0\]: min \(3\) is above max \(2\)"),
        (class_data([(0, 2)], "ab"), r"teams\[0\].min"),
        (class_data([{"id": "t", "min": 1, "max": 2}] * 2, "ab"), r"teams\[1\]: “t” is repeated"),
        (class_data([(1, 2)], ""), "students"),
        (class_data([(1, 2)], with_field("f", [True])), r"students\[0\].fields.f: must be a text"),
        (class_data([(1, 2)], with_field("f", [float("nan")])), r"students\[0\].fields.f: must be a text"),
        (class_data([(1, 2)], with_field("f", [[["x"]]])), r"students\[0\].fields.f: must be a text"),
        (class_data([(1, 2)], with_field("f", [[0] * 2_001])), "2001 is over the limit of 2000"),
        (class_data([{"min": 1, "max": 2, "only": {"f": ["x"]}}], with_field("f", [["x"]])), "“only” needs a single"),
        (class_data([(1, 2)], "ab", rules=[{"rule": "apart", "students": ["a", "z"]}]), r"students: “z” is unknown"),
        (class_data([(1, 2)], "ab", rules=[{"rule": "lock", "students": ["a"], "team": "z"}]), "team: “z” is unknown"),
        (class_data([(1, 2)], "ab", rules=[{"rule": "exclude", "students": ["a"]}]), r"rules\[0\].rule"),
        (class_data([(1, 2)], "ab", [{"criterion": "mix", "field": "f"}] * 51), "criteria: 51 is over the limit of 50"),
        (class_data([(1, 600)] * 500, map(str, range(600))), "teams × largest max: 300000 is over the limit"),
        (with_criterion("xy", criterion="shuffle"), r"criteria\[0\]: “criterion” must be one of mix, alike"),
        (with_criterion("xy", criterion="mix", slots=2), r"criteria\[0\].slots: unknown key"),
        (with_criterion("xy", criterion="mix", weight=-1), r"criteria\[0\].weight"),
        (with_criterion("xy", criterion="count", values=["x"]), "needs “min” or “max”"),
        (with_criterion("xy", criterion="count", min=1), "needs either “values” or “at_least”"),
        (with_criterion("xy", criterion="count", at_least=1, min=1), r"students\[0\].fields.f: “count” needs a number"),
        (with_criterion([1, "y"], criterion="balance"), r"students\[1\].fields.f: “balance” needs a number"),
        (with_criterion([1, "y"], criterion="alike"), r"students\[1\].fields.f: “alike” needs a number"),
        (with_criterion(["x", ["y"]], criterion="mix"), "“mix” needs a single value"),
        (with_criterion("xy", criterion="meet"), "“meet” needs a list"),
        (with_criterion([list(range(1_025))], criterion="meet"), "1025 different times"),
        (with_criterion([["b"], ["z"]], criterion="wishes"), r"students\[1\].fields.f: “z” is unknown"),
        (with_criterion([["q"]], criterion="choices"), r"students\[0\].fields.f: “q” is unknown"),
        (class_data([(1, 2)], "ab", [{"criterion": "choices", "field": "f"}]), r"teams\[0\]: .* “project”"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_problem_is_named_with_its_place(data, message):
    with pytest.raises(ProblemError, match=message):
        parse_problem(data)


def test_a_problem_is_written_without_nulls_and_reads_back():
    for seed in range(20):
        problem = parse_problem(random_class(seed))
        assert "null" not in problem.model_dump_json()
        assert parse_problem(json.loads(problem.model_dump_json())) == problem
