"""Measures for comparing results. Loads no solver."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np

from optimizer.results import Plan
from optimizer.seating.hypervolume import covered_volume
from optimizer.squad.evaluation import seats_counted
from optimizer.squad.problem import SquadProblem

Key = TypeVar("Key")
PROBES = 200
MARGIN = 0.1


def compare(problem: SquadProblem, results: Mapping[Key, Sequence[Plan]]) -> dict[Key, dict[str, float]]:
    """Each result's `quality` and `hypervolume`, from 0 to 1, relative to all of them together. 0 without plans.

    Quality is the worst, over many weightings of the objectives' means, of the result's best over anyone's best.
    Hypervolume is the share that it dominates of a box from 10% below the lowest values seen up to the highest.
    """
    goals = problem.objectives
    counted = np.array([seats_counted(problem, goal) for goal in goals])
    means = {
        key: np.array([[plan.objectives[goal.id] for goal in goals] for plan in plans]) / counted
        for key, plans in results.items()
        if plans
    }
    measures = {key: {"quality": 0.0, "hypervolume": 0.0} for key in results}
    if not means:
        return measures
    everyone = np.vstack(list(means.values()))
    low, span = everyone.min(axis=0), np.ptp(everyone, axis=0)
    floor = np.minimum(low, 0.0)  # a ratio means nothing across zero
    random = np.random.default_rng(0).dirichlet(np.full(len(goals), 0.7), PROBES)
    probes = np.vstack([np.eye(len(goals)), np.ones(len(goals)), random]).T
    best = ((everyone - floor) @ probes).max(axis=0)
    for key, points in means.items():
        reached = ((points - floor) @ probes).max(axis=0)
        scaled = np.divide(points - low, span, out=np.ones_like(points), where=span > 0)
        measures[key] = {
            "quality": min(1.0, float(np.divide(reached, best, out=np.ones_like(best), where=best > 0).min())),
            "hypervolume": covered_volume((scaled + MARGIN) / (1 + MARGIN)),
        }
    return measures
