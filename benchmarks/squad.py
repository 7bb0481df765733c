"""Squads: every solver beside pymoo's NSGA-II, and one proven weighting beside plain HiGHS."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.seating import print_peak_memory, print_table, read_arguments, timed
from benchmarks.squad_problems import league_problem
from benchmarks.squad_rivals import plain_highs, pymoo_nsga2
from optimizer import Plan, parse_problem, solve, solver_names
from optimizer.squad.evaluation import seats_counted
from optimizer.squad.problem import SquadProblem
from optimizer.squad.quality import compare

RANDOM_PROBES = 20
TIMED_WEIGHTINGS = 3


def weighted(problem: SquadProblem, weights: np.ndarray) -> SquadProblem:
    pairs = zip(problem.objectives, weights.tolist(), strict=True)
    return problem.model_copy(update={"objectives": [goal.model_copy(update={"weight": w}) for goal, w in pairs]})


def proven_probes(problem: SquadProblem) -> list[dict[str, Any]]:
    """The exact optimum of each objective alone, of all alike, and of random weightings that `auto` does not try."""
    count = len(problem.objectives)
    random = np.random.default_rng(2021).dirichlet(np.ones(count), RANDOM_PROBES)
    probes = []
    for weights in [*np.eye(count), np.full(count, 1 / count), *random]:
        result = solve(weighted(problem, weights), "exact")
        if result.plans:
            on_sums = {
                goal.id: w / seats_counted(problem, goal) for goal, w in zip(problem.objectives, weights, strict=True)
            }
            probes.append({"weights": on_sums, "best": result.details["score"]})
    return probes


def quality(plans: list[Plan], probes: list[dict[str, Any]]) -> str:
    def reached(weights: dict[str, float]) -> float:
        return max(sum(weight * plan.objectives[name] for name, weight in weights.items()) for plan in plans)

    ratios = [reached(probe["weights"]) / probe["best"] for probe in probes if plans and probe["best"] > 0]
    return f"{min(ratios):.4f}" if ratios else "–"


def fronts(problems: dict[str, Any], references: dict[str, Any]) -> Iterator[list[object]]:
    for name, problem in problems.items():
        runs = {"pymoo NSGA-II": timed(pymoo_nsga2, problem, seed=1)}
        for solver in solver_names("squad"):
            result, cpu = timed(solve, problem, solver, seed=1)
            runs[solver] = result.plans, cpu
        probes = (references.get(name) or {}).get("probes") or proven_probes(problem)
        measures = compare(problem, {solver: plans for solver, (plans, _) in runs.items()})
        for solver, (plans, cpu) in runs.items():
            times = [f"{cpu:.2f}", f"{cpu / runs['pymoo NSGA-II'][1]:.2f}"]
            yield [name, solver, len(plans), quality(plans, probes), f"{measures[solver]['hypervolume']:.3f}", *times]


def proofs(problems: dict[str, Any]) -> Iterator[list[object]]:
    for name, problem in problems.items():
        random = np.random.default_rng(7).dirichlet(np.ones(len(problem.objectives)), TIMED_WEIGHTINGS - 1)
        for label, variant in [("its own", problem), *(("random", weighted(problem, weights)) for weights in random)]:
            (result, ours), (score, theirs) = timed(solve, variant, "exact"), timed(plain_highs, variant)
            same = (
                score is None if not result.plans else math.isclose(result.details["score"], score or 0, abs_tol=2e-6)
            )
            yield [
                name,
                label,
                result.status,
                "yes" if same else "NO",
                f"{ours:.3f}",
                f"{theirs:.2f}",
                f"{theirs / ours:.0f}",
            ]


def main() -> None:
    problems, references, parts = read_arguments("squad", __doc__, ["fronts", "proofs"])
    problems = problems or {"league-4-3-3": parse_problem(league_problem(18_000, seed=1, formation="4-3-3"))}
    for solver in solver_names("squad"):  # so that no timing includes an import
        solve(league_problem(100, seed=0), solver, iterations=2)
    if "fronts" in parts:
        header = ["problem", "solver", "squads", "quality", "hypervolume", "CPU s", "× pymoo's time"]
        print_table("Trade-offs", header, fronts(problems, references))
    if "proofs" in parts:
        header = ["problem", "weights", "exact", "same score", "CPU s", "plain HiGHS CPU s", "speed-up"]
        print_table("One weighting, proven", header, proofs(problems))
    print_peak_memory()


if __name__ == "__main__":
    main()
