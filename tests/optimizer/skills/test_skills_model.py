import copy
import math
import re

import moocore
import numpy as np
import pytest

from optimizer import Plan, ProblemError, Team, parse_problem, solve
from optimizer.seating.hypervolume import covered_volume
from optimizer.skills.evaluation import Aspect, evaluate
from optimizer.skills.obstacles import find_obstacle
from optimizer.skills.quality import compare

SCORES = {"ann": [6, 0], "bo": [2, 2], "cy": [0, 4], "di": [0, 0]}


def problem(*teams):
    return {
        "format": 1,
        "model": "skills",
        "skills": ["maths", "code"],
        "candidates": [{"id": key, "scores": list(scores)} for key, scores in SCORES.items()],
        "teams": [{"id": f"t{n}", "size": 2, "skills": ["maths", "code"]} | team for n, team in enumerate(teams)],
    }


def team(*members, target="t0"):
    return Team(target=target, members=list(members))


def test_worked_example():
    found = evaluate(parse_problem(problem({"minimums": {"code": 2}, "weights": {"deep": 3}})), [team("ann", "bo")])
    assert found.teams[0].depth == Aspect(10, 14, 0, pytest.approx(10 / 14))
    assert found.teams[0].breadth == Aspect(3, 4, 0, 0.75)
    assert found.objectives["distance"] == pytest.approx(math.sqrt(0.75 * (4 / 14) ** 2 + 0.25 * 0.25**2))
    assert [(line.scores, line.total, line.minimum) for line in found.teams[0].skills] == [
        ([6, 2], 8, None),
        ([0, 2], 2, 2),
    ]
    assert found.broken == []


def test_an_edited_plan_is_scored_and_its_faults_listed():
    spec = parse_problem(problem({"minimums": {"code": 3}, "locked": ["cy"]}, {}))
    found = evaluate(spec, [team("ann", "bo"), team("ann", target="t1")])
    assert {(b.kind, b.target, b.subject) for b in found.broken} == {
        ("lock", "t0", "cy"),
        ("minimum", "t0", "code"),
        ("size", "t1", None),
        ("repeat", None, "ann"),
    }
    assert found.teams[1].depth.value == 6
    assert evaluate(spec, []).objectives["distance"] == pytest.approx(1)
    with pytest.raises(ProblemError, match=r"teams\[0\].members: “zed”"):
        evaluate(spec, [team("zed")])


@pytest.mark.parametrize(
    ("teams", "reason"),
    [
        ([{"size": 5}], "more seats (5) than there are candidates (4)"),
        ([{"minimums": {"maths": 8.5}}], "t0 needs 8.5 in maths, but the most it can reach is 8."),
        ([{"minimums": {"maths": 3}}, {"locked": ["ann"]}], "with the locks the most it can reach is 2."),
    ],
)
def test_plain_obstacles(teams, reason):
    assert reason in find_obstacle(parse_problem(problem(*teams))).reason
    assert solve(problem(*teams), "ga").status == "infeasible"


@pytest.mark.parametrize(
    ("teams", "reason"),
    [
        ([{"minimums": {"maths": 8, "code": 3}}], "t0 needs 3 in code, but the most it can reach is 2 while"),
        ([{"minimums": {"maths": 5}}] * 2, "the most it can reach is 2 while these minimums hold: maths (t0)."),
    ],
)
def test_minimums_that_fail_only_together_are_named(teams, reason):
    assert find_obstacle(parse_problem(problem(*teams))) is None
    assert reason in solve(problem(*teams)).reason
    assert solve(problem(*teams), "ga").status == "unknown"


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        (("teams", 0, "colour"), 1, "teams[0].colour: unknown key"),
        (("teams", 0, "size"), 0, "teams[0].size"),
        (("teams", 0, "size"), 20_000, "teams: 20002 seats is over the limit"),
        (("teams", 1, "id"), "t0", "teams[1]: “t0” is repeated"),
        (("teams", 0, "skills"), ["art"], "teams[0].skills: “art” is not in “skills”"),
        (("teams", 0, "skills"), ["code", "code"], "teams[0].skills[1]: “code” is repeated"),
        (("teams", 1, "minimums"), {"art": 1}, "teams[1].minimums: “art”"),
        (("teams", 1, "locked"), ["zed"], "teams[1].locked: “zed” is not in “candidates”"),
        (("teams", 1, "locked"), ["ann"], "teams[1].locked: “ann” is locked twice"),
        (("teams", 1, "locked"), ["bo", "cy", "di"], "teams[1].locked: more are locked (3)"),
        (("teams",), problem({"weights": {"deep": 0, "wide": 0}})["teams"], "weights must be above 0"),
        (("candidates", 2, "scores"), [1], "candidates[2].scores: needs one for each skill (2), not 1"),
        (("candidates", 2, "scores"), [1, -1], "candidates[2].scores[1]"),
        (("candidates", 2, "scores"), [1, math.nan], "candidates[2].scores[1]"),
        (("candidates", 2, "id"), "ann", "candidates[2]: “ann” is repeated"),
        (("candidates",), [None] * 50_001, "candidates: 50001 is over the limit"),
    ],
)
def test_faults_name_their_place(path, value, fault):
    data = parent = copy.deepcopy(problem({"locked": ["ann"]}, {}))
    for step in path[:-1]:
        parent = parent[step]
    parent[path[-1]] = value
    with pytest.raises(ProblemError, match=re.escape(fault)):
        parse_problem(data)


def test_comparison_by_distance_and_hypervolume():
    spec = parse_problem(problem({}))
    good, poor = (
        Plan(objectives=evaluate(spec, [t]).objectives, teams=[t]) for t in (team("ann", "bo"), team("bo", "di"))
    )
    measures = compare(spec, {"good": [good], "poor": [poor], "none": []})
    assert measures["good"] == pytest.approx({"quality": 1, "hypervolume": 10 / 14 * 3 / 4})
    assert measures["poor"]["quality"] == pytest.approx(math.hypot(4 / 14, 1 / 4) / math.hypot(10 / 14, 1 / 2))
    assert measures["none"] == {"quality": 0, "hypervolume": 0}


def test_estimated_hypervolume_is_close_to_the_exact_one():
    points = np.random.default_rng(1).uniform(0.3, 1, (20, 8))
    assert covered_volume(points) == pytest.approx(moocore.hypervolume(-points, ref=np.zeros(8)), rel=0.03)
