"""A problem to benchmark on, its yardstick, and the rival's run on it."""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from optimizer import ProblemError, Result, load_problem, solve
from optimizer.groups.dealing import by_chance
from optimizer.groups.problem import GroupsProblem
from optimizer.groups.scoring import Scorer, members_of

RIVAL = Path(__file__).with_name("rival.py")
REFERENCE_SEED = 1_000
REFERENCE_SECONDS = 20.0


class RivalRun(NamedTuple):
    """When the rival found each valid plan, with its objectives, and when it proved the last one best."""

    found: list[tuple[float, dict[str, float]]]
    proven_at: float | None

    def by(self, seconds: float) -> list[dict[str, float]]:
        return [objectives for at, objectives in self.found if at <= seconds]


@dataclass
class Case:
    name: str
    problem: GroupsProblem
    known: dict[str, dict[str, float]] | None = None
    is_generated: bool = False

    @classmethod
    def from_file(cls, path: Path, references: Path | None) -> "Case":
        """The references, by default a reference.json beside the file, may give its yardstick under the file's stem."""
        problem = load_problem(path)
        if not isinstance(problem, GroupsProblem):
            raise ProblemError(f"{path}: not a class problem")
        references = references or path.with_name("reference.json")
        entry = json.loads(references.read_text()).get(path.stem) if references.exists() else None
        known = entry and {"random": entry["random"], "best": {name: entry[name] for name in entry["random"]}}
        return cls(path.stem, problem, known)

    @cached_property
    def scorer(self) -> Scorer:
        return Scorer(self.problem)

    @property
    def is_ranking(self) -> bool:
        return [criterion.criterion for criterion in self.problem.criteria] == ["choices"]

    @cached_property
    def reference(self) -> dict[str, dict[str, float]]:
        """The `best` known objectives and `random` teams'. Where none are known: a long run, and `by_chance`."""
        if self.known:
            return self.known
        result = solve(self.problem, seed=REFERENCE_SEED, time_limit=REFERENCE_SECONDS)
        if not result.plans:
            raise ProblemError(f"{self.name}: {result.reason}")
        best = {name: min(point[name] for point in points_of(result)) for name in ("shortfall", "worst")}
        return {"random": by_chance(self.scorer).objectives, "best": best}

    def quality(self, points: list[dict[str, float]]) -> float:
        """The share of the best known gain over random teams, on the weaker of the objectives. 0 with no plan."""
        random, best = self.reference["random"], self.reference["best"]
        gains = {name: random[name] - min((point[name] for point in points), default=random[name]) for name in best}
        return min((gains[name] / (random[name] - best[name]) for name in best if random[name] > best[name]), default=1)

    def run_rival(self, python: str, seconds: float, seed: int = 0) -> RivalRun:
        """Its plans are scored here, by the plain scorer, and one that breaks anything does not count."""
        start = next(map(members_of, solve(self.problem, "random", seed=seed).plans), None)
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "problem.json"
            file.write_text(json.dumps(self.problem.model_dump() | {"start": start}))
            # -P keeps this folder's modules from shadowing any that OR-Tools imports.
            output = json.loads(subprocess.check_output([python, "-P", RIVAL, file, str(seconds), str(seed)]))
        scores = [(plan["seconds"], self.scorer.plan(plan["teams"])) for plan in output["found"]]
        return RivalRun(
            [(at, each.objectives) for at, each in scores if not self.scorer.broken(each)], output["proven_at"]
        )


def points_of(result: Result) -> list[dict[str, float]]:
    return [plan.objectives for plan in result.plans]


def find_rival(chosen: str | None) -> str | None:
    """A Python that has OR-Tools: the one chosen, or the one that `make bench` installs, or this one."""
    for python in [chosen] if chosen else [".venv/rival/bin/python", sys.executable]:
        if (
            Path(python).exists()
            and not subprocess.run([python, "-c", "import ortools"], capture_output=True).returncode
        ):
            return python
    return None
