"""One episode: annealing one part's plan, from hot to cold."""

import math
import time
from dataclasses import dataclass, field

import numpy as np

from optimizer.arrays import Array
from optimizer.groups.kernels.annealing import anneal
from optimizer.groups.kernels.layout import Archive
from optimizer.groups.kernels.scoring import load_plan
from optimizer.groups.state import PartState
from optimizer.groups.tables import NO_CAP
from optimizer.stopwatch import Stopwatch

# Moves between two looks at the clock, for teams of five: a few milliseconds.
BURST = 40_000
LEAST_STEPS = 24
# The last steps cool quickly by this further factor, to settle into the nearest optimum.
QUENCH_SHARE = 0.05
QUENCH = 0.1
# Prices as multiples of the part's hot temperature, and of the load over the cap.
FAULT_PRICE = 2.5
CAP_STEP = 0.5
CAP_PRICE = 1.0
# While there is no valid plan, the price of a fault rises by this factor over the second half of an episode.
FAULT_PRICE_GROWTH = 1_000.0
# The factor by which the pressure on a team changes at each review.
PRESSURE_GROWTH = 1.05
# An episode that tightens its cap cares more for the worst team than for the load.
TIGHTENING_CAP_STEP = 1.5
TIGHTENING_PRESSURE_GROWTH = 1.2
# A plan must be at least this much fairer to count as fairer.
LEAST_GAIN = 1e-7

# A part is melted where its load is this far from the best towards random plans', and frozen where this share of
# moves goes uphill.
MELTED = 0.2
FROZEN = 5e-5
LEAST_COOLING = 5.0


@dataclass(frozen=True)
class Episode:
    """The settings of one episode.

    Teams pay for a shortfall over `cap`. With `tightens`, the cap stays just below the least worst so far.

    With `seconds`, the episode lasts that long, however many moves it makes.
    """

    state: PartState
    plan: Array
    moves: int
    hot: float
    cold: float
    seed: int
    cap: float = NO_CAP
    tightens: bool = False
    seconds: float | None = None


@dataclass
class EpisodeResult:
    """What an episode found. `trace` has each step's temperature, load and share of uphill moves."""

    archive: Archive
    latest: Array
    moves: int = 0
    seconds: float = 0.0
    trace: list[tuple[float, float, float]] = field(default_factory=list)

    def temperatures(self) -> tuple[float, float]:
        """The hot and the cold temperature for later episodes, from one that began far too hot."""
        first, last = self.trace[0][1], min(load for _heat, load, _uphill in self.trace)
        hot = next(heat for heat, load, _uphill in self.trace if load <= last + MELTED * (first - last))
        cold = min((heat for heat, _load, uphill in self.trace if uphill > FROZEN), default=hot)
        return hot, min(cold, hot / LEAST_COOLING)


def run_episode(episode: Episode, archive: Archive, watch: Stopwatch) -> EpisodeResult:
    """Anneals the episode's plan, on any thread. `archive` is the episode's own copy of the part's."""
    state, started = episode.state, time.perf_counter()
    tables, board = state.lowered.tables, state.lowered.new_board(episode.seed)
    header, scale = board.header, state.hot or math.sqrt(episode.hot * episode.cold)
    header["fault_price"], header["cap"] = FAULT_PRICE * scale, episode.cap
    header["cap_step"], header["cap_price"] = CAP_STEP * scale, CAP_PRICE
    if episode.tightens:
        header["cap_step"] = TIGHTENING_CAP_STEP * scale
    load_plan(tables, board, archive, episode.plan)
    result = EpisodeResult(archive, board.team_of)
    burst = max(1, min(int(BURST / state.lowered.effort), episode.moves // LEAST_STEPS))
    seconds = None if episode.seconds is None else max(1e-9, min(episode.seconds, watch.seconds_left))
    while not watch.is_over:
        progress = (time.perf_counter() - started) / seconds if seconds else result.moves / episode.moves
        if progress >= 1 or _is_done(episode, archive):
            break
        if episode.tightens:
            header["cap"] = min(episode.cap, archive.points["worst"].min() - LEAST_GAIN)
        if np.isinf(archive.points["load"].min()):
            header["fault_price"] = FAULT_PRICE * scale * FAULT_PRICE_GROWTH ** max(0.0, 2 * progress - 1)
        temperature = _temperature(episode, progress)
        header["uphill"] = 0
        anneal(
            tables,
            board,
            archive,
            burst,
            temperature,
            TIGHTENING_PRESSURE_GROWTH if episode.tightens else PRESSURE_GROWTH,
        )
        result.moves += burst
        result.trace.append((temperature, float(header["load"][0]), float(header["uphill"][0]) / burst))
    result.seconds = time.perf_counter() - started
    return result


def _temperature(episode: Episode, progress: float) -> float:
    cooling = progress / (1 - QUENCH_SHARE)
    if cooling <= 1:
        return float(episode.hot * (episode.cold / episode.hot) ** cooling)
    return float(episode.cold * QUENCH ** (1 - (1 - progress) / QUENCH_SHARE))


def _is_done(episode: Episode, archive: Archive) -> bool:
    """Whether the episode has nothing more to gain.

    An episode with no cap has nothing to gain once it meets the bound. The first must finish its measuring.
    """
    state = episode.state
    least = float(np.min(archive.points["load"]))
    return least <= LEAST_GAIN or (episode.cap == NO_CAP and state.hot > 0 and least <= state.bound + LEAST_GAIN)
