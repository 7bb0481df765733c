"""The measurements. Each takes the cases and the seeds, and reports ratios from that same run."""

import time
from collections import defaultdict
from collections.abc import Iterator
from statistics import median
from typing import NamedTuple
from unittest.mock import patch

from benchmarks.competition.cases import Case
from benchmarks.competition.problems import enlarged
from benchmarks.competition.rival import SETTINGS, run_pymoo
from benchmarks.report import Report, median_and_range
from optimizer import Problem, pareto, parse_problem, solve
from optimizer.competition.finishing import Finisher
from optimizer.competition.messages import NOT_SETTLED

HEAD_START = 100
HEADLINE_CASE = "generated-905"
OURS, THEIRS = "`auto`, in pymoo's time", "pymoo"
PAPER_SOLVERS = ("mopso-ddi", "ss-mopso", "mopso", "nsga2")
BASELINES = ("fcta", "fcpa", "fctpa", "random")
# The paper's algorithms take time in proportion to the seats, so they are compared on the paper's scale only.
PAPER_SCALE_SEATS = 200


class Trial(NamedTuple):
    quality: float
    plans: int
    seconds: float
    share_of_time: float
    is_settled: bool = False


def _beside_pymoo(case: Case, seeds: range) -> dict[str, list[Trial]]:
    trials = defaultdict(list)
    run_pymoo(case.problem, 0, SETTINGS[0], generations=2)
    solve(case.problem, iterations=1)
    for seed in seeds:
        tries = [run_pymoo(case.problem, seed, setting) for setting in SETTINGS]
        points, seconds = max(tries, key=lambda attempt: case.quality(attempt[0]))
        trials[THEIRS].append(Trial(case.quality(points), len(points), seconds, 1.0))
        asked = {OURS: ("auto", seconds), f"`auto`, asked for 1/{HEAD_START} of it": ("auto", seconds / HEAD_START)}
        if case.problem.seats <= PAPER_SCALE_SEATS:
            asked["`mopso-ddi`, in pymoo's time"] = ("mopso-ddi", seconds)
        for label, (solver, limit) in asked.items():
            result = solve(case.problem, solver, seed=seed, time_limit=limit)
            is_settled = solver == "auto" and NOT_SETTLED() not in result.note_messages
            quality = case.quality(result.plans)
            trials[label].append(
                Trial(quality, len(result.plans), result.seconds, result.seconds / seconds, is_settled)
            )
    return trials


def rival(cases: list[Case], seeds: range, report: Report) -> None:
    """Quality beside pymoo's NSGA-II (40 × 1,000), one thread each."""
    typical = {}

    def rows() -> Iterator[list[object]]:
        for case in (case for case in cases if not case.problem.rules):
            for label, trials in _beside_pymoo(case, seeds).items():
                qualities, plans, seconds, shares, settled = zip(*trials, strict=True)
                typical[case.name, label] = median(qualities)
                counts = [f"{median(plans):.0f}", f"{sum(settled)}/{len(seeds)}" if "auto" in label else "–"]
                yield [
                    case.name,
                    label,
                    median_and_range(qualities, 3),
                    *counts,
                    f"{median(seconds):.3f}",
                    f"{median(shares):.3f}",
                ]

    is_generated = all(case.is_generated for case in cases)
    header = ["problem", "solver", "quality", "plans", "runs settled", "seconds", "× pymoo's time"]
    report.table("rival" if is_generated else "rival-files", header, rows(), len(seeds))
    if is_generated and (HEADLINE_CASE, OURS) in typical:
        ours, theirs = typical[HEADLINE_CASE, OURS], typical[HEADLINE_CASE, THEIRS]
        report.headline(
            "Competition teams, 905 generated students",
            f"{ours:.2f} of the quality of our own long search, "
            f"where pymoo's NSGA-II reaches {theirs:.2f} in the same time",
        )


def solvers(cases: list[Case], seeds: range, report: Report) -> None:
    """Every solver with its defaults, on the first problem of the paper's scale."""

    def rows(case: Case) -> Iterator[list[object]]:
        results, seconds = {}, {}
        for name in ("auto", *PAPER_SOLVERS, *BASELINES):
            solve(case.problem, name, iterations=1)
            started = time.process_time()
            results[name] = [solve(case.problem, name, seed=seed) for seed in seeds]
            seconds[name] = (time.process_time() - started) / len(seeds)
        plans = [plan for runs in results.values() for result in runs for plan in result.plans]
        best = [plans[index] for index in pareto.non_dominated(plans)]
        for name, runs in results.items():
            quality = median_and_range([case.quality(result.plans) for result in runs], 3)
            igd = median_and_range([pareto.igd(result.plans, best) for result in runs], 3)
            yield [case.name, f"`{name}`", quality, igd, f"{seconds[name]:.2f}"]

    if case := next((case for case in cases if case.problem.seats <= PAPER_SCALE_SEATS), None):
        report.table("solvers", ["problem", "solver", "quality", "IGD", "processor seconds"], rows(case), len(seeds))


def _nanoseconds_per_move(problem: Problem, seeds: range, iterations: int) -> float | None:
    """Processor time with set-up, but not the final local search. None where `auto` proves the front or finds none."""
    costs = []
    with patch.object(Finisher, "finish", lambda finisher, _most: finisher.state.outcome()):
        solve(problem, iterations=1)  # Loads the solver.
        for seed in seeds:
            started = time.process_time()
            result = solve(problem, seed=seed, iterations=iterations)
            if "moves" not in result.details:
                return None
            costs.append(1e9 * (time.process_time() - started) / result.details["moves"])
    return median(costs)


def _cost_of_rules(cases: list[Case], seeds: range) -> Iterator[list[str]]:
    for case in (case for case in cases if case.problem.rules):
        ruled = _nanoseconds_per_move(case.problem, seeds, 400)
        free = _nanoseconds_per_move(case.problem.model_copy(update={"rules": []}), seeds, 400)
        if ruled and free:
            yield [
                f"a move on {case.name}, and without its rules",
                f"{ruled:.0f} and {free:.0f} ns: {ruled / free:.2f} ×",
            ]


def _cost_of_scale(case: Case, seeds: range) -> Iterator[list[str]]:
    problem = case.problem.model_copy(update={"rules": []})
    small = _nanoseconds_per_move(problem, seeds, 300)
    large = _nanoseconds_per_move(parse_problem(enlarged(problem.model_dump(), 10)), seeds, 3_000)
    if small and large:
        yield [
            f"a move at ten times {case.name}, and at its size",
            f"{large:.0f} and {small:.0f} ns: {large / small:.2f} ×",
        ]


def _gain_from_threads(case: Case, seeds: range) -> Iterator[list[str]]:
    ratios = []
    for seed in seeds:
        one, two = (solve(case.problem, seed=seed, iterations=1_200, threads=count) for count in (1, 2))
        if one.plans != two.plans:
            raise RuntimeError(f"{case.name}: the fronts differ, so their times cannot be compared")
        ratios.append(one.seconds / two.seconds)
    yield [f"how much sooner two threads reach the same front of {case.name}", f"{median_and_range(ratios, 2)} ×"]


def costs(cases: list[Case], seeds: range, report: Report) -> None:
    """What rules and size cost, and what a second thread gains. It needs two idle cores."""
    largest = max(cases, key=lambda case: case.problem.seats)
    parts = (_cost_of_rules(cases, seeds), _cost_of_scale(largest, seeds), _gain_from_threads(largest, seeds))
    report.table("costs", ["measure", "result"], (row for part in parts for row in part), len(seeds))


PARTS = {part.__name__: part for part in (rival, solvers, costs)}
