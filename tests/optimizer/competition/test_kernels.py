import numpy as np
import pytest
from numba import njit

from benchmarks.competition.problems import cohort
from optimizer import pareto, parse_problem
from optimizer.competition.evaluation import evaluate
from optimizer.competition.feasibility import Repairer
from optimizer.competition.front import Front
from optimizer.competition.kernels.annealing import anneal
from optimizer.competition.kernels.archiving import offer
from optimizer.competition.kernels.estimates import estimate_gain
from optimizer.competition.kernels.scoring import load
from optimizer.competition.tables import Tables
from optimizer.search import Options, Search
from optimizer.stopwatch import Stopwatch


def loaded(data):
    tables = Tables(parse_problem(data))
    repairer = Repairer(tables, np.random.default_rng(0))
    load(repairer.board, repairer.repair_quickly(Stopwatch(Search(Options()))))
    return tables, repairer.board, repairer.rules


@pytest.mark.parametrize("utility", ["monotone", "published"])
@pytest.mark.parametrize(("students", "overcommit"), [(40, False), (13, True)])
def test_rescoring_what_moves_touch_agrees_with_the_plain_twin(utility, students, overcommit):
    tables, board, rules = loaded(cohort(students, 6, [1, 2, 3, 7], utility=utility, allow_overcommit=overcommit))
    for temperature in (10, 0.01):
        anneal(board, rules, Front(tables, 5).archive, np.zeros(len(board.seats), int), 20_000, temperature)
        plain = evaluate(tables.problem, tables.named_teams(board.seats["student"]))
        expected = sorted(seat.utility for team in plain.seats for seat in team)
        assert sorted(board.seats["utility"]) == pytest.approx(expected, abs=1e-12)


def test_estimates_are_close_to_the_true_gains():
    estimate = njit(lambda board, index, student, source: estimate_gain(board, index, student, source))
    tables, board, _rules = loaded(cohort(30, 3, [2, 4, 5]))
    plan, draw, compared = board.seats["student"].copy(), np.random.default_rng(0), 0
    before = evaluate(tables.problem, tables.named_teams(plan)).utility
    for index, student, source in draw.integers([0, 0, -33], [33, 30, 33], (300, 3)):
        changed, source = plan.copy(), max(source, -1)
        changed[index] = student if source < 0 else plan[source]
        if source >= 0:
            changed[source] = plan[index]
        teams = tables.named_teams(changed)
        is_a_move = source < 0 or board.seats["team"][source] != board.seats["team"][index]
        gain = estimate(board, index, int(changed[index]), source)
        if is_a_move and len({(t.target, m) for t in teams for m in t.members}) == 33 and gain > -np.inf:
            compared += 1
            if changed[index] != plan[index]:
                assert gain == pytest.approx(evaluate(tables.problem, teams).utility - before, abs=5e-5)
    assert compared > 100


@pytest.mark.parametrize("capacity", [200, 4])
def test_the_archive_keeps_the_unbeaten_and_always_both_ends(capacity):
    tables, board, _rules = loaded(cohort(5, 1, [1]))
    front, draw, offered = Front(tables, capacity), np.random.default_rng(0), []
    for number in range(400):
        utility = int(draw.integers(40))
        offered.append({"utility": utility, "spread": utility + int(draw.integers(12))})
        board.header["utility"], board.header["lowest"], board.header["highest"] = utility, 0, offered[-1]["spread"]
        board.seats["student"] = number
        offer(front.archive, board)
    expected, kept = [offered[index] for index in pareto.non_dominated(offered)], front.objectives()
    assert [offered[front.seating(index)[0]] for index in range(len(front))] == kept
    assert (kept[0], kept[-1]) == (expected[0], expected[-1])
    assert (kept == expected) == front.is_whole == (capacity == 200)
