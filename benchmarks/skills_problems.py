"""Generated skills problems."""

from collections.abc import Callable
from typing import Any

import numpy as np

# The six families in the study of Ngo et al. (2022). It gives no parameters, so these are ours.
DISTRIBUTIONS: dict[str, Callable[[np.random.Generator, tuple[int, int]], np.ndarray]] = {
    "hypergeometric": lambda rng, shape: rng.hypergeometric(10, 40, 12, shape),
    "poisson": lambda rng, shape: rng.poisson(2, shape),
    "exponential": lambda rng, shape: rng.exponential(2, shape),
    "gamma": lambda rng, shape: rng.gamma(2, 1.5, shape),
    "student": lambda rng, shape: np.abs(rng.standard_t(3, shape)),
    "binomial": lambda rng, shape: rng.binomial(10, 0.2, shape),
}
SKILLS = 30


def study_problem(distribution: str, seed: int, candidates: int = 300, demand: float = 1.25) -> dict[str, Any]:
    """Teams of 3, 4 and 5, each with 10 to 15 skills and five minimums of `demand` times an average team's sum."""
    scores = DISTRIBUTIONS[distribution](np.random.default_rng([seed, 0]), (candidates, SKILLS)).round(2)
    rng = np.random.default_rng([seed, 1])
    teams = []
    for size in (3, 4, 5):
        skills = rng.choice(SKILLS, rng.integers(10, 16), replace=False)
        minimums = {f"k{k}": round(demand * size * float(scores[:, k].mean()), 1) for k in skills[:5]}
        teams.append({"id": f"t{size}", "size": size, "skills": [f"k{k}" for k in skills], "minimums": minimums})
    return _problem(scores, teams)


def class_problem(students: int, teams: int, seed: int) -> dict[str, Any]:
    """A whole class in equal teams, which all want the same able students. Each took about 70% of the courses."""
    rng = np.random.default_rng(seed)
    grades = rng.normal(70, 10, (students, 1)) + rng.normal(0, 8, (students, 12))
    scores = (grades.clip(0, 100) * (rng.random(grades.shape) < 0.7)).round()
    specs = [
        {"id": f"t{n}", "size": students // teams, "skills": [f"k{k}" for k in rng.choice(12, 5, replace=False)]}
        for n in range(teams)
    ]
    return _problem(scores, specs)


def _problem(scores: np.ndarray, teams: list[dict[str, Any]]) -> dict[str, Any]:
    return {
        "format": 1,
        "model": "skills",
        "skills": [f"k{k}" for k in range(scores.shape[1])],
        "candidates": [{"id": f"p{n}", "scores": row} for n, row in enumerate(scores.tolist())],
        "teams": teams,
    }
