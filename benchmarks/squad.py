"""Squads: every solver beside pymoo's NSGA-II, and one proven weighting beside plain HiGHS."""

import math
from collections import defaultdict
from collections.abc import Iterator
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from benchmarks.report import Report, peak_megabytes
from benchmarks.seating import read_arguments, timed
from benchmarks.squad_problems import league_problem
from benchmarks.squad_rivals import plain_highs, pymoo_nsga2
from optimizer import Plan, parse_problem, solve, solver_names
from optimizer.squad.evaluation import seats_counted
from optimizer.squad.problem import SquadProblem
from optimizer.squad.quality import compare

RANDOM_PROBES = 20
TIMED_WEIGHTINGS = 3
SEEDS = range(1, 4)
GENERATED = "league-4-3-3"
# Whether each of pymoo's settings eliminates duplicates.
PYMOO = {"pymoo NSGA-II": True, "pymoo NSGA-II, keeping duplicates": False}


class Figures(NamedTuple):
    squads: int
    quality: float
    hypervolume: float
    seconds: float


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


def quality(plans: list[Plan], probes: list[dict[str, Any]]) -> float:
    """The plans' best score as a share of the proven best, at the weighting where that is least. 0 without plans."""

    def reached(weights: dict[str, float]) -> float:
        return max(sum(weight * plan.objectives[name] for name, weight in weights.items()) for plan in plans)

    ratios = (reached(probe["weights"]) / probe["best"] for probe in probes if plans and probe["best"] > 0)
    return min(ratios, default=0.0)


def typical_runs(problem: SquadProblem, probes: list[dict[str, Any]]) -> dict[str, Figures]:
    """Each solver's medians over the seeds."""
    runs = {}
    for seed in SEEDS:
        for label, eliminates in PYMOO.items():
            runs[label, seed] = timed(pymoo_nsga2, problem, seed, eliminates)
        for solver in solver_names("squad"):
            result, cpu = timed(solve, problem, solver, seed=seed)
            runs[solver, seed] = result.plans, cpu
    measures = compare(problem, {key: plans for key, (plans, _) in runs.items()})
    figures = defaultdict(list)
    for key, (plans, cpu) in runs.items():
        figures[key[0]].append(Figures(len(plans), quality(plans, probes), measures[key]["hypervolume"], cpu))
    return {solver: Figures(*map(median, zip(*own, strict=True))) for solver, own in figures.items()}


def fronts(problems: dict[str, Any], references: dict[str, Any], report: Report) -> Iterator[list[object]]:
    """Every solver's trade-offs beside pymoo's. It also gives the README's headline."""
    for name, problem in problems.items():
        probes = (references.get(name) or {}).get("probes") or proven_probes(problem)
        typical = typical_runs(problem, probes)
        # pymoo is credited with the better time and the better quality of its two settings.
        fastest, best = min(typical[each].seconds for each in PYMOO), max(typical[each].quality for each in PYMOO)
        for solver, own in typical.items():
            times = [f"{own.seconds:.2f}", f"{own.seconds / fastest:.2f}"]
            yield [name, solver, own.squads, f"{own.quality:.4f}", f"{own.hypervolume:.3f}", *times]
        if name == GENERATED:
            share = typical["auto"].seconds / fastest
            report.headline(
                "A squad, from 18,000 generated players",
                f"At worst {1 - typical['auto'].quality:.2%} from the proven best over {len(probes)} weightings, where "
                f"pymoo's NSGA-II is {1 - best:.1%} from it; takes {share:.2f} of pymoo's time",
            )


def proofs(problems: dict[str, Any]) -> Iterator[list[object]]:
    """The time to prove the best squad for one weighting, beside plain HiGHS's."""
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
    problems, references, parts, report = read_arguments("squad", "squads.md", __doc__, ["fronts", "proofs"])
    problems = problems or {GENERATED: parse_problem(league_problem(18_000, seed=1, formation="4-3-3"))}
    for solver in solver_names("squad"):  # so that no timing includes an import
        solve(league_problem(100, seed=0), solver, iterations=2)
    if "fronts" in parts:
        header = ["problem", "solver", "squads", "quality", "hypervolume", "CPU s", "× pymoo's time"]
        report.table("fronts", header, fronts(problems, references, report), len(SEEDS))
    if "proofs" in parts:
        header = ["problem", "weights", "exact", "same score", "CPU s", "plain HiGHS CPU s", "speed-up"]
        report.table("proofs", header, proofs(problems))
    print(f"\nPeak memory of the whole run: {peak_megabytes():.0f} MB")


if __name__ == "__main__":
    main()
