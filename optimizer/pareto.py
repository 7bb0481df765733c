"""Tools for competition fronts, whose points have a `utility` to maximise and a `spread` to minimise.

Each function takes plans, or just their objectives.
"""

from collections.abc import Mapping, Sequence

import moocore
import numpy as np

from optimizer.arrays import Floats
from optimizer.results import Plan
from optimizer.selection import front_of

Points = Sequence[Plan | Mapping[str, float]]

# How far the corner lies beyond the worst point, as a share of the range, so that a front's ends count too.
CORNER_MARGIN = 0.1


def non_dominated(points: Points) -> list[int]:
    """Indexes of the points that no other beats, from strongest to fairest, without repeats."""
    if not points:
        return []
    costs = _costs(points)
    kept = front_of(-costs)
    return kept[np.argsort(costs[kept, 0])].tolist()


def thin(points: Points, most: int) -> list[int]:
    """Indexes of at most `most` well-spaced points, from strongest to fairest, with both ends and the knee."""
    if not points or most < 1:
        return []
    costs = _costs(points)
    order = np.lexsort((costs[:, 1], costs[:, 0]))
    if len(points) <= most:
        return order.tolist()
    scaled = _scaled(costs, costs)
    marks = landmarks(points)
    chosen = list(dict.fromkeys([marks["strongest"], marks["fairest"], marks["balanced"]]))[:most]
    gaps = np.min([np.hypot(*(scaled - scaled[index]).T) for index in chosen], axis=0)
    while len(chosen) < most and gaps.max() > 0:
        chosen.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, np.hypot(*(scaled - scaled[chosen[-1]]).T))
    return order[np.isin(order, chosen)].tolist()


def landmarks(points: Points) -> dict[str, int]:
    """Indexes of the "strongest", the "balanced" and the "fairest" point, which coincide on a short front.

    The balanced one is the knee: of the points between the ends, the one that gives up least of the two ranges.
    """
    front = non_dominated(points)
    if not front:
        return {}
    costs = _costs(points)[front]
    losses = _scaled(costs, costs).sum(axis=1)[1:-1]
    knee = 1 + int(losses.argmin()) if len(losses) else 0
    return {"strongest": front[0], "balanced": front[knee], "fairest": front[-1]}


def hypervolume(points: Points, corner: Mapping[str, float]) -> float:
    """The area that the points gain over a corner of low utility and high spread."""
    return float(moocore.hypervolume(_costs(points), ref=_costs([corner])[0])) if points else 0.0


def corner_of(points: Points) -> dict[str, float]:
    """A corner a little worse than every point. Pass the points of all the fronts to be compared."""
    costs = _costs(points)
    worst = costs.max(axis=0) + CORNER_MARGIN * _ranges(costs)
    return {"utility": -float(worst[0]), "spread": float(worst[1])}


def igd(points: Points, best: Points) -> float:
    """Mean distance from each point of the best front to the nearest of `points`, in units of that front's ranges."""
    if not points:
        return float("inf")
    target = _costs(best)
    return float(moocore.igd(_scaled(_costs(points), target), ref=_scaled(target, target)))


def compare_fronts(fronts: Sequence[Points]) -> list[dict[str, float]]:
    """Each front's `hypervolume` (1 is best) and `igd` (0 is best) against the best points of them all."""
    everything = [point for front in fronts for point in front]
    if not everything:
        return [{"hypervolume": 0.0, "igd": float("inf")} for _front in fronts]
    best = [everything[index] for index in non_dominated(everything)]
    corner = corner_of(everything)
    whole = hypervolume(best, corner)
    return [{"hypervolume": hypervolume(front, corner) / whole, "igd": igd(front, best)} for front in fronts]


def _costs(points: Points) -> Floats:
    objectives = [point.objectives if isinstance(point, Plan) else point for point in points]
    return np.array([(-point["utility"], point["spread"]) for point in objectives], dtype=float)


def _ranges(costs: Floats) -> Floats:
    ranges = np.ptp(costs, axis=0)
    return np.where(ranges > 1e-12, ranges, 1.0)


def _scaled(costs: Floats, frame: Floats) -> Floats:
    return (costs - frame.min(axis=0)) / _ranges(frame)
