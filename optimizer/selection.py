"""Non-dominated ranking, crowding and tournaments, as in NSGA-II (Deb et al. 2002).

Points are rows with a column for each objective, and every objective is maximised.
"""

import moocore
import numpy as np

from optimizer.arrays import Floats, Ints


def best_first(points: Floats, violations: Floats) -> Ints:
    """The order of the points: valid ones by rank and then the least crowded first, then the rest by violation."""
    ranks, distances = np.zeros(len(points), dtype=int), np.zeros(len(points))
    valid = np.flatnonzero(violations == 0)
    if len(valid):
        ranks[valid] = pareto_ranks(points[valid])
        distances[valid] = crowding_distances(points[valid], ranks[valid])
    return np.lexsort((-distances, ranks, violations))


def pareto_ranks(points: Floats) -> Ints:
    """Each point's rank: the lowest for those that none dominates, the next for those that only they do, and so on."""
    return moocore.pareto_rank(_at_least_two(-points))


def front_of(points: Floats) -> Ints:
    """Where the points are that no other dominates. Of equal points one is kept."""
    if not len(points):
        return np.arange(0)
    return np.flatnonzero(moocore.is_nondominated(_at_least_two(-points)))


def tournament(population: int, shape: tuple[int, ...], rng: np.random.Generator) -> Ints:
    """The winners of an array of binary tournaments, in a population that is sorted best first."""
    return rng.integers(population, size=(2, *shape)).min(axis=0)


def crowding_distances(points: Floats, ranks: Ints) -> Floats:
    """How far each point is from its neighbours of the same rank. It is infinite at a rank's ends."""
    distances, gaps = np.zeros(len(points)), np.zeros(len(points))
    # For each place in an order by rank, where its rank begins and ends.
    by_rank = np.sort(ranks)
    firsts, lasts = by_rank.searchsorted(by_rank), by_rank.searchsorted(by_rank, "right") - 1
    for values in points.T:
        order = np.lexsort((values, ranks))
        rising = values[order]
        spans = rising[lasts] - rising[firsts]
        gaps[1:-1] = (rising[2:] - rising[:-2]) / np.where(spans > 0, spans, 1.0)[1:-1]
        gaps[firsts] = gaps[lasts] = np.inf
        distances[order] += gaps
    return distances


def _at_least_two(points: Floats) -> Floats:
    """Repeats a lone objective, since moocore needs two."""
    return points if points.shape[1] > 1 else np.repeat(points, 2, axis=1)
