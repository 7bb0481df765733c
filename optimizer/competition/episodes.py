"""One episode of `auto`: annealing one plan into a window of utilities, so that its spread fits that width."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from optimizer.arrays import Array
from optimizer.competition.front import Front
from optimizer.competition.kernels.annealing import anneal
from optimizer.competition.kernels.scoring import load
from optimizer.competition.state import SearchState

# Temperatures are multiples of the problem's `scale`, the typical change that a random move makes.
LAST_TEMPERATURE = 0.04
FROZEN = 0.0005
# The price of a unit of utility outside the window. It doubles at 1 / CURVE widths outside.
FIRST_PENALTY = 0.5
LAST_PENALTY = 50.0
CURVE = 0.7
# After each stage, seats at least this share as far outside as the worst one weigh more, and the rest less.
STUBBORN_SHARE = 0.3
WEIGHT_GROWTH = 1.8
WEIGHT_DECAY = 0.9
MOST_WEIGHT = 1e6
# How far a window follows the side on which seats stay outside, late in an episode.
RECENTRING = 0.25
# The share of an episode's moves that goes to opening the window again, and by what share of its width.
RELAXING_SHARE = 0.05
RELAXING_REACH = 0.4
MOST_STAGES = 80
PLANS_KEPT = 24


@dataclass(frozen=True)
class Episode:
    """The settings for annealing one plan, from hot to cold, into the window of `width` that starts at `low`.

    Without a `width` there is no window, and the episode seeks the strongest plan.

    After each early stage, the window slides towards where it costs least, by up to `sliding` of its width.
    """

    plan: Array
    moves: int
    temperature: float
    seed: int
    low: float = 0.0
    width: float | None = None
    sliding: float = 0.0


class Annealer:
    """Runs one episode, on any thread, and keeps the plans that it finds in its own `front`."""

    def __init__(self, state: SearchState, episode: Episode, scale: float) -> None:
        self.state, self.episode, self.scale = state, episode, scale
        self.generator = np.random.default_rng(episode.seed)
        self.board, self.rules = state.tables.new_board(self.generator), state.tables.new_rules()
        self.header = self.board.header[0]
        self.front = Front(state.tables, PLANS_KEPT)
        self.outside = np.zeros(len(episode.plan), np.int64)
        self.stages = int(min(MOST_STAGES, max(6, episode.moves / (4 * len(state.rules.free_seats) + 1_000))))
        self.moves_made = 0
        load(self.board, episode.plan)

    def run(self) -> "Annealer":
        if self.episode.width is None:
            self._seek_strongest()
        else:
            self._fit_into_window(self.episode.width)
            self._open_window()
        return self

    def anneal(self, moves: float, temperature: float) -> float:
        """Tries so many moves at one temperature. Returns the mean size of the changes that the last burst made."""
        mean_change, moves = 0.0, int(moves)
        while moves > 0 and not self.state.watch.is_over:
            burst = min(moves, self.state.tables.burst)
            mean_change = anneal(self.board, self.rules, self.front.archive, self.outside, burst, temperature)
            moves -= burst
            self.moves_made += burst
        return mean_change

    def _progress(self, stages: int) -> Iterator[float]:
        """From 0 to 1, unless the search ends first."""
        for stage in range(stages):
            if self.state.watch.is_over:
                return
            yield stage / (stages - 1)

    def _seek_strongest(self) -> None:
        self.header["low"], self.header["high"] = -np.inf, np.inf
        for done in self._progress(self.stages):
            temperature = _between(self.episode.temperature, FROZEN * self.scale, done)
            self.anneal(self.episode.moves / self.stages, temperature)

    def _fit_into_window(self, width: float) -> None:
        """Cools while the penalty rises. A seat that stays outside weighs ever more, until it moves others aside."""
        header, episode, low = self.header, self.episode, self.episode.low
        utilities, weights = self.board.seats["utility"], self.board.seats["weight"]
        last_temperature = min(episode.temperature, LAST_TEMPERATURE * self.scale)
        for done in self._progress(self.stages):
            penalty = _between(FIRST_PENALTY, LAST_PENALTY, done)
            header["low"], header["high"] = low, low + width
            header["penalty"], header["square_penalty"] = penalty, penalty * CURVE / width
            moves = episode.moves * (1 - RELAXING_SHARE) / self.stages
            self.anneal(moves, _between(episode.temperature, last_temperature, done))
            excess = np.maximum(low - utilities, utilities - low - width)
            stubborn = excess > STUBBORN_SHARE * excess.max(initial=0)
            low += episode.sliding * width * self._upward_pressure(low, width) * (1 - done)
            weights[:] = np.clip(weights * np.where(stubborn, WEIGHT_GROWTH, WEIGHT_DECAY), 1, MOST_WEIGHT)
            if done > 0.5:
                low += RECENTRING * (max(0, header["highest"] - low - width) - max(0, low - header["lowest"]))

    def _upward_pressure(self, low: float, width: float) -> float:
        """From -1 to 1: how much harder the seats above the window press on it than those below."""
        utilities, weights = self.board.seats["utility"], self.board.seats["weight"]
        excess = utilities - np.clip(utilities, low, low + width)
        pressures = weights * (np.sign(excess) + 2 * CURVE * excess / width)
        return float(pressures.sum() / max(np.abs(pressures).sum(), 1e-9))

    def _open_window(self) -> None:
        """Opens the window by degrees, in the cold, which fills in the front between episodes."""
        header, stages = self.header, max(2, self.stages // 4)
        lowest, highest, upward = header["lowest"], header["highest"], self.generator.random()
        for done in self._progress(stages):
            opening = RELAXING_REACH * (highest - lowest) * done**2
            header["low"], header["high"] = lowest - opening * (1 - upward), highest + opening * upward
            self.anneal(self.episode.moves * RELAXING_SHARE / stages, 2 * FROZEN * self.scale)


def _between(first: float, last: float, done: float) -> float:
    return first * (last / first) ** done
