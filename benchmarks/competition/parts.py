"""The measurements. Each takes the cases and the seeds, and prints ratios from that same run."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from statistics import fmean, median

from benchmarks.competition.cases import Case
from benchmarks.competition.problems import enlarged
from benchmarks.competition.rival import SETTINGS, run_pymoo
from optimizer import Problem, pareto, parse_problem, solve

HEAD_START = 200
PAPER_SOLVERS = ("mopso-ddi", "ss-mopso", "mopso", "nsga2")
BASELINES = ("fcta", "fcpa", "fctpa", "random")
# The paper's algorithms take time in proportion to the seats, so they are compared on the paper's scale only.
PAPER_SCALE_SEATS = 200


def _range(values: Sequence[float], digits: int = 3) -> str:
    return f"{fmean(values):.{digits}f} ({min(values):.{digits}f} to {max(values):.{digits}f})"


def rival(cases: list[Case], seeds: range) -> None:
    """Quality beside pymoo's NSGA-II (40 × 1,000), one thread each: mean (worst to best)."""
    for case in (case for case in cases if not case.problem.rules):
        rows: dict[str, list[tuple[float, float, float]]] = {}
        run_pymoo(case.problem, 0, SETTINGS[0], generations=2)
        for seed in seeds:
            tries = [run_pymoo(case.problem, seed, setting) for setting in SETTINGS]
            points, seconds = max(tries, key=lambda attempt: case.quality(attempt[0]))
            results = {
                "auto, in pymoo's time": solve(case.problem, seed=seed, time_limit=seconds),
                f"auto, in 1/{HEAD_START} of it": solve(case.problem, seed=seed, time_limit=seconds / HEAD_START),
            }
            if case.problem.seats <= PAPER_SCALE_SEATS:
                results["mopso-ddi, 40 × 1,000"] = solve(case.problem, "mopso-ddi", seed=seed)
                results["mopso-ddi, in its time"] = solve(case.problem, "mopso-ddi", seed=seed, time_limit=seconds)
            rows.setdefault("pymoo", []).append((case.quality(points), seconds, 1.0))
            for label, result in results.items():
                rows.setdefault(label, []).append(
                    (case.quality(result.plans), result.seconds, result.seconds / seconds)
                )
            latest = ", ".join("{:.4f} in {:.3f} s".format(*runs[-1][:2]) for runs in rows.values())
            print(f"{case.name}, seed {seed}: {latest}", file=sys.stderr)
        print(case.name)
        for label, runs in rows.items():
            qualities, times, shares = zip(*runs, strict=True)
            print(f"  {label:24} {_range(qualities)}  {fmean(times):7.3f} s  {fmean(shares):.4f} × pymoo's time")


def solvers(cases: list[Case], seeds: range) -> None:
    """Every solver with its defaults: quality, IGD against the best points of all the runs, and processor time."""
    for case in (case for case in cases if case.problem.seats <= PAPER_SCALE_SEATS):
        names = ("auto", *PAPER_SOLVERS, *BASELINES)
        results, seconds = {}, {}
        for name in names:
            solve(case.problem, name, iterations=1)
            started = time.process_time()
            results[name] = [solve(case.problem, name, seed=seed) for seed in seeds]
            seconds[name] = (time.process_time() - started) / len(seeds)
        plans = [plan for runs in results.values() for result in runs for plan in result.plans]
        best = [plans[index] for index in pareto.non_dominated(plans)]
        print(case.name)
        for name, runs in results.items():
            quality = _range([case.quality(result.plans) for result in runs])
            igd = _range([pareto.igd(result.plans, best) for result in runs])
            print(f"  {name:10} quality {quality}  IGD {igd}  {seconds[name]:.2f} s")


def _nanoseconds_per_move(problem: Problem, seeds: range, iterations: int) -> float | None:
    """Processor time, set-up included. None where `auto` proves the front or finds no plan."""
    solve(problem, iterations=1)  # Loads the solver.
    costs = []
    for seed in seeds:
        started = time.process_time()
        result = solve(problem, seed=seed, iterations=iterations)
        if "moves" not in result.details:
            return None
        costs.append(1e9 * (time.process_time() - started) / result.details["moves"])
    return median(costs)


def rules(cases: list[Case], seeds: range) -> None:
    """The cost of one of `auto`'s moves, with the problem's rules and without."""
    for case in (case for case in cases if case.problem.rules):
        ruled = _nanoseconds_per_move(case.problem, seeds, 400)
        free = _nanoseconds_per_move(case.problem.model_copy(update={"rules": []}), seeds, 400)
        if ruled and free:
            print(f"{case.name}: {ruled:.0f} ns with rules, {free:.0f} ns without: {ruled / free:.2f} ×")


def scale(cases: list[Case], seeds: range) -> None:
    """The cost of a move at ten times the largest problem's students and teams, at the same moves per seat."""
    case = max(cases, key=lambda case: case.problem.seats)
    problem = case.problem.model_copy(update={"rules": []})
    small = _nanoseconds_per_move(problem, seeds, 300)
    large = _nanoseconds_per_move(parse_problem(enlarged(problem.model_dump(), 10)), seeds, 3_000)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    if small and large:
        print(
            f"{case.name}: {small:.0f} ns at {problem.seats} seats, {large:.0f} ns at ten times: {large / small:.2f} ×"
        )
    print(f"peak memory of this process: {megabytes:.0f} MB")


def threads(cases: list[Case], seeds: range) -> None:
    """How much sooner two threads reach the very front that one reaches. It needs two idle cores."""
    for case in cases:
        ratios = []
        for seed in seeds:
            one, two = (solve(case.problem, seed=seed, iterations=1_200, threads=count) for count in (1, 2))
            if one.plans != two.plans:
                raise RuntimeError(f"{case.name}: the fronts differ, so their times cannot be compared")
            ratios.append(one.seconds / two.seconds)
        print(f"{case.name}: {_range(ratios, 2)} × sooner")


def compilation(cases: list[Case], seeds: range) -> None:
    """Processor seconds to load a solver in a new process: the first time, and from the cache."""
    script = "import time, optimizer.competition.{}; print(time.process_time())"
    for module in ("auto", "mopso_ddi"):
        with tempfile.TemporaryDirectory() as cache:
            command, environment = (
                [sys.executable, "-c", script.format(module)],
                {**os.environ, "NUMBA_CACHE_DIR": cache},
            )
            cold, warm = (float(subprocess.check_output(command, env=environment)) for _twice in range(2))
        print(f"{module}: {cold:.1f} s, then {warm:.1f} s")


PARTS = {part.__name__: part for part in (compilation, rival, rules, scale, threads, solvers)}
