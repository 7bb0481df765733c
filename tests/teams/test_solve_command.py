"""`solve`, as scripts use it."""

import json

import pytest

from tests.installation import Installation

STUDENT = {"theory": 0.8, "practice": 0.7, "experience": 0, "leadership": 0.5, "cooperation": 0.5, "energy": 1}
PROBLEM = {
    "format": 1,
    "model": "competition",
    "competitions": [{"id": "cup", "theory": 0.4, "practice": 0.5, "experience": 0.3, "energy": 0.2, "teams": [2]}],
    "students": [{"id": name, **STUDENT} for name in "abc"],
}


@pytest.fixture
def solve(tmp_path):
    def run(problem, *flags, **environment):
        (tmp_path / "problem.json").write_text(problem if isinstance(problem, str) else json.dumps(problem))
        return Installation(tmp_path, **environment).command("solve", tmp_path / "problem.json", *flags)

    return run


def test_a_result_file_is_written_with_no_data_folder(solve, tmp_path):
    done = solve(PROBLEM, "--seed", 4, "--out", tmp_path / "result.json")
    result = json.loads((tmp_path / "result.json").read_text())
    assert (done.returncode, result["solver"], result["seed"], result["status"]) == (0, "auto", 4, "optimal")
    assert result["plans"][0]["teams"][0]["for"] == "cup"
    assert not (tmp_path / "data").exists()


def test_any_id_can_be_written_to_output_in_a_legacy_encoding(solve):
    done = solve(PROBLEM | {"students": [{"id": name, **STUDENT} for name in "王李"]}, PYTHONIOENCODING="cp1252")
    assert set(json.loads(done.stdout)["plans"][0]["teams"][0]["members"]) == {"王", "李"}


def test_no_plan_exits_3_with_the_numbers(solve):
    done = solve(PROBLEM | {"students": PROBLEM["students"][:1]})
    assert (done.returncode, json.loads(done.stdout)["status"]) == (3, "infeasible")
    assert "2 seats" in done.stderr


@pytest.mark.parametrize(
    ("problem", "flags", "message"),
    [
        ("{", [], "line 1, column 2"),
        (PROBLEM | {"colour": 1}, [], "colour: unknown key"),
        (PROBLEM, ["--out", "/no/such/folder/x"], "cannot write"),
    ],
)
def test_bad_input_exits_2_and_names_the_place(problem, flags, message, solve):
    done = solve(problem, *flags)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
