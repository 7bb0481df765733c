"""Skill teams: `auto` against the paper's heuristics, its study of 50 data sets, and larger problems."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean, median
from typing import Any

from benchmarks.report import Report, peak_megabytes
from benchmarks.seating import read_arguments, timed
from benchmarks.skills_problems import DISTRIBUTIONS, class_problem, study_problem
from optimizer import Result, parse_problem, solve

SEEDS = range(5)
RIVALS = ("ga", "aco")
STUDY_SETS = 50
CLASS_SECONDS = 10


def distance(result: Result) -> float:
    return result.plans[0].objectives["distance"] if result.plans else float("inf")


def against_rivals(problems: dict[str, Any], references: dict[str, Any]) -> Iterator[list[str]]:
    """Each solver's quality and time, as medians over the seeds."""
    for name, problem in problems.items():
        runs = {solver: [timed(solve, problem, solver, seed=seed) for seed in SEEDS] for solver in ("auto", *RIVALS)}
        best = (references.get(name) or {}).get("distance", distance(runs["auto"][0][0]))
        seconds = {solver: median(cpu for _, cpu in own) for solver, own in runs.items()}
        for solver, own in runs.items():
            statuses = "/".join(sorted({result.status for result, _ in own}))
            qualities = [best / distance(result) if distance(result) else 1.0 for result, _ in own]
            times = [f"{seconds[solver]:.3f}", f"{seconds[solver] / seconds['auto']:.1f}"]
            yield [name, solver, statuses, f"{median(qualities):.4f}", *times]


def study(report: Report) -> Iterator[list[str]]:
    """The paper's study of 50 data sets, by distribution. It also gives the README's headline."""
    runs = defaultdict(list)
    for seed in range(STUDY_SETS):
        distribution = list(DISTRIBUTIONS)[seed % len(DISTRIBUTIONS)]
        problem = parse_problem(study_problem(distribution, seed))
        runs[distribution].append({name: timed(solve, problem, name, seed=seed) for name in ("auto", *RIVALS)})
    for distribution, sets in [*runs.items(), ("all", [run for own in runs.values() for run in own])]:
        proven = sum(run["auto"][0].status == "optimal" for run in sets)
        row = [distribution, f"{proven}/{len(sets)}", f"{fmean(run['auto'][1] for run in sets):.3f}"]
        for rival in RIVALS:
            gaps = [distance(run[rival][0]) / distance(run["auto"][0]) - 1 for run in sets]
            row += [f"{fmean(gaps):.1%} ({max(gaps):.1%})", str(sum(gap < 1e-9 for gap in gaps))]
            row.append(f"{fmean(run[rival][1] for run in sets):.2f}")
        yield row
    sets = [run for own in runs.values() for run in own]
    proven = sum(run["auto"][0].status == "optimal" for run in sets)
    # The heuristics are credited with the better time and the better gap of the two.
    sooner = min(median(run[rival][1] / run["auto"][1] for run in sets) for rival in RIVALS)
    gap = min(median(distance(run[rival][0]) / distance(run["auto"][0]) - 1 for run in sets) for rival in RIVALS)
    report.headline(
        f"Skill teams, {len(sets)} generated sets of 300 candidates",
        f"{proven} proven best, typically {sooner:.0f} times sooner than our own versions of the paper's genetic "
        f"algorithm and ant colony stop, the better of them {gap:.1%} from the best",
    )


def scaling() -> Iterator[list[str]]:
    """The time to prove the best plan among 500 and 5,000 candidates."""
    for distribution in DISTRIBUTIONS:
        runs = [
            [timed(solve, parse_problem(study_problem(distribution, seed, candidates))) for seed in SEEDS]
            for candidates in (500, 5_000)
        ]
        small, large = (fmean(cpu for _, cpu in own) for own in runs)
        proven = sum(result.status == "optimal" for own in runs for result, _ in own)
        yield [distribution, f"{proven}/{2 * len(SEEDS)}", f"{small:.3f}", f"{large:.3f}", f"{large / small:.1f}"]


def whole_classes() -> Iterator[list[object]]:
    """Problems in which every candidate is seated, so that the teams compete for the same people."""
    for students, teams in ((24, 6), (88, 22), (200, 50)):
        problem = parse_problem(class_problem(students, teams, seed=1))
        result, cpu = timed(solve, problem, time_limit=CLASS_SECONDS)
        rival, rival_cpu = timed(solve, problem, "ga", time_limit=CLASS_SECONDS)
        ours = [result.status, f"{result.details['gap']:.2%}", f"{cpu:.2f}"]
        yield [students, teams, *ours, f"{distance(rival) / distance(result) - 1:.1%}", f"{rival_cpu:.2f}"]


def alternatives(problems: dict[str, Any]) -> Iterator[list[object]]:
    """The hypervolume of the two solvers that return several plans."""
    for name, problem in problems.items():
        for solver in ("sweep", "nsga2"):
            result, cpu = timed(solve, problem, solver)
            yield [name, solver, len(result.plans), f"{result.details.get('hypervolume', 0):.4f}", f"{cpu:.2f}"]


def main() -> None:
    every_part = ["rivals", "study", "scaling", "classes", "sweep"]
    problems, references, parts, report = read_arguments("skills", "skills.md", __doc__, every_part)
    problems = problems or {"gamma-500": parse_problem(study_problem("gamma", seed=100, candidates=500))}
    for solver in ("auto", "ga", "aco", "sweep"):  # so that no timing includes an import
        solve(class_problem(8, 2, seed=0), solver)
    if "rivals" in parts:
        header = ["problem", "solver", "status", "quality", "CPU s", "× auto's time"]
        report.table("rivals", header, against_rivals(problems, references), len(SEEDS))
    if "study" in parts:
        rivals = [f"{name} {column}" for name in RIVALS for column in ("gap (worst)", "at optimum", "CPU s")]
        report.table("study", ["distribution", "auto proves", "auto CPU s", *rivals], study(report))
    if "scaling" in parts:
        report.table(
            "scaling", ["distribution", "proven", "CPU s at 500", "CPU s at 5,000", "ratio"], scaling(), len(SEEDS)
        )
    if "classes" in parts:
        header = ["students", "teams", "auto", "gap to bound", "CPU s", "ga over auto", "ga CPU s"]
        report.table("classes", header, whole_classes())
    if "sweep" in parts:
        report.table("sweep", ["problem", "solver", "plans", "hypervolume", "CPU s"], alternatives(problems))
    print(f"\nPeak memory of the whole run: {peak_megabytes():.0f} MB")


if __name__ == "__main__":
    main()
