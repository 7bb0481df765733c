"""Searches measured in work done, so that a busy machine takes longer and does not give worse plans.

Work is stated in the seconds that it takes on an idle machine. The two annealers turn it into a number of moves.
The other solvers' steps differ too much in cost to be counted, so their clock is the processor's.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from random import Random
from typing import Any

from optimizer.messages import Wording
from optimizer.messages import gettext_noop as _
from optimizer.registry import Problem, load_solver
from optimizer.results import Result
from optimizer.search import MOVES_PER_ITERATION, Options, Progress, Search

# On one core of a 2.6 GHz Xeon. A faster machine does the same work sooner.
COMPETITION_MOVES_PER_SECOND = 4_000_000
GROUPS_MOVES_PER_SECOND = 4_500_000
# What each thread after the first adds to the speed.
THREAD_GAIN = 0.7
# A small problem gains nothing from more, so it ends sooner.
MOST_MOVES_PER_SEAT_AND_SECOND = 50_000

CAP_HIT = Wording(
    "search.cap_hit",
    _(
        "The search was stopped after %(seconds)d seconds, before its work was done, so better plans may exist. "
        "The server may have been busy: build again later."
    ),
)


class _CappedSearch(Search):
    """A search on the processor's clock, which stops after `work` seconds of that or `cap` on the wall clock."""

    def __init__(
        self,
        options: Options,
        on_progress: Callable[[Progress], None] | None,
        cancelled: Callable[[], bool] | None,
        cap: float,
        work: float,
    ) -> None:
        self.wall = Search(Options(time_limit=cap), cancelled=cancelled)
        super().__init__(
            options, on_progress, lambda: self.wall.should_stop() or self.seconds > work, time.process_time
        )

    @contextmanager
    def preparing(self) -> Iterator[None]:
        with super().preparing(), self.wall.preparing():
            yield


def solve_with_effort(
    problem: Problem,
    solver: str,
    *,
    work: float,
    cap: float,
    usual_effort: bool = False,
    seed: int = 0,
    threads: int = 1,
    on_progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Does `work` seconds' worth of searching. Should `cap` seconds pass first, it stops, and a note says so.

    With `usual_effort`, the solver follows its own defaults on one thread, and `work` only cuts it short. The result's
    `seconds` are then processor time, by which solvers can be compared on a busy machine.
    """
    run_solver = load_solver(problem.model, solver)
    if solver == "auto" and problem.model in ITERATIONS and not usual_effort:
        iterations = max(1, round(ITERATIONS[problem.model](problem, work, threads)))
        options = Options(seed=seed, threads=threads, iterations=iterations, time_limit=cap)
        search = wall = Search(options, on_progress, cancelled)
    else:
        options = Options(seed=seed, time_limit=None if usual_effort else work)
        search = _CappedSearch(options, on_progress, cancelled, cap, work)
        wall = search.wall
    outcome = dict(run_solver(problem, search))
    if wall.ran_out and outcome["status"] in ("feasible", "unknown"):
        # Without `notes`, the result words them afresh from its messages.
        del outcome["notes"]
        outcome["note_messages"] = [CAP_HIT(seconds=round(cap)), *outcome["note_messages"]]
    return Result(**outcome, model=problem.model, solver=solver, seed=seed, seconds=search.seconds)


def _moves(per_second: float, seats: int, work: float, threads: int) -> float:
    """How many moves `work` seconds stand for."""
    return work * min(per_second * (1 + THREAD_GAIN * (threads - 1)), MOST_MOVES_PER_SEAT_AND_SECOND * seats)


def _competition_iterations(problem: Any, work: float, threads: int) -> float:
    from optimizer.competition.budget import EPISODES, relative_speed

    moves = _moves(COMPETITION_MOVES_PER_SECOND, problem.seats, work, min(threads, EPISODES))
    return moves * relative_speed(problem) / MOVES_PER_ITERATION


def _groups_iterations(problem: Any, work: float, threads: int) -> float:
    from optimizer.groups.annealing import UNTIMED_WIDTH
    from optimizer.groups.obstacles import find_obstacle
    from optimizer.groups.scoring import Scorer
    from optimizer.groups.state import PartState

    scorer = Scorer(problem)
    if find_obstacle(scorer):
        return 1
    effort = max(PartState(scorer, part, Random(0)).lowered.effort for part in scorer.parts if part.students)
    moves = _moves(GROUPS_MOVES_PER_SECOND, len(problem.students), work, min(threads, UNTIMED_WIDTH))
    return moves / effort / MOVES_PER_ITERATION


ITERATIONS = {"competition": _competition_iterations, "groups": _groups_iterations}
