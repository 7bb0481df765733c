"""Measures for comparing results. Loads no solver."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np

from optimizer.results import Plan
from optimizer.seating.hypervolume import covered_volume
from optimizer.skills.evaluation import Scorer
from optimizer.skills.problem import SkillsProblem

Key = TypeVar("Key")


def compare(problem: SkillsProblem, results: Mapping[Key, Sequence[Plan]]) -> dict[Key, dict[str, float]]:
    """Each result's `quality`, the least distance of all over its own, and its `hypervolume`. 0 without plans."""
    scorer = Scorer(problem)
    distances = {key: min(plan.objectives["distance"] for plan in plans) for key, plans in results.items() if plans}
    least = min(distances.values(), default=0.0)
    qualities = {key: least / distance if distance > 1e-12 else 1.0 for key, distance in distances.items()}
    return {
        key: {"quality": qualities.get(key, 0.0), "hypervolume": hypervolume_of(scorer, plans)}
        for key, plans in results.items()
    }


def hypervolume_of(scorer: Scorer, plans: Sequence[Plan]) -> float:
    """The paper's HVC: the share of the box between the worst and the ideal that the plans dominate."""
    figures = [scorer.evaluate(plan.teams).teams for plan in plans]
    points = [[(team.depth.attained, team.breadth.attained) for team in teams] for teams in figures]
    return covered_volume(np.reshape(points, (len(plans), scorer.weights.size)))
