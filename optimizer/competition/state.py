"""What every solver does before its search: rule out the impossible, and find a first valid plan."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps

import numpy as np

from optimizer.arrays import Array
from optimizer.competition import messages
from optimizer.competition.conflicts import explain
from optimizer.competition.feasibility import find_plan
from optimizer.competition.front import Front, capacity_for
from optimizer.competition.kernels.archiving import offer
from optimizer.competition.kernels.layout import Board, Rules
from optimizer.competition.kernels.repairing import random_walk
from optimizer.competition.kernels.scoring import load, seat_plan
from optimizer.competition.obstacles import find_obstacle
from optimizer.competition.problem import CompetitionProblem
from optimizer.competition.tables import Tables
from optimizer.results import Outcome
from optimizer.search import Options, Search
from optimizer.stopwatch import Stopwatch

# How long to look for a first plan where there is no time limit.
PATIENCE_SECONDS = 60.0
SHUFFLES_PER_SEAT = 10


@dataclass(frozen=True)
class SearchState:
    """What a solver works with. Its `front` starts with `first_plan`, which keeps every rule."""

    tables: Tables
    watch: Stopwatch
    generator: np.random.Generator
    first_plan: Array
    front: Front
    board: Board
    rules: Rules

    @property
    def options(self) -> Options:
        return self.watch.search.options

    def keep_going(self, fraction: float) -> bool:
        """Reports progress, and tells whether there is time for more, allowing for writing out the plans."""
        self.watch.search.report(fraction, self.front.objectives)
        if limit := self.options.time_limit:
            self.watch.deadline = limit - min(limit / 2, self.front.seconds_to_write)
        return not self.watch.should_stop()

    def shuffled(self, plan: Array) -> Array:
        """A random valid plan, reached from this one by valid moves."""
        seat_plan(self.board, plan)
        moves, burst = SHUFFLES_PER_SEAT * len(plan), self.tables.burst // 4
        while moves > 0 and not self.watch.should_stop():
            random_walk(self.board, self.rules, min(moves, burst), 0.0)
            moves -= burst
        return self.board.seats["student"].copy()

    def keep(self, plan: Array) -> None:
        """Offers a valid plan to the front."""
        load(self.board, plan)
        offer(self.front.archive, self.board)

    def outcome(self) -> Outcome:
        return Outcome(status="feasible", plans=self.front.plans())


def solver(search_from: Callable[[SearchState], Outcome]) -> Callable[[CompetitionProblem, Search], Outcome]:
    """Makes a solver of a search that needs a valid plan to start from."""

    @wraps(search_from)
    def solve(problem: CompetitionProblem, search: Search) -> Outcome:
        if obstacle := find_obstacle(problem):
            return obstacle
        state = start(Tables(problem), search)
        return search_from(state) if isinstance(state, SearchState) else state

    return solve


def start(tables: Tables, search: Search) -> SearchState | Outcome:
    """The state with a first valid plan, or the outcome where there is none to start from."""
    watch, generator = Stopwatch(search), np.random.default_rng(search.options.seed)
    answer = find_plan(tables, generator, watch, search.options.time_limit or PATIENCE_SECONDS)
    if not isinstance(answer, str):
        front = Front(tables, capacity_for(tables))
        state = SearchState(tables, watch, generator, answer, front, tables.new_board(generator), tables.new_rules())
        state.keep(answer)
        return state
    if answer == "infeasible":
        return explain(tables.problem, watch)
    return Outcome(status="unknown", reason_message=messages.NOTHING_FOUND())
