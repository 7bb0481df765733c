"""The manual's example problems solve, to the answers that brute force gives."""

import json

import pytest

from optimizer import load_problem, solve
from optimizer.groups.scoring import Scorer
from optimizer.registry import MODELS
from tests.installation import ROOT
from tests.optimizer.competition import small_competitions
from tests.optimizer.groups import small_classes
from tests.optimizer.skills import small_skills
from tests.optimizer.squad import small_squads

EXAMPLES = ROOT / "docs/examples"


def test_there_is_one_for_each_model():
    assert sorted(load_problem(file).model for file in EXAMPLES.glob("*.json")) == sorted(MODELS)


def test_the_class():
    problem = load_problem(EXAMPLES / "class.json")
    result, front = solve(problem), small_classes.true_front(small_classes.valid_plans(Scorer(problem)))
    assert result.status == "optimal"
    assert [tuple(plan.objectives.values()) for plan in result.plans] == [pytest.approx(point) for point in front]


def test_the_competitions():
    problem = load_problem(EXAMPLES / "competition.json")
    result = solve(problem)
    assert result.status == "optimal"
    assert small_competitions.points(result) == [pytest.approx(each) for each in small_competitions.true_front(problem)]


def test_the_skill_teams():
    problem = load_problem(EXAMPLES / "skills.json")
    result, least = solve(problem), small_skills.least_distance(json.loads(problem.model_dump_json()))
    assert (result.status, result.plans[0].objectives["distance"]) == ("optimal", pytest.approx(least))


def test_the_squad():
    problem = load_problem(EXAMPLES / "squad.json")
    data = problem.model_dump()
    for objective in data["objectives"]:
        objective["roles"] = objective["roles"] or list(data["roles"])
        objective["minimum"] = objective["minimum"] or 0
    best = max(small_squads.score_of(data, sums) for sums in small_squads.every_point(data))
    result = solve(problem, iterations=5)
    assert (result.details["score"], result.details["bound"]) == pytest.approx((best, best))
    assert len(result.plans) > 1
