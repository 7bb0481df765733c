"""The kernels against their plain twin."""

from itertools import islice
from random import Random

import numpy as np
import pytest

from optimizer.groups.kernels import kinds
from optimizer.groups.kernels.annealing import anneal
from optimizer.groups.kernels.scoring import load_plan, offer
from optimizer.groups.obstacles import find_obstacle
from optimizer.groups.state import PartState
from tests.optimizer.groups.small_classes import random_class, scorer_of

SHAPES = {
    "small teams": {"size": 40, "team_count": 10},
    "large teams, many values": {"size": 60, "team_count": 4, "values": 25},
    "a week of hours": {"size": 30, "team_count": 6, "slots": 168},
}


def walk(seed, shape):
    """A part's board after each of a few spells of moves, from very hot to cold."""
    data = random_class(seed, **SHAPES[shape])
    if find_obstacle(scorer_of(data | {"criteria": []})):
        return
    scorer = scorer_of(data)
    for part in filter(lambda each: each.students, scorer.parts):
        state = PartState(scorer, part, Random(seed))
        board = state.lowered.new_board(seed)
        board.header["fault_price"], board.header["cap"], board.header["cap_price"] = 0.2, 0.1, 1.0
        load_plan(state.lowered.tables, board, state.archive, state.latest)
        for temperature in (5.0, 0.3, 0.02):
            anneal(state.lowered.tables, board, state.archive, 2_000, temperature, 1.05)
            yield scorer, state, board


@pytest.mark.parametrize("shape", SHAPES)
def test_after_any_moves_each_team_has_the_plain_score(shape):
    for seed in range(30):
        for scorer, state, board in walk(seed, shape):
            scores = [scorer.team(*pair) for pair in state.lowered.teams_of(board.team_of).items()]
            assert board.teams["load"][1:] == pytest.approx([score.load for score in scores], abs=1e-9), seed
            assert (board.teams["fault"][1:] > 0).any() == any(score.faults for score in scores), seed
            assert board.header["worst"][0] == pytest.approx(max(score.shortfall for score in scores), abs=1e-9)
            for point in state.front:
                kept = [scorer.team(*pair) for pair in state.lowered.teams_of(point.plan).items()]
                assert not any(score.faults for score in kept)
                assert point.load == pytest.approx(sum(score.load for score in kept), abs=1e-9)


def test_those_walks_use_every_kind_of_term():
    firsts = (step for shape in SHAPES for seed in range(25) for step in islice(walk(seed, shape), 1))
    used = {kind for _scorer, state, _board in firsts for kind in state.lowered.tables.terms["kind"]}
    assert used == set(range(kinds.GRID + 1))


def test_a_full_archive_keeps_both_ends_of_the_front():
    _scorer, state, board = next(walk(1, "small teams"))
    archive, keep = state.lowered.new_archive(), offer.py_func
    for load in np.random.default_rng(0).permutation(40):
        board.header["load"], board.header["worst"] = load, 1 - load / 40
        keep(
            board._replace(header=board.header.view(np.recarray)),
            archive._replace(points=archive.points.view(np.recarray)),
        )
    assert {0, 39} <= set(archive.points["load"])
    assert np.isfinite(archive.points["load"]).all()
