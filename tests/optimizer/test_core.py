import json
import os
import subprocess
import sys

import pytest

from optimizer import ProblemError, Result, load_problem, solve
from optimizer.registry import MODELS
from tests.installation import ROOT
from tests.optimizer.competition.small_competitions import competition, problem_data

PROBLEM = problem_data([competition("icpc", [2])], "abc")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "line 1, column 1: not JSON"),
        (b'{"format": 1,\n "model" "x"}', "line 2, column 10: not JSON"),
        (b"\xff\xfe\xfd", "not a JSON file in UTF-8"),
        (b"[" * 100_000, "not a JSON file"),
        (b"[]", "a problem is a JSON object"),
        (b'{"model": "chess"}', "model: must be one of competition, skills, squad"),
        (b'{"model": []}', "model: must be one of"),
        (b'{"model": "squad", "model": "skills"}', "“model” is repeated"),
        (json.dumps({**PROBLEM, "format": 2}).encode(), "format: Input should be 1, not 2"),
        (json.dumps(PROBLEM).replace("0.8", "NaN").encode(), r"students\[0\].theory"),
    ],
    ids=range(10),
)
def test_a_malformed_file_is_named_with_its_fault(tmp_path, content, message):
    file = tmp_path / "problem.json"
    file.write_bytes(content)
    with pytest.raises(ProblemError, match=f"problem.json.*{message}"):
        load_problem(file)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ProblemError, match=r"absent\.json: No such file"):
        load_problem(tmp_path / "absent.json")


@pytest.mark.parametrize(
    "option", [{"seed": -1}, {"time_limit": 0}, {"time_limit": float("nan")}, {"iterations": 0}, {"threads": 0}]
)
def test_a_bad_option_is_named(option):
    with pytest.raises(ProblemError, match=f"^{next(iter(option))}: "):
        solve(PROBLEM, **option)


def test_an_unknown_solver_lists_the_known():
    with pytest.raises(ProblemError, match=r"no solver “esp” for competition problems.*auto, exact"):
        solve(PROBLEM, "esp")


def test_a_result_file_has_the_documented_keys_and_reads_back():
    result = solve(PROBLEM, seed=7)
    written = json.loads(result.model_dump_json())
    expected = {"format": 1, "model": "competition", "solver": "auto", "seed": 7, "status": "optimal"}
    assert expected.items() <= written.items()
    assert written["plans"][0]["teams"] == [{"for": "icpc", "members": ["a", "b"]}]
    assert Result.model_validate(written) == result


START_THE_WEB_SERVER = """
import json, sys
from teambuilder.wsgi import application
from django.template import engines
from django.urls import get_resolver

def views(patterns):
    for pattern in patterns:
        yield from views(pattern.url_patterns) if hasattr(pattern, "url_patterns") else [pattern.callback]

routes = len(list(views(get_resolver().url_patterns)))
tag_libraries = [name for engine in engines.all() for name in engine.engine.template_libraries]
print(json.dumps([routes, tag_libraries, list(sys.modules)]))
"""

SOLVE_EVERY_EXAMPLE = """
import pathlib, pkgutil, sys
sys.modules.update(django=None, celery=None, teambuilder=None)
import optimizer

for module in pkgutil.walk_packages(optimizer.__path__, "optimizer."):
    __import__(module.name)
for file in pathlib.Path("docs/examples").glob("*.json"):
    print(len(optimizer.solve(optimizer.load_problem(file), iterations=2).plans) > 0)
"""


def python(script, **environment):
    return subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=os.environ | environment, text=True)


def test_the_web_server_starts_without_a_compiler_a_solver_or_pandas(tmp_path):
    settings = {"DJANGO_SETTINGS_MODULE": "teambuilder.settings", "TEAMBUILDER_DATA": str(tmp_path), "DATABASE_URL": ""}
    routes, tag_libraries, modules = json.loads(python(START_THE_WEB_SERVER, **settings))
    assert routes > 200
    assert "i18n" in tag_libraries
    assert {f"optimizer.{model}.problem" for model in MODELS} <= set(modules)
    assert {"numba", "llvmlite", "highspy", "pandas", "scipy"} & set(modules) == set()


def test_the_optimizer_needs_no_django():
    assert python(SOLVE_EVERY_EXAMPLE).split() == ["True"] * len(MODELS)
