"""What the models share, against worked examples and plain loops."""

import numpy as np
import pytest

from optimizer.components import connect
from optimizer.conflicts import narrow_conflict
from optimizer.selection import best_first, crowding_distances


def test_crowding_is_measured_within_each_rank():
    points = np.array([[0, 10], [1, 6], [4, 5], [10, 0], [0, 1], [1, 0]], float)
    distances = crowding_distances(points, np.array([0, 0, 0, 0, 1, 1]))
    assert distances == pytest.approx([np.inf, 0.4 + 0.5, 0.9 + 0.6, np.inf, np.inf, np.inf])


def test_the_order_is_by_violation_then_rank_then_crowding():
    points = np.array([[99, 99], [0, 1], [1, 6], [4, 5], [0, 10], [10, 0], [50, 50]], float)
    assert best_first(points, np.array([2, 0, 0, 0, 0, 0, 1])).tolist() == [4, 5, 3, 2, 1, 6, 0]


def test_a_conflict_is_narrowed_to_its_culprits_but_never_further():
    def is_impossible(items):
        return {3, 17, 40} <= set(items)

    assert narrow_conflict(range(50), is_impossible, lambda: False) == [3, 17, 40]
    assert narrow_conflict(range(50), is_impossible, lambda: True) == list(range(50))


def test_groups_that_overlap_are_one_component():
    assert sorted(map(sorted, connect(["ab", "cd", "xy", "db", "z"]))) == [list("abcd"), list("xy"), ["z"]]
