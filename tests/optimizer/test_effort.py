"""Work, not the clock, ends a search. A caller that sleeps whenever it is polled stands for a busy machine."""

import time

import numpy as np
import pytest

from benchmarks.competition.problems import cohort
from benchmarks.squad_problems import league_problem
from optimizer import parse_problem
from optimizer.effort import CAP_HIT, solve_with_effort
from optimizer.search import Options, Search
from optimizer.seating.highs import Model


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


def test_waiting_takes_nothing_from_a_squad_search():
    waits = iter([0.5])
    problem = parse_problem(PROBLEMS["squad"]())
    result = solve_with_effort(problem, "auto", work=0.4, cap=600, cancelled=lambda: bool(time.sleep(next(waits, 0))))
    assert len(result.plans) > 1
    assert result.notes == []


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
