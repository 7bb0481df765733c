"""Work, not the clock, ends a search. A caller that sleeps whenever it is polled stands for a busy machine."""

import time
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks.competition.problems import cohort
from benchmarks.skills_problems import class_problem
from benchmarks.squad_problems import league_problem
from optimizer import effort, parse_problem, solve
from optimizer.effort import CAP_HIT, solve_with_effort
from optimizer.highs import Model
from optimizer.search import Options, Search


def a_class():
    draw = np.random.default_rng(0)
    students = [{"id": f"s{n}", "fields": {key: draw.random() for key in "abcd"}} for n in range(60)]
    return {
        "format": 1,
        "model": "groups",
        "students": students,
        "teams": [{"id": f"t{n}", "min": 4, "max": 4} for n in range(15)],
        "criteria": [{"criterion": "balance", "field": field} for field in "abcd"],
    }


PROBLEMS = {
    "competition": lambda: cohort(40, 2, [4] * 3),
    "groups": a_class,
    "squad": lambda: league_problem(300, seed=0),
}


def dawdle():
    time.sleep(0.005)
    return False


@pytest.mark.parametrize("model", ["competition", "groups"])
def test_a_busy_machine_gives_the_same_plans(model):
    problem = parse_problem(PROBLEMS[model]())
    idle, busy = (solve_with_effort(problem, "auto", work=0.02, cap=600, cancelled=each) for each in (None, dawdle))
    assert idle.plans == busy.plans != []
    assert busy.notes == []


def use_processor_clock(monkeypatch, clock):
    monkeypatch.setattr(effort, "time", SimpleNamespace(process_time=clock))


@pytest.mark.parametrize("usual_effort", [False, True])
def test_waiting_takes_nothing_from_a_search_on_the_processors_clock(monkeypatch, usual_effort):
    use_processor_clock(monkeypatch, lambda: 0.0)
    problem = parse_problem(class_problem(12, 3, seed=0))
    result = solve_with_effort(problem, "ga", work=0.001, cap=600, usual_effort=usual_effort, cancelled=dawdle)
    assert result.details["history"][-1]["step"] == solve(problem, "ga").details["history"][-1]["step"] > 40
    assert (result.seconds, result.notes) == (0, [])


@pytest.mark.parametrize("usual_effort", [False, True])
def test_the_work_ends_a_search_on_the_processors_clock_with_no_note(monkeypatch, usual_effort):
    use_processor_clock(monkeypatch, count().__next__)
    problem = parse_problem(class_problem(12, 3, seed=0))
    result = solve_with_effort(problem, "ga", work=20, cap=600, usual_effort=usual_effort)
    assert result.details["history"][-1]["step"] < 20
    assert (result.status, result.notes) == ("feasible", [])


def test_a_processor_clock_too_coarse_to_see_a_round_does_no_harm(monkeypatch):
    use_processor_clock(monkeypatch, lambda: 0.0)
    monkeypatch.setattr("optimizer.competition.annealing.MOST_DEFAULT_MOVES", 20_000)
    assert solve_with_effort(parse_problem(PROBLEMS["competition"]()), "auto", work=1, cap=600, usual_effort=True).plans


@pytest.mark.parametrize("model", PROBLEMS)
def test_the_cap_ends_a_search_and_says_so(model):
    result = solve_with_effort(parse_problem(PROBLEMS[model]()), "auto", work=1_000, cap=0.002, cancelled=dawdle)
    assert result.note_messages[0].code == CAP_HIT.code
    assert "before its work was done" in result.notes[0]


def test_preparing_stops_the_clock():
    now, reports = [0.0], []
    search = Search(Options(time_limit=1), reports.append, clock=lambda: now[0])
    with search.preparing():
        now[0] = 30.0
    assert (search.seconds, [report.is_preparing for report in reports]) == (0, [True])


def test_earlier_runs_do_not_lengthen_an_integer_programs_limit():
    with Model(Search(Options(time_limit=7), clock=time.perf_counter)) as model:
        model.highs.getRunTime = lambda: 100.0
        model.add_empty_rows(np.ones(1), np.ones(1))
        model.add_fillers(np.zeros(2, int), np.ones(2))
        model.run()
        linear = model.highs.getOptionValue("time_limit")[1]
        model.make_whole()
        model.run()
        assert model.highs.getOptionValue("time_limit")[1] <= 7 < 100 <= linear
