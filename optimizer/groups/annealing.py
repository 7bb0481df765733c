"""Shares a budget of moves among episodes of annealing, and runs them on the threads.

Episodes are planned from the plans so far and merged in order, so the result of a given number of iterations does
not depend on the threads.
"""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from random import Random

from optimizer.arrays import Array
from optimizer.groups.episodes import LEAST_GAIN, Episode, EpisodeResult, run_episode
from optimizer.groups.fronts import combine
from optimizer.groups.kernels.layout import Archive
from optimizer.groups.state import PartState
from optimizer.groups.tables import NO_CAP
from optimizer.search import Options, Search
from optimizer.stopwatch import Stopwatch, wait_for

# With neither a time limit nor iterations.
DEFAULT_MOVES_PER_STUDENT = 150_000
MOST_DEFAULT_MOVES = 60_000_000
# A guess for planning the first episodes, which then measure it.
FIRST_MOVES_PER_SECOND = 3e6

# Lengths of episodes, in moves per student. Several of the longest do better than one still longer.
CALIBRATION_LENGTH = 600
LONGEST = 30_000
# Calibration begins hotter than any one student's misses could weigh, and ends well below the lightest criterion's.
CALIBRATION_HOT = 1.0
CALIBRATION_COLD = 0.02
# Episodes with a cap begin at a share of the hot temperature between these two. A short one has time only to
# polish its plan, and begins cooler.
REHEAT = (0.4, 1.1)
LONG_ENOUGH_TO_MELT = 2_000
# Half the episodes for the worst aim at once at this share of the least so far, and the others just below it.
BOLD_AIM = 0.75
# How many episodes a search of a given number of moves plans side by side, and so the most threads that it can use.
UNTIMED_WIDTH = 2


class Annealing:
    """The annealing of all of a class's parts, within one budget of moves or time."""

    def __init__(self, states: list[PartState], watch: Stopwatch, threads: Executor, generator: Random) -> None:
        self.states, self.watch, self.threads, self.generator = states, watch, threads, generator
        options = watch.search.options
        self.size = sum(state.size for state in states)
        effort = max(state.lowered.effort for state in states)
        self.is_timed = options.is_timed
        self.budget = options.move_budget(min(MOST_DEFAULT_MOVES, DEFAULT_MOVES_PER_STUDENT * self.size) / effort)
        # How many episodes to plan side by side. Only a timed search may let the threads change its plans.
        self.width = options.threads if self.is_timed else UNTIMED_WIDTH
        self.moves_made = self.worst_episodes = 0
        self.moves_per_second = FIRST_MOVES_PER_SECOND / effort

    @property
    def moves_left(self) -> float:
        if self.is_timed:
            return max(0.0, self.watch.seconds_left) * self.moves_per_second * self.width
        return max(0.0, self.budget - self.moves_made)

    def keep_going(self) -> bool:
        """Reports progress, and tells whether there is time for more."""
        self.watch.search.report(self.moves_made / self.budget, self._objectives)
        return not self.watch.should_stop()

    def _objectives(self) -> list[dict[str, float]]:
        return [
            {
                "shortfall": sum(point.load for point in points) / self.size,
                "worst": max(point.worst for point in points),
            }
            for points in combine(self.states)
        ]

    def proof_clock(self, share: float, patience: float = math.inf) -> Search:
        """A search for HiGHS, with a share of the time left if this one is timed, and at most `patience` seconds."""
        seconds = min(patience, self.watch.seconds_left * (share if self.is_timed else 1))
        limit = None if seconds == math.inf else max(1e-6, seconds)
        return Search(Options(time_limit=limit), cancelled=lambda: not self.keep_going(), clock=self.watch.search.clock)

    def calibrate(self, moves: float) -> None:
        """A short episode over a wide range of temperatures, which shows the range that matters."""
        states = [state for state in self.states if state.can_move and not state.hot]
        episodes = []
        for state in states:
            lightest = min(filter(None, state.scorer.shares), default=1.0)
            length = min(CALIBRATION_LENGTH * (state.size + 20), moves * state.size / self.size)
            episodes.append(self._episode(state, state.latest, length, CALIBRATION_HOT, CALIBRATION_COLD * lightest))
        for state, result in zip(states, self._run_episodes(episodes), strict=True):
            state.hot, state.cold = result.temperatures() if result.trace else (CALIBRATION_HOT / 10, CALIBRATION_COLD)

    def lower_shortfall(self, states: Sequence[PartState], moves: float) -> None:
        """Episodes that aim at the least shortfall, or at a first valid plan."""
        states = [state for state in states if state.can_move]
        size, episodes = sum(state.size for state in states), []
        for state in states:
            share = state.size / size
            count = math.ceil(moves * share / (LONGEST * state.size))
            if self.is_timed:
                side_by_side = math.ceil(self.width * share - 1e-9)
                count = side_by_side * math.ceil(count / side_by_side)
            for _each in range(count):
                plan = state.front[0].plan if state.has_plan else state.latest
                episodes.append(self._episode(state, plan, moves * share / count, state.hot, state.cold))
        self._run_episodes(episodes)

    def lower_worst(self, moves: float) -> None:
        """Episodes that aim below the least worst so far, in the parts that hold it up."""
        spent = 0.0
        while spent < moves * 0.99 and self.keep_going():
            ranked = sorted(self.states, key=lambda state: -state.least_worst)
            if ranked[0].is_fairest or not ranked[0].can_move:
                return
            # Parts that are nearly as bad would be next, so they get episodes too.
            close = [each for each in ranked if each.can_move and each.least_worst > 0.95 * ranked[0].least_worst]
            states = close * math.ceil(self.width / len(close))
            batch = min(moves - spent, moves / min(3, len(self.states)), LONGEST * sum(each.size for each in states))
            spent += batch
            self._run_episodes([self._below_least_worst(state, batch / len(states)) for state in states])

    def lower_shortfall_under_caps(self, moves: float) -> None:
        """Episodes that aim at the least shortfall under a cap: at the fair end, or just inside another point."""
        worsts = [max(point.worst for point in points) for points in combine(self.states)]
        caps = [worsts[-1] + LEAST_GAIN / 2, *(worst - LEAST_GAIN for worst in worsts[:-1])]
        count = self.width * math.ceil(moves / (LONGEST * self.size * self.width)) if len(self.states) == 1 else 1
        episodes = []
        for turn in range(count):
            cap = self.generator.choice(caps) if turn % 2 else caps[0]
            states = [state for state in self.states if state.can_move and not state.is_front_proven]
            size = sum(state.size for state in states)
            episodes += [self._capped(state, cap, moves / count * state.size / size) for state in states]
        self._run_episodes(episodes)

    def _below_least_worst(self, state: PartState, moves: float) -> Episode:
        self.worst_episodes += 1
        cap = state.least_worst * (BOLD_AIM if self.worst_episodes % 2 else 1)
        return replace(self._capped(state, cap, moves), tightens=True)

    def _capped(self, state: PartState, cap: float, moves: float) -> Episode:
        start = state.best_within(cap) or state.front[-1]
        heat = REHEAT[0] * (REHEAT[1] / REHEAT[0]) ** self.generator.random()
        heat *= math.sqrt(moves / (moves + LONG_ENOUGH_TO_MELT * state.size))
        return self._episode(state, start.plan, moves, max(state.cold, state.hot * heat), state.cold, cap)

    def _episode(
        self, state: PartState, plan: Array, moves: float, hot: float, cold: float, cap: float = NO_CAP
    ) -> Episode:
        seconds = moves / self.moves_per_second if self.is_timed else None
        return Episode(state, plan, max(1, int(moves)), hot, cold, self.generator.getrandbits(63), cap, False, seconds)

    def _run_episodes(self, episodes: list[Episode]) -> list[EpisodeResult]:
        # A cancel that came before this must be seen before any move is made.
        self.keep_going()
        archives = [Archive(*(array.copy() for array in episode.state.archive)) for episode in episodes]
        futures = [self.threads.submit(run_episode, *pair, self.watch) for pair in zip(episodes, archives, strict=True)]
        results = []
        for episode, future in zip(episodes, futures, strict=True):
            results.append(wait_for(future, self.keep_going))
            episode.state.merge(results[-1].archive)
            episode.state.latest = results[-1].latest
            self.moves_made += results[-1].moves
        if moves := sum(result.moves for result in results):
            self.moves_per_second = moves / sum(result.seconds for result in results)
        return results
