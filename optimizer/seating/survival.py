"""NSGA-II's ranking with constraint domination (Deb et al. 2002), for objectives that are maximised."""

import moocore
import numpy as np

from optimizer.seating.model import Floats, Ints


def best_first(points: Floats, violations: Floats) -> Ints:
    """Valid points by front and then by crowding distance; after them the rest, the least violation first."""
    fronts = np.zeros(len(points), dtype=int)
    room = np.zeros(len(points))
    valid = np.flatnonzero(violations == 0)
    if len(valid):
        fronts[valid] = moocore.pareto_rank(_at_least_two(-points[valid]))
        room[valid] = _crowding(points[valid], fronts[valid])
    return np.lexsort((-room, fronts, violations))


def front_of(points: Floats) -> Ints:
    """Where the points are that no other dominates. Of equal points one is kept."""
    if not len(points):
        return np.arange(0)
    return np.flatnonzero(moocore.is_nondominated(_at_least_two(-points)))


def tournament(population: int, rng: np.random.Generator) -> Ints:
    """Winners of binary tournaments in a population that is sorted best first."""
    return rng.integers(population, size=(2, population)).min(axis=0)


def _at_least_two(points: Floats) -> Floats:
    return points if points.shape[1] > 1 else np.repeat(points, 2, axis=1)


def _crowding(points: Floats, fronts: Ints) -> Floats:
    room = np.zeros(len(points))
    for values in points.T:
        order = np.lexsort((values, fronts))
        ranked = values[order]
        firsts = np.flatnonzero(np.diff(fronts[order], prepend=-1))
        lasts = np.append(firsts[1:], len(order)) - 1
        spans = np.repeat(ranked[lasts] - ranked[firsts], lasts - firsts + 1)
        gaps = (np.roll(ranked, -1) - np.roll(ranked, 1)) / np.where(spans > 0, spans, 1.0)
        gaps[firsts] = gaps[lasts] = np.inf
        room[order] += gaps
    return room
