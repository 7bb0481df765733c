"""Rounds of annealing along the whole front, unless a proof is quick.

Each round plans its episodes from the front so far, plays them on the threads, and merges them in order, so the
result of a given number of iterations does not depend on the threads. Episodes lengthen from round to round: a
usable front comes at once, and a long run ends with long episodes.
"""

import math
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from optimizer.competition import exact
from optimizer.competition.budget import DEFAULT_MOVES_PER_SEAT, EPISODES, MOST_DEFAULT_MOVES, MOVES_PER_ITERATION
from optimizer.competition.episodes import Annealer, Episode
from optimizer.competition.finishing import Finisher
from optimizer.competition.kernels.archiving import merge
from optimizer.competition.kernels.layout import Array
from optimizer.competition.runs import Run
from optimizer.results import Outcome
from optimizer.watch import POLL_INTERVAL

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


def conduct(run: Run) -> Outcome:
    with ThreadPoolExecutor(run.options.threads, "anneal") as threads:
        try:
            return _Campaign(run, threads).pursue()
        finally:
            run.watch.halt()


class _Campaign:
    def __init__(self, run: Run, threads: ThreadPoolExecutor) -> None:
        self.run, self.threads, self.generator = run, threads, run.generator
        self.seats = len(run.rules.free_seats)
        options = run.options
        self.is_timed = options.time_limit is not None and options.iterations is None
        self.budget: float = min(MOST_DEFAULT_MOVES, DEFAULT_MOVES_PER_SEAT * self.seats) * run.tables.pace
        if options.iterations or self.is_timed:
            self.budget = MOVES_PER_ITERATION * (options.iterations or math.inf)
        self.moves_made = 0
        self.moves_per_second = math.inf
        self.finisher = Finisher(run, threads)
        self.scale = self._measure_scale()

    def pursue(self) -> Outcome:
        length = FIRST_LENGTH * (self.seats + 20)
        opening = int(min(length, self.budget / 4))
        self._play([self._strong_episode(opening)])
        self._play([self._episode_at(self.run.front.points["spread"][0] / 3, opening) for _twice in range(2)])
        if proven := self._try_proving():
            return proven
        count = self.run.options.threads * math.ceil(EPISODES / self.run.options.threads) if self.is_timed else EPISODES
        while self.run.goes_on(self.moves_made / self.budget):
            affordable = self._moves_left() / count
            is_last = affordable < length * (1 + 0.7 * GROWTH)
            self._play(self._plan_round(count, max(100, int(affordable if is_last else length))))
            if is_last and not self.is_timed:
                break
            length = int(min(length * GROWTH, LONGEST * self.seats))
        return self._finish().model_copy(update={"details": {"moves": self.moves_made}})

    def _finish(self) -> Outcome:
        self.run.watch.kept_back = 0.0
        self.run.goes_on(1.0)
        if self.is_timed:
            return self.finisher.finish(len(self.run.front))
        return self.finisher.finish(self.finisher.plans_within(max(self.budget, NEGLIGIBLE_MOVES)))

    def _try_proving(self) -> Outcome | None:
        most_work = self.run.watch.seconds_left * exact.WORK_PER_SECOND / 2 if self.is_timed else QUICK_PROOF_WORK
        if exact.TRIAL_WORK * 2 < exact.work_to_prove(self.run.tables) <= most_work:
            # A long proof may be cut short, so there should be a good front to fall back on.
            self._play(self._plan_round(EPISODES, LONG_ENOUGH_TO_MELT * min(self.seats, 20)))
        return exact.prove(self.run, most_work)

    def _moves_left(self) -> float:
        if self.is_timed:
            return self.run.watch.seconds_left * self.moves_per_second
        return self.budget - self.moves_made

    def _measure_scale(self) -> float:
        run = self.run
        sampler = Annealer(run, Episode(run.first_plan, SAMPLE_MOVES, math.inf, self._seed()), 1.0)
        motion = sampler.anneal(SAMPLE_MOVES, 1e9)
        return max(motion, 0.01 * float(sampler.board.seats["utility"].std()), 1e-9)

    def _play(self, episodes: list[Episode]) -> None:
        run, started, moves_before = self.run, self.run.watch.search.seconds, self.moves_made
        futures = [self.threads.submit(lambda each: Annealer(run, each, self.scale).play(), each) for each in episodes]
        while futures:
            future = futures.pop(0)
            while wait([future], POLL_INTERVAL).not_done:
                run.goes_on(self.moves_made / self.budget)
            merge(run.front.archive, future.result().front.archive)
            self.moves_made += future.result().moves_made
            run.goes_on(self.moves_made / self.budget)
        self.moves_per_second = (self.moves_made - moves_before) / (run.watch.search.seconds - started)
        if (limit := run.options.time_limit) and self.moves_per_second:
            run.watch.kept_back = limit * self.finisher.share_of(limit * self.moves_per_second)

    def _plan_round(self, count: int, moves: int) -> list[Episode]:
        """One episode for the strong end, a third for the fair end, and a ladder of widths for the rest."""
        widest, narrowest = np.maximum(self.run.front.points["spread"][[0, -1]], 1e-9)
        if moves < BOLD_LENGTH * self.seats:
            narrowest = min(narrowest, widest / BOLD_NARROWING)
        fair = round(count * FAIR_SHARE)
        pushes = narrowest * np.exp(-self._ladder(LEAST_PUSH, MOST_PUSH, fair))
        return [
            self._strong_episode(moves),
            *(self._episode_at(width, moves, DROP) for width in pushes),
            *(self._episode_at(width, moves) for width in self._ladder(narrowest, widest, count - fair - 1)),
        ]

    def _ladder(self, first: float, last: float, rungs: int) -> Array:
        """One random value from each of so many equal ratios."""
        return first * (last / first) ** ((np.arange(rungs) + self.generator.random(rungs)) / rungs)

    def _strong_episode(self, moves: int) -> Episode:
        return Episode(self.run.front.seating(0), moves, self._temperature(moves), self._seed())

    def _episode_at(self, width: float, moves: int, drop: float = 0.0) -> Episode:
        """Starts from the plan nearest in spread, with its window shrunk or stretched about its mean, then nudged."""
        points, draw, width = self.run.front.points, self.generator, max(width, 1e-9)
        spreads = np.maximum(points["spread"], 1e-9)
        index = int(np.abs(np.log(spreads / width)).argmin())
        mean, spread = points["utility"][index] / len(self.run.first_plan), spreads[index]
        low = mean - (mean - points["lowest"][index]) * width / spread + JITTER * width * draw.normal()
        # A narrower window lies lower, since it is easier to hold the best back than to lift the weakest.
        low -= SINKING * draw.random() * (spread - width) + drop * spreads[0] * draw.random() ** 2
        plan, sliding = self.run.front.seating(index), FAIR_SLIDING if drop else SLIDING
        return Episode(plan, moves, self._temperature(moves), self._seed(), low, width, sliding)

    def _temperature(self, moves: int) -> float:
        """A short episode has time only to polish its plan; a long one can afford to melt it."""
        length = moves / self.seats
        heat = HEAT * math.sqrt(length / (length + LONG_ENOUGH_TO_MELT)) * HEAT_RANGE ** (self.generator.random() - 0.5)
        return self.scale * heat

    def _seed(self) -> int:
        return int(self.generator.integers(2**63))
