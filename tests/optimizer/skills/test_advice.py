from random import Random

import pytest

from optimizer import Team, parse_problem
from optimizer.skills.advice import best_swaps
from optimizer.skills.evaluation import evaluate


@pytest.mark.parametrize("seed", range(5))
def test_the_best_swaps_match_rescoring_each(seed):
    random = Random(seed)
    candidates = [{"id": f"p{n}", "scores": [random.uniform(0, 3) for _skill in "abc"]} for n in range(14)]
    least = 0.9 * (candidates[0]["scores"][0] + candidates[1]["scores"][0])
    specs = [
        {"id": "x", "size": 2, "skills": ["a", "b"], "minimums": {"a": least}},
        {"id": "y", "size": 2, "skills": ["c"]},
    ]
    problem = parse_problem(
        {"format": 1, "model": "skills", "skills": list("abc"), "candidates": candidates, "teams": specs}
    )
    teams = [Team(target="x", members=["p0", "p1"]), Team(target="y", members=["p2", "p3"])]
    seats, joiners = [(0, "p0"), (0, "p1"), (1, "p3")], [f"p{n}" for n in range(4, 14)]
    expected = []
    for index, leaving in seats:
        for joining in joiners:
            after = [Team(target=t.target, members=[joining if m == leaving else m for m in t.members]) for t in teams]
            if not (scored := evaluate(problem, after)).broken:
                expected.append((scored.objectives["distance"], index, leaving, joining))
    swaps = best_swaps(problem, teams, seats, joiners, 30)
    assert [swap[:3] for swap in swaps] == [row[1:] for row in sorted(expected)]
    assert [swap.objectives["distance"] for swap in swaps] == pytest.approx([row[0] for row in sorted(expected)])
