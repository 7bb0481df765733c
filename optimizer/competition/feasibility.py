"""Finds one plan that keeps every rule, or proves that there is none."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import cycle

import numpy as np

from optimizer.arrays import Array
from optimizer.competition.integer_program import Answer, solve_rules
from optimizer.competition.kernels.repairing import repair
from optimizer.competition.kernels.scoring import seat_plan
from optimizer.competition.tables import Tables
from optimizer.search import POLL_INTERVAL
from optimizer.stopwatch import Stopwatch

# Measured in faults, and used in turn. The warm ones shake the search out of a dead end, and the cold ones finish.
TEMPERATURES = (0.1, 0.15, 0.1, 0.25, 0.15, 0.1, 0.5)
QUICK_MOVES_PER_SEAT = 150
PATIENT_MOVES_PER_SEAT = 5_000
MOST_PATIENT_MOVES = 10_000_000


class Repairer:
    """Looks for a valid plan by local search from a random one. It is far quicker than HiGHS, but proves nothing."""

    def __init__(self, tables: Tables, generator: np.random.Generator) -> None:
        self.tables = tables
        self.board, self.rules = tables.new_board(generator), tables.new_rules()
        self.burst = min(tables.burst // 4, 50 * len(tables.seats))
        self._temperatures = cycle(TEMPERATURES)
        plan = _random_plan(tables, generator)
        self.lacks_students = plan is None
        if plan is not None:
            seat_plan(self.board, plan)

    def repair_for(self, moves: int, watch: Stopwatch) -> Array | None:
        """A valid plan, if one is reached in about so many further moves."""
        for _burst in range(0 if self.lacks_students else moves // self.burst):
            if repair(self.board, self.rules, self.burst, next(self._temperatures)):
                return self.board.seats["student"].copy()
            if watch.should_stop():
                break
        return None

    def repair_quickly(self, watch: Stopwatch) -> Array | None:
        return self.repair_for(QUICK_MOVES_PER_SEAT * (len(self.tables.seats) + 20), watch)

    def is_valid(self, plan: Array) -> bool:
        seat_plan(self.board, plan)
        return repair(self.board, self.rules, 0, 0.0)


def find_plan(tables: Tables, generator: np.random.Generator, watch: Stopwatch, seconds: float) -> Answer:
    """A valid plan, or "infeasible", or "unknown".

    Local search first; failing that, HiGHS for up to `seconds` on a thread, while the local search goes on.

    A plan from HiGHS waits until the local search has had its fixed share of moves, so that the answer depends on the
    seed and not on which of the two was quicker.
    """
    repairer = Repairer(tables, generator)
    if (plan := repairer.repair_quickly(watch)) is not None:
        return plan
    if watch.should_stop():
        return "unknown"
    seconds = min(seconds, watch.seconds_left)
    abandoned, thread = threading.Event(), ThreadPoolExecutor(1, "highs")
    try:
        return _race(repairer, thread.submit(solve_rules, tables, seconds, abandoned.is_set), watch, seconds)
    finally:
        # HiGHS looks for an interrupt only between its phases, so nobody waits for it to notice.
        abandoned.set()
        thread.shutdown(wait=False)


def _race(repairer: Repairer, highs: Future[Answer], watch: Stopwatch, seconds: float) -> Answer:
    give_up_at = watch.search.seconds + seconds
    moves_owed = min(MOST_PATIENT_MOVES, PATIENT_MOVES_PER_SEAT * len(repairer.tables.seats))
    answer: Answer | None = None
    while not watch.should_stop() and watch.search.seconds < give_up_at:
        watch.search.report(0.0)
        if answer is None and highs.done():
            answer = highs.result()
        if isinstance(answer, str) and answer == "infeasible":
            return answer
        highs_gave_up = isinstance(answer, str)
        if not repairer.lacks_students and (moves_owed > 0 or highs_gave_up):
            moves_owed -= repairer.burst
            if (plan := repairer.repair_for(repairer.burst, watch)) is not None:
                return plan
        elif answer is None:
            wait([highs], POLL_INTERVAL)
        else:
            break
    return answer if isinstance(answer, np.ndarray) and repairer.is_valid(answer) else "unknown"


def _random_plan(tables: Tables, generator: np.random.Generator) -> Array | None:
    """Fills each competition at random, starting with those who must enter it and ending with those who cannot."""
    plan, students = tables.pinned.copy(), tables.students
    required = tables.entries["required"]
    costs = tables.teams["cost"][tables.first_teams[:-1]]
    left, entries = students["left"] - required @ costs, required.sum(axis=1)
    for competition in generator.permutation(len(costs)):
        pool, seats = generator.permutation(tables.pool(competition)), tables.free_seats(competition)
        if len(pool) < len(seats):
            return None
        has_no_room = (left[pool] - costs[competition] < tables.header["least_energy"]) | (entries >= students["most"])[
            pool
        ]
        order = np.lexsort(((entries >= students["least"])[pool], has_no_room, ~required[pool, competition]))
        plan[seats] = chosen = generator.permutation(pool[order[: len(seats)]])
        chosen = chosen[~required[chosen, competition]]
        left[chosen] -= costs[competition]
        entries[chosen] += 1
    return plan
