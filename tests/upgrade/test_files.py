"""Problem and result files of format 1 stay readable, and mean the same."""

import json
from pathlib import Path

import pytest

import optimizer

FIXTURES = Path(__file__).parent / "format_1"


def points(result):
    return sorted({tuple(round(value, 6) for _name, value in sorted(p.objectives.items())) for p in result.plans})


@pytest.mark.parametrize("model", ["competition", "skills", "squad"])
def test_a_problem_gives_the_result_that_it_gave(model):
    stored = json.loads((FIXTURES / f"{model}-result.json").read_text())
    old = optimizer.Result.model_validate(stored)
    new = optimizer.solve(optimizer.load_problem(FIXTURES / f"{model}-problem.json"), "exact", time_limit=60)
    assert (old.status, new.status) == ("optimal", "optimal")
    assert points(new) == points(old)
    written = new.model_dump(mode="json", by_alias=True)
    assert written.keys() >= stored.keys()
    assert written["plans"][0]["teams"][0].keys() >= stored["plans"][0]["teams"][0].keys()
