"""The analytic hierarchy process: weights from pairwise comparisons."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

Matrix = Sequence[Sequence[float]]
CONSISTENCY_LIMIT = 0.1
LARGEST_RATIO = 9
# Saaty's mean consistency index of random matrices, by size.
RANDOM_INDEX = {3: 0.58, 4: 0.90, 5: 1.12, 6: 1.24, 7: 1.32, 8: 1.41, 9: 1.45}


class Priorities(NamedTuple):
    """The weights of the things compared, and how far the comparisons contradict each other (0 is not at all)."""

    weights: list[float]
    consistency_ratio: float

    @property
    def is_consistent(self) -> bool:
        return self.consistency_ratio <= CONSISTENCY_LIMIT


def priorities(matrix: Matrix) -> Priorities:
    """The weights that a matrix gives: its principal eigenvector.

    `matrix[i][j]` says how many times more i counts than j.
    """
    values, vectors = np.linalg.eig(np.array(matrix, dtype=float))
    principal = int(np.argmax(values.real))
    vector = vectors[:, principal].real
    size = len(matrix)
    ratio = (values[principal].real - size) / (size - 1) / RANDOM_INDEX[size] if size > 2 else 0.0
    return Priorities((vector / vector.sum()).tolist(), max(0.0, float(ratio)))
