"""Advice on single swaps, against rescoring each swap from scratch."""

from random import Random

import pytest

from optimizer import Team, parse_problem, solve
from optimizer.competition.advice import SPREAD_PRICE, Adviser
from optimizer.competition.evaluation import evaluate
from optimizer.competition.rule_checks import broken_rules, overdrawn

ATTRIBUTES = ("theory", "practice", "experience", "leadership", "cooperation")


def generated(seed):
    random = Random(seed)
    students = [
        {"id": f"s{n}", **{name: random.random() for name in ATTRIBUTES}, "energy": random.choice([0.1, 0.4, 1, 1])}
        for n in range(16)
    ]
    needs = {"theory": 0.4, "practice": 0.5, "experience": 0.3, "energy": 0.3}
    data = {
        "format": 1,
        "model": "competition",
        "students": students,
        "competitions": [{"id": "a", **needs, "teams": [2, 3]}, {"id": "b", **needs, "teams": [3]}],
        "utility": random.choice(["monotone", "published"]),
        "rules": [
            {"rule": "apart", "students": ["s0", "s1", "s2", "s3"]},
            {"rule": "exclude", "students": ["s4"], "competition": "a"},
        ],
    }
    problem = parse_problem(data)
    return problem, solve(problem, "random", seed=seed).plans[0].teams


def valid_swaps(problem, teams):
    for index, team in enumerate(teams):
        rivals = {member for other in teams if other.target == team.target for member in other.members}
        for leaving in team.members:
            for joining in {student.id for student in problem.students} - rivals:
                after = list(teams)
                after[index] = Team(target=team.target, members=[joining if m == leaving else m for m in team.members])
                if not broken_rules(problem, after) and not overdrawn(problem, after):
                    scored = evaluate(problem, after)
                    yield scored.utility / 8 - SPREAD_PRICE * scored.spread, (index, leaving, joining), scored


@pytest.mark.parametrize("seed", range(8))
def test_advice_matches_brute_force(seed):
    problem, teams = generated(seed)
    adviser, ranked = Adviser(problem, teams), sorted(valid_swaps(problem, teams), key=lambda row: -row[0])
    for index, team in enumerate(teams):
        expected = [row for row in ranked if row[1][:2] == (index, team.members[0])][:4]
        swaps = adviser.replacements(index, team.members[0], (), 4)
        assert [swap[:3] for swap in swaps] == [row[1] for row in expected]
        for swap, (_worth, _seat, scored) in zip(swaps, expected, strict=True):
            assert swap.objectives == pytest.approx({"utility": scored.utility, "spread": scored.spread})
    for student in problem.students:
        swap = adviser.way_in(student.id).swap
        assert (swap and swap[:3]) == next((row[1] for row in ranked if row[1][2] == student.id), None)
