"""The volume that a set of points covers, in any number of objectives."""

import moocore
import numpy as np

from optimizer.arrays import Floats

MAX_EXACT_OBJECTIVES = 6
SAMPLES = 10_000


def covered_volume(points: Floats) -> float:
    """The volume of the union of the boxes from the origin to each of (points, objectives)."""
    points = points[(points > 0).all(axis=1)]
    if not len(points):
        return 0.0
    if points.shape[1] <= 1:
        return float(points.prod(axis=1).max())
    if points.shape[1] <= MAX_EXACT_OBJECTIVES:
        return float(moocore.hypervolume(points, ref=np.zeros(points.shape[1]), maximise=True))
    return _estimate(points)


def _estimate(points: Floats) -> float:
    """Karp and Luby's estimate: sample inside the boxes, and share each sample among those that hold it."""
    rng = np.random.default_rng(0)
    volumes = points.prod(axis=1)
    if not volumes.sum():
        return 0.0
    boxes = rng.choice(len(points), SAMPLES, p=volumes / volumes.sum())
    samples = points[boxes] * rng.random((SAMPLES, points.shape[1]))
    holders = np.zeros(SAMPLES)
    for corner in points:
        holders += (samples <= corner).all(axis=1)
    return float(volumes.sum() * (1 / holders).mean())
