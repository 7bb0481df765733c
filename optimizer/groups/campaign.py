"""Shares a budget of moves among episodes of annealing, and plays them on the threads.

Episodes are planned from the plans so far and merged in order, so the result of a given number of iterations does
not depend on the threads.
"""

import math
from collections.abc import Sequence
from concurrent.futures import Executor, wait
from dataclasses import replace
from random import Random

from optimizer.groups.episodes import LEAST_GAIN, Episode, Record, play
from optimizer.groups.fronts import combine
from optimizer.groups.kernels.layout import Archive, Array
from optimizer.groups.regions import Region
from optimizer.groups.tables import NO_CAP
from optimizer.search import Options, Search
from optimizer.watch import POLL_INTERVAL, Watch

MOVES_PER_ITERATION = 10_000
# With neither a time limit nor iterations.
DEFAULT_MOVES_PER_STUDENT = 150_000
MOST_DEFAULT_MOVES = 60_000_000
# A guess for planning the first episodes, which then measure it.
FIRST_MOVES_PER_SECOND = 3e6

# Lengths of episodes, in moves per student. Several of the longest do better than one still longer.
SURVEY_LENGTH = 600
LONGEST = 30_000
# The survey begins hotter than any one student's misses could weigh, and ends well below the lightest criterion's.
SURVEY_HOT = 1.0
SURVEY_COLD = 0.02
# Episodes with a cap begin at a share of the hot temperature between these two. A short one has time only to
# polish its plan, and begins cooler.
REHEAT = (0.4, 1.1)
LONG_ENOUGH_TO_MELT = 2_000
# Half the pushes aim at once at this share of the least worst, and the others just below it.
BOLD_AIM = 0.75


class Campaign:
    def __init__(self, regions: list[Region], watch: Watch, threads: Executor, generator: Random) -> None:
        self.regions, self.watch, self.threads, self.generator = regions, watch, threads, generator
        self.options = options = watch.search.options
        self.size = sum(region.size for region in regions)
        effort = max(region.lowered.effort for region in regions)
        self.is_timed = options.time_limit is not None and options.iterations is None
        self.budget = min(MOST_DEFAULT_MOVES, DEFAULT_MOVES_PER_STUDENT * self.size) / effort
        if options.iterations or self.is_timed:
            self.budget = MOVES_PER_ITERATION * (options.iterations or math.inf)
        # How many episodes to plan side by side. Only a timed search may let the threads change its plans.
        self.width = options.threads if self.is_timed else 2
        self.moves_made = self.pushes = 0
        self.moves_per_second = FIRST_MOVES_PER_SECOND / effort

    @property
    def moves_left(self) -> float:
        if self.is_timed:
            return max(0.0, self.watch.seconds_left) * self.moves_per_second * self.width
        return max(0.0, self.budget - self.moves_made)

    def goes_on(self) -> bool:
        """Reports progress, and tells whether there is time for more."""
        self.watch.search.report(self.moves_made / self.budget, self._objectives)
        return not self.watch.should_stop()

    def _objectives(self) -> list[dict[str, float]]:
        return [
            {
                "shortfall": sum(point.load for point in points) / self.size,
                "worst": max(point.worst for point in points),
            }
            for points in combine(self.regions)
        ]

    def spell(self, share: float, patience: float = math.inf) -> Search:
        """A clock for HiGHS: a share of the time left in a timed search, and at most `patience` seconds in any."""
        seconds = min(patience, self.watch.seconds_left * (share if self.is_timed else 1))
        limit = None if seconds == math.inf else max(1e-6, seconds)
        return Search(Options(time_limit=limit), cancelled=lambda: not self.goes_on())

    def survey(self, moves: float) -> None:
        """A short episode over a wide range of temperatures, which shows the range that matters."""
        regions = [region for region in self.regions if region.can_move and not region.hot]
        episodes = []
        for region in regions:
            lightest = min(filter(None, region.scorer.shares), default=1.0)
            length = min(SURVEY_LENGTH * (region.size + 20), moves * region.size / self.size)
            episodes.append(self._episode(region, region.latest, length, SURVEY_HOT, SURVEY_COLD * lightest))
        for region, record in zip(regions, self._play(episodes), strict=True):
            region.hot, region.cold = record.temperatures() if record.trace else (SURVEY_HOT / 10, SURVEY_COLD)

    def lighten(self, regions: Sequence[Region], moves: float) -> None:
        """Episodes that aim at the least shortfall, or at a first valid plan."""
        regions = [region for region in regions if region.can_move]
        size, episodes = sum(region.size for region in regions), []
        for region in regions:
            share = region.size / size
            count = math.ceil(moves * share / (LONGEST * region.size))
            if self.is_timed:
                abreast = math.ceil(self.width * share - 1e-9)
                count = abreast * math.ceil(count / abreast)
            for _each in range(count):
                plan = region.front[0].plan if region.has_plan else region.latest
                episodes.append(self._episode(region, plan, moves * share / count, region.hot, region.cold))
        self._play(episodes)

    def push(self, moves: float) -> None:
        """Episodes that aim below the least worst so far, in the parts that hold it up."""
        spent = 0.0
        while spent < moves * 0.99 and self.goes_on():
            ranked = sorted(self.regions, key=lambda region: -region.least_worst)
            if ranked[0].is_fairest or not ranked[0].can_move:
                return
            # Parts that are nearly as bad would be next, so they are pushed alongside.
            close = [each for each in ranked if each.can_move and each.least_worst > 0.95 * ranked[0].least_worst]
            regions = close * math.ceil(self.width / len(close))
            batch = min(moves - spent, moves / min(3, len(self.regions)), LONGEST * sum(each.size for each in regions))
            spent += batch
            self._play([self._pushing(region, batch / len(regions)) for region in regions])

    def hold(self, moves: float) -> None:
        """Episodes that aim at the least shortfall under a cap: at the fair end, or just inside another point."""
        worsts = [max(point.worst for point in points) for points in combine(self.regions)]
        caps = [worsts[-1] + LEAST_GAIN / 2, *(worst - LEAST_GAIN for worst in worsts[:-1])]
        count = self.width * math.ceil(moves / (LONGEST * self.size * self.width)) if len(self.regions) == 1 else 1
        episodes = []
        for turn in range(count):
            cap = self.generator.choice(caps) if turn % 2 else caps[0]
            regions = [region for region in self.regions if region.can_move and not region.is_front_proven]
            size = sum(region.size for region in regions)
            episodes += [self._capped(region, cap, moves / count * region.size / size) for region in regions]
        self._play(episodes)

    def _pushing(self, region: Region, moves: float) -> Episode:
        self.pushes += 1
        cap = region.least_worst * (BOLD_AIM if self.pushes % 2 else 1)
        return replace(self._capped(region, cap, moves), tightens=True)

    def _capped(self, region: Region, cap: float, moves: float) -> Episode:
        start = region.best_within(cap) or region.front[-1]
        heat = REHEAT[0] * (REHEAT[1] / REHEAT[0]) ** self.generator.random()
        heat *= math.sqrt(moves / (moves + LONG_ENOUGH_TO_MELT * region.size))
        return self._episode(region, start.plan, moves, max(region.cold, region.hot * heat), region.cold, cap)

    def _episode(
        self, region: Region, plan: Array, moves: float, hot: float, cold: float, cap: float = NO_CAP
    ) -> Episode:
        seconds = moves / self.moves_per_second if self.is_timed else None
        return Episode(region, plan, max(1, int(moves)), hot, cold, self.generator.getrandbits(63), cap, False, seconds)

    def _play(self, episodes: list[Episode]) -> list[Record]:
        archives = [Archive(*(array.copy() for array in episode.region.archive)) for episode in episodes]
        futures = [self.threads.submit(play, *pair, self.watch) for pair in zip(episodes, archives, strict=True)]
        records = []
        for episode, future in zip(episodes, futures, strict=True):
            while wait([future], POLL_INTERVAL).not_done:
                self.goes_on()
            records.append(future.result())
            episode.region.merge(records[-1].archive)
            episode.region.latest = records[-1].latest
            self.moves_made += records[-1].moves
        if moves := sum(record.moves for record in records):
            self.moves_per_second = moves / sum(record.seconds for record in records)
        return records
