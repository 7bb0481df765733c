"""A problem to benchmark on, with the yardstick for its fronts."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from statistics import fmean
from typing import Any

from optimizer import ProblemError, load_problem, pareto, solve
from optimizer.competition.problem import CompetitionProblem

RANDOM_PLANS = 20
REFERENCE_SEED = 1_000
REFERENCE_ITERATIONS = 8_000


@dataclass
class Case:
    name: str
    problem: CompetitionProblem
    known: dict[str, Any] | None = None
    is_generated: bool = False

    @classmethod
    def from_file(cls, path: Path) -> "Case":
        """A reference.json beside the file may give its `corner` and best known `hypervolume`, by the file's stem."""
        problem = load_problem(path)
        if not isinstance(problem, CompetitionProblem):
            raise ProblemError(f"{path}: not a competition problem")
        references = path.with_name("reference.json")
        return cls(
            path.stem, problem, json.loads(references.read_text()).get(path.stem) if references.exists() else None
        )

    @cached_property
    def reference(self) -> dict[str, Any]:
        """The corner and the hypervolume that quality is measured by.

        Where none is known, they come from a long run of `auto`, over a corner a little worse than the mean random
        plan.
        """
        if self.known:
            return self.known
        best = solve(self.problem, seed=REFERENCE_SEED, iterations=REFERENCE_ITERATIONS)
        if not best.plans:
            raise ProblemError(f"{self.name}: {best.reason}")
        randoms = [solve(self.problem, "random", seed=seed).plans[0].objectives for seed in range(RANDOM_PLANS)]
        typical = {name: fmean(point[name] for point in randoms) for name in ("utility", "spread")}
        corner = pareto.corner_of([typical, *best.plans])
        return {"corner": corner, "hypervolume": pareto.hypervolume(best.plans, corner)}

    def quality(self, points: pareto.Points) -> float:
        return pareto.hypervolume(points, self.reference["corner"]) / self.reference["hypervolume"]
