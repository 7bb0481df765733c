"""Ends a search by settling its plans, as many as the budget allows and the most useful first."""

import heapq
from concurrent.futures import Executor

from optimizer.arrays import Array
from optimizer.competition import messages
from optimizer.competition.descent import Descent
from optimizer.competition.front import Front
from optimizer.competition.kernels.archiving import offer
from optimizer.competition.state import SearchState
from optimizer.results import Outcome
from optimizer.stopwatch import wait_for

# Shares of the budget: the usual one, and the most that may go to settling the fewest plans worth returning.
USUAL_SHARE = 0.15
LARGEST_SHARE = 0.5
FEWEST_PLANS = 5
# The cost of settling one plan, in annealing moves: to set up, for each seat, and for each seat and mover.
MOVES_TO_BEGIN = 1_000
MOVES_PER_SEAT = 10
MOVES_PER_PAIR = 0.3


class Finisher:
    """Settles a front's plans on the threads, and estimates what that will cost."""

    def __init__(self, state: SearchState, threads: Executor) -> None:
        self.state, self.threads = state, threads
        seats, movers = len(state.rules.free_seats), len(state.tables.seats) / 2 + len(state.tables.students)
        self.moves_per_plan = MOVES_TO_BEGIN + seats * (
            MOVES_PER_SEAT + MOVES_PER_PAIR * movers * state.tables.relative_speed
        )

    def plans_within(self, moves: float) -> int:
        """How many plans to settle in a search of so many moves."""
        return int(min(len(self.state.front), max(FEWEST_PLANS, USUAL_SHARE * moves / self.moves_per_plan)))

    def share_of(self, moves: float) -> float:
        """The part of a time limit, worth so many moves, to keep back. None of it, where that would not be enough."""
        share = self.plans_within(moves) * self.moves_per_plan / moves
        return 0.0 if share > LARGEST_SHARE else min(LARGEST_SHARE, 1.3 * share)

    def finish(self, most: int) -> Outcome:
        """The settled plans; or the front as it is, with a note, if the search must stop before enough of them are."""
        state, front = self.state, self.state.front
        order = most_useful_first(front.points)[:most]
        futures = [self.threads.submit(self._settle, front.seating(index)) for index in order]
        settled, count = Front(state.tables, front.capacity), 0
        for future in futures:
            if descent := wait_for(future, lambda: state.keep_going(1.0)):
                offer(front.archive, descent.board)
                if descent.is_settled:
                    offer(settled.archive, descent.board)
                    count += 1
        if count < min(FEWEST_PLANS, len(order)):
            return Outcome(status="feasible", plans=front.plans(), note_messages=[messages.NOT_SETTLED()])
        return Outcome(status="feasible", plans=settled.plans())

    def _settle(self, plan: Array) -> Descent | None:
        watch = self.state.watch
        return None if watch.is_over else Descent(self.state.tables, plan).settle(lambda: watch.is_over)


def most_useful_first(points: Array) -> list[int]:
    """Indexes into a front: its two ends, and then each time the point that adds the most hypervolume."""
    utility, spread = points["utility"], points["spread"]
    order = list(dict.fromkeys([0, len(points) - 1]))
    gaps: list[tuple[float, int, int, int]] = []

    def add_gap(stronger: int, fairer: int) -> None:
        if fairer - stronger > 1:
            inner = slice(stronger + 1, fairer)
            areas = (utility[inner] - utility[fairer]) * (spread[stronger] - spread[inner])
            heapq.heappush(gaps, (-areas.max(), stronger + 1 + int(areas.argmax()), stronger, fairer))

    add_gap(0, len(points) - 1)
    while gaps:
        _area, best, stronger, fairer = heapq.heappop(gaps)
        order.append(best)
        add_gap(stronger, best)
        add_gap(best, fairer)
    return order
