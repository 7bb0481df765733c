"""Rounds of annealing along the whole front, unless a proof is quick.

Each round plans its episodes from the front so far, runs them on the threads, and merges them in order, so the
result of a given number of iterations does not depend on the threads. Episodes lengthen from round to round: a
usable front comes at once, and a long run ends with long episodes.
"""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from optimizer.arrays import Array
from optimizer.competition import exact
from optimizer.competition.budget import DEFAULT_MOVES_PER_SEAT, EPISODES, MOST_DEFAULT_MOVES
from optimizer.competition.episodes import Annealer, Episode
from optimizer.competition.finishing import Finisher
from optimizer.competition.kernels.archiving import merge
from optimizer.competition.state import SearchState
from optimizer.results import Outcome
from optimizer.stopwatch import wait_for

# A search of fewer moves may spend as much on settling its plans as one of this many.
NEGLIGIBLE_MOVES = 1_000_000
QUICK_PROOF_WORK = 30_000_000

FAIR_SHARE = 1 / 3
# Lengths of episodes, in moves per free seat.
FIRST_LENGTH = 30
LONGEST = 20_000
GROWTH = 3

# The first temperature of a long episode, as a multiple of the scale; it is drawn from a range of this ratio.
HEAT = 0.2
HEAT_RANGE = 10.0
LONG_ENOUGH_TO_MELT = 2_000
# How far below the least spread so far an episode at the fair end aims, as a natural logarithm.
LEAST_PUSH = 0.07
MOST_PUSH = 0.7
# The short episodes of the first rounds aim this many times narrower than the strongest plan, reachable or not.
BOLD_LENGTH = 300
BOLD_NARROWING = 7
# Random shifts of a window: as shares of its width, of how much it narrows, and of the strongest plan's spread.
JITTER = 0.15
SINKING = 0.4
DROP = 0.1
# Windows slide towards strength. The narrowest plans lie lower, so those at the fair end slide less.
SLIDING = 0.15
FAIR_SLIDING = 0.04
SAMPLE_MOVES = 400


def anneal_front(state: SearchState) -> Outcome:
    """Improves the state's front by annealing, and returns its settled plans or a proven front."""
    with ThreadPoolExecutor(state.options.threads, "anneal") as threads:
        try:
            return _Annealing(state, threads).search()
        finally:
            state.watch.halt()


class _Annealing:
    """Plans the rounds of one search, and shares its moves among their episodes."""

    def __init__(self, state: SearchState, threads: ThreadPoolExecutor) -> None:
        self.state, self.threads, self.generator = state, threads, state.generator
        self.seats = len(state.rules.free_seats)
        self.is_timed = state.options.is_timed
        default = min(MOST_DEFAULT_MOVES, DEFAULT_MOVES_PER_SEAT * self.seats) * state.tables.relative_speed
        self.budget = state.options.move_budget(default)
        self.moves_made = 0
        self.moves_per_second = math.inf
        self.finisher = Finisher(state, threads)
        self.scale = self._measure_scale()

    def search(self) -> Outcome:
        length = FIRST_LENGTH * (self.seats + 20)
        opening = int(min(length, self.budget / 4))
        self._run_episodes([self._strong_episode(opening)])
        self._run_episodes([self._episode_at(self.state.front.points["spread"][0] / 3, opening) for _twice in range(2)])
        if proven := self._try_proving():
            return proven
        threads = self.state.options.threads
        # A timed search keeps every thread busy. Any other must give the same plans on any number of them.
        count = threads * math.ceil(EPISODES / threads) if self.is_timed else EPISODES
        while self.state.keep_going(self.moves_made / self.budget):
            affordable = self._moves_left() / count
            # The last round takes all that is left, where that would not pay for most of a longer one after it.
            is_last = affordable < length * (1 + 0.7 * GROWTH)
            self._run_episodes(self._plan_round(count, max(100, int(affordable if is_last else length))))
            if is_last and not self.is_timed:
                break
            length = int(min(length * GROWTH, LONGEST * self.seats))
        return self._finish().model_copy(update={"details": {"moves": self.moves_made}})

    def _finish(self) -> Outcome:
        self.state.watch.reserved = 0.0
        self.state.keep_going(1.0)
        if self.is_timed:
            return self.finisher.finish(len(self.state.front))
        return self.finisher.finish(self.finisher.plans_within(max(self.budget, NEGLIGIBLE_MOVES)))

    def _try_proving(self) -> Outcome | None:
        most_work = self.state.watch.seconds_left * exact.WORK_PER_SECOND / 2 if self.is_timed else QUICK_PROOF_WORK
        if exact.TRIAL_WORK * 2 < exact.work_to_prove(self.state.tables) <= most_work:
            # A long proof may be cut short, so there should be a good front to fall back on.
            self._run_episodes(self._plan_round(EPISODES, LONG_ENOUGH_TO_MELT * min(self.seats, 20)))
        return exact.prove(self.state, most_work)

    def _moves_left(self) -> float:
        if self.is_timed:
            return self.state.watch.seconds_left * self.moves_per_second
        return self.budget - self.moves_made

    def _measure_scale(self) -> float:
        """The typical change that a random move makes, in which temperatures are measured."""
        state = self.state
        sampler = Annealer(state, Episode(state.first_plan, SAMPLE_MOVES, math.inf, self._seed()), 1.0)
        mean_change = sampler.anneal(SAMPLE_MOVES, 1e9)
        return max(mean_change, 0.01 * float(sampler.board.seats["utility"].std()), 1e-9)

    def _run_episodes(self, episodes: list[Episode]) -> None:
        state, started, moves_before = self.state, self.state.watch.search.seconds, self.moves_made
        futures = [self.threads.submit(lambda each: Annealer(state, each, self.scale).run(), each) for each in episodes]
        while futures:
            # Popped, so that a finished episode's memory is freed.
            annealer = wait_for(futures.pop(0), lambda: state.keep_going(self.moves_made / self.budget))
            merge(state.front.archive, annealer.front.archive)
            self.moves_made += annealer.moves_made
            state.keep_going(self.moves_made / self.budget)
        # The processor's clock on Windows is too coarse to see a short round.
        seconds = max(state.watch.search.seconds - started, 1e-9)
        self.moves_per_second = (self.moves_made - moves_before) / seconds
        if (limit := state.options.time_limit) and self.moves_per_second:
            state.watch.reserved = limit * self.finisher.share_of(limit * self.moves_per_second)

    def _plan_round(self, count: int, moves: int) -> list[Episode]:
        """One episode for the strong end, a third of them for the fair end, and widths between for the rest."""
        widest, narrowest = np.maximum(self.state.front.points["spread"][[0, -1]], 1e-9)
        if moves < BOLD_LENGTH * self.seats:
            narrowest = min(narrowest, widest / BOLD_NARROWING)
        fair = round(count * FAIR_SHARE)
        pushes = narrowest * np.exp(-self._random_steps(LEAST_PUSH, MOST_PUSH, fair))
        return [
            self._strong_episode(moves),
            *(self._episode_at(width, moves, DROP) for width in pushes),
            *(self._episode_at(width, moves) for width in self._random_steps(narrowest, widest, count - fair - 1)),
        ]

    def _random_steps(self, first: float, last: float, steps: int) -> Array:
        """Divides the range from `first` to `last` into steps of equal ratio, and draws one value from each."""
        return first * (last / first) ** ((np.arange(steps) + self.generator.random(steps)) / steps)

    def _strong_episode(self, moves: int) -> Episode:
        return Episode(self.state.front.seating(0), moves, self._temperature(moves), self._seed())

    def _episode_at(self, width: float, moves: int, drop: float = 0.0) -> Episode:
        """Starts from the plan nearest in spread, with its window shrunk or stretched about its mean, then nudged."""
        points, draw, width = self.state.front.points, self.generator, max(width, 1e-9)
        spreads = np.maximum(points["spread"], 1e-9)
        index = int(np.abs(np.log(spreads / width)).argmin())
        mean, spread = points["utility"][index] / len(self.state.first_plan), spreads[index]
        low = mean - (mean - points["lowest"][index]) * width / spread + JITTER * width * draw.normal()
        # A narrower window lies lower, since it is easier to hold the best back than to lift the weakest.
        low -= SINKING * draw.random() * (spread - width) + drop * spreads[0] * draw.random() ** 2
        plan, sliding = self.state.front.seating(index), FAIR_SLIDING if drop else SLIDING
        return Episode(plan, moves, self._temperature(moves), self._seed(), low, width, sliding)

    def _temperature(self, moves: int) -> float:
        """An episode's first temperature. A short one has time only to polish its plan; a long one can melt it."""
        length = moves / self.seats
        heat = HEAT * math.sqrt(length / (length + LONG_ENOUGH_TO_MELT)) * HEAT_RANGE ** (self.generator.random() - 0.5)
        return self.scale * heat

    def _seed(self) -> int:
        return int(self.generator.integers(2**63))
