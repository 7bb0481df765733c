import pytest

from optimizer import ProblemError, Team, parse_problem, solve, solver_names
from optimizer.skills.evaluation import evaluate

MARKS = {"low": [35, 40], "lower": [30, 45], "fair": [60, 62], "good": [70, 65], "top": [80, 75], "lopsided": [100, 59]}


def at_full_breadth(**extras):
    candidates = [{"id": key, "scores": scores} for key, scores in MARKS.items()]
    team = {"id": "t", "size": 2, "skills": ["a", "b"], "weights": {"deep": 0, "wide": 1}}
    return {"format": 1, "model": "skills", "skills": ["a", "b"], "candidates": candidates, "teams": [team], **extras}


@pytest.mark.parametrize("solver", solver_names("skills"))
@pytest.mark.parametrize(("levels", "best"), [({"a": 60, "b": 60}, {"good", "top"}), ({}, {"lopsided", "top"})])
def test_of_the_broadest_teams_the_deepest_wins(solver, levels, best):
    result = solve(at_full_breadth(levels=levels), solver, iterations=20, population=60)
    assert set(result.plans[0].teams[0].members) == best


@pytest.mark.parametrize(
    ("extras", "breadth"), [({}, 4), ({"levels": {"a": 60}}, 3), ({"levels": {"a": 36, "b": 62}}, 2)]
)
def test_a_score_counts_from_its_level_upwards(extras, breadth):
    figures = evaluate(parse_problem(at_full_breadth(**extras)), [Team(target="t", members=["low", "fair"])])
    assert figures.teams[0].breadth.value == breadth


def test_a_file_without_levels_means_what_it_did():
    figures = evaluate(parse_problem(at_full_breadth()), [Team(target="t", members=["low", "lower"])])
    assert figures.objectives == {"distance": 0}


@pytest.mark.parametrize("levels", [{"c": 1}, {"a": 0}, {"a": "60"}])
def test_a_bad_level_is_refused(levels):
    with pytest.raises(ProblemError, match="levels"):
        parse_problem(at_full_breadth(levels=levels))
