from random import Random

import pytest

from optimizer import Plan, Team, parse_problem
from optimizer.squad.advice import best_swaps, varied_squads
from optimizer.squad.evaluation import evaluate


def generated(seed):
    random = Random(seed)
    candidates = [
        {
            "id": f"p{n}",
            "cost": random.randint(1, 9),
            "roles": ["a", "b"] if n % 3 < 2 else ["b"],
            "scores": {"x": random.random(), "y": random.random()},
        }
        for n in range(15)
    ]
    objectives = [{"id": "x", "weight": 3}, {"id": "y", "roles": ["a"], "minimum": candidates[0]["scores"]["y"] / 2}]
    budget = sum(candidate["cost"] for candidate in candidates[:3]) + 1
    return parse_problem(
        {
            "format": 1,
            "model": "squad",
            "budget": budget,
            "roles": {"a": 1, "b": 2},
            "objectives": objectives,
            "candidates": candidates,
        }
    )


@pytest.mark.parametrize("seed", range(5))
def test_the_best_swaps_match_rescoring_each(seed):
    problem, teams = generated(seed), [Team(target="a", members=["p0"]), Team(target="b", members=["p1", "p2"])]
    seats, joiners = [(0, "p0"), (1, "p2")], [f"p{n}" for n in range(3, 15)]
    expected = []
    for index, leaving in seats:
        for joining in joiners:
            after = [Team(target=t.target, members=[joining if m == leaving else m for m in t.members]) for t in teams]
            if not (scored := evaluate(problem, after)).broken:
                expected.append((-scored.score, index, leaving, joining))
    assert [swap[:3] for swap in best_swaps(problem, teams, seats, joiners, 30)] == [
        row[1:] for row in sorted(expected)
    ]


def test_varied_squads_keep_the_best_overall_and_at_each_objective():
    points = [(10, 0), (9, 5), (8.9, 5.05), (5, 7), (4, 4), (0, 10)]
    plans = [Plan(objectives={"x": x, "y": y}, teams=[]) for x, y in points]
    assert [tuple(plan.objectives.values()) for plan in varied_squads(generated(0), plans, 4)] == [
        (9, 5),
        (5, 7),
        (10, 0),
        (0, 10),
    ]
