"""The measurements. Each prints Markdown tables."""

from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from statistics import median

from benchmarks.groups.cases import Case, points_of
from benchmarks.groups.problems import VARIED, survey_class
from benchmarks.report import Report, median_and_range, peak_megabytes
from optimizer import parse_problem, solve
from optimizer.groups.dealing import by_chance
from optimizer.groups.problem import GroupsProblem
from optimizer.groups.scoring import Scorer
from optimizer.problems import parse_as

SHORT, LONG = 2.0, 10.0
HEAD_START = 100
HEADLINE_CASE = "generated-200"
SCALE_ITERATIONS = (500, 2_500)


@dataclass(frozen=True)
class Settings:
    """What the command line asked for. `rival` is the Python that runs CP-SAT, if there is one."""

    cases: list[Case]
    seeds: range
    rival: str | None
    rival_seconds: float
    report: Report

    def table_of_cases(self, name: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        """Reports a table, unless it is empty. Figures from problem files have places of their own in the docs."""
        if rows:
            suffix = "" if all(case.is_generated for case in self.cases) else "-files"
            self.report.table(name + suffix, header, rows, len(self.seeds))


def quality(settings: Settings) -> None:
    """Quality after 2 s and 10 s; then our shortfall in a hundredth of the time that CP-SAT gets."""
    qualities, races, brief = [], [], settings.rival_seconds / HEAD_START
    for case in (case for case in settings.cases if not case.is_ranking):
        rival = case.run_rival(settings.rival, settings.rival_seconds) if settings.rival else None
        runs = {
            limit: [solve(case.problem, seed=seed, time_limit=limit) for seed in settings.seeds]
            for limit in (brief, SHORT, LONG)
        }
        row = [f"`{case.name}`"]
        for limit in (SHORT, LONG):
            theirs = rival.by(limit) if rival else []
            row.append(median_and_range([case.quality(points_of(result)) for result in runs[limit]], 4))
            row.append(f"{case.quality(theirs):.2f}" if theirs else "no plan" if rival else "not run")
        qualities.append([*row, f"{median(each.details['moves'] / each.seconds for each in runs[LONG]) / 1e6:.1f}"])

        def least(points: list[dict[str, float]]) -> float:
            return min((point["shortfall"] for point in points), default=float("inf"))

        last = rival.by(float("inf")) if rival else []
        if case.is_generated and case.name == HEADLINE_CASE and rival:
            ours = median(least(points_of(result)) for result in runs[brief])
            rivals = f"{least(last):.3f}" if last else "no plan"
            settings.report.headline(
                "Class teams, 200 generated students",
                f"A shortfall of {ours:.3f} after {brief:g} s on one core, where OR-Tools' CP-SAT has "
                f"{rivals} after {settings.rival_seconds:g} s on all cores; lower is better",
            )
        races.append(
            [
                f"`{case.name}`",
                median_and_range([least(points_of(result)) for result in runs[brief]], 4),
                f"{least(last):.4f}" if last else "no plan" if rival else "not run",
                median_and_range([least(points_of(result)) for result in runs[LONG]], 4),
                f"{case.reference['best']['shortfall']:.4f}",
                f"{runs[LONG][0].details.get('bound', 0):.4f}",
            ]
        )
    times = [f"{name}, {limit:g} s" for limit in (SHORT, LONG) for name in ("`auto`", "CP-SAT")]
    settings.table_of_cases("quality", ["quality", *times, "million moves a second"], qualities)
    contestants = [f"`auto`, {brief:g} s", f"CP-SAT, {settings.rival_seconds:g} s", f"`auto`, {LONG:g} s"]
    settings.table_of_cases("shortfall", ["shortfall", *contestants, "best known", "our bound"], races)


def proof(settings: Settings) -> None:
    """Seconds to prove the best plan, where only `choices` counts."""
    rows = []
    for case in (case for case in settings.cases if case.is_ranking):
        ours = [solve(case.problem, seed=seed, time_limit=settings.rival_seconds) for seed in settings.seeds]
        theirs = [
            case.run_rival(settings.rival, settings.rival_seconds, seed) for seed in settings.seeds if settings.rival
        ]
        column = case.scorer.columns[0]
        # A first choice counts 1, and a student with no list nothing.
        ranks = ours[0].plans[0].objectives["shortfall"] * column.class_size * column.longest + len(column.values)
        our_times = [result.seconds if result.status == "optimal" else float("inf") for result in ours]
        their_times = [run.proven_at or float("inf") for run in theirs]
        versus = (
            [median_and_range(their_times, 2), f"{median(our_times) / median(their_times):.2f}"]
            if theirs
            else ["not run", ""]
        )
        rows.append([f"`{case.name}`", round(ranks), ours[0].status, median_and_range(our_times, 2), *versus])
    settings.table_of_cases("proof", ["problem", "rank sum", "status", "`auto`, s", "CP-SAT, s", "ratio"], rows)


def _measure_scale(size: int) -> tuple[float, float, float]:
    """Nanoseconds a move, seconds of set-up and megabytes. Two lengths of run tell the moves from the set-up."""
    problem = parse_problem(survey_class(size))
    short, long = (solve(problem, iterations=iterations) for iterations in SCALE_ITERATIONS)
    per_move = (long.seconds - short.seconds) / (long.details["moves"] - short.details["moves"])
    return per_move * 1e9, short.seconds - per_move * short.details["moves"], peak_megabytes()


def scale(settings: Settings) -> None:
    """The cost of a move and the peak memory, for a class in one section. Each size has a process of its own."""
    figures = {}
    for size in (1_000, 10_000):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            figures[size] = process.submit(_measure_scale, size).result()
    settings.report.table(
        "scale",
        ["students", "ns a move", "against 1,000", "set-up and writing out, s", "peak memory, MB"],
        (
            [f"{size:,}", f"{move:.0f}", f"{move / figures[1_000][0]:.2f}", f"{max(0, rest):.1f}", f"{peak:.0f}"]
            for size, (move, rest, peak) in figures.items()
        ),
    )


def shapes(settings: Settings) -> None:
    """Generated classes of unusual shapes, for 2 s each."""
    rows = []
    for name, generate in VARIED.items():
        problem = parse_as(GroupsProblem, generate())
        result, chance = solve(problem, time_limit=SHORT), by_chance(Scorer(problem)).objectives
        row = [f"`{name}`", result.status]
        for objective, usual in chance.items():
            best = min((point[objective] for point in points_of(result)), default=float("inf"))
            row += [f"{best:.3f}", f"{usual:.3f}"]
        rows.append(row)
    settings.report.table("shapes", ["class", "status", "shortfall", "by chance", "worst", "by chance"], rows)


def warm_up() -> None:
    """Loads or compiles the kernels, and HiGHS, so that no timing includes that."""
    solve(survey_class(12, (4, 4)), iterations=1)


PARTS: dict[str, Callable[[Settings], None]] = {"quality": quality, "proof": proof, "scale": scale, "shapes": shapes}
