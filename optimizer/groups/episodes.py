"""One spell of annealing on one part, from hot to cold."""

import math
import time
from dataclasses import dataclass, field

import numpy as np

from optimizer.groups.kernels.annealing import anneal
from optimizer.groups.kernels.layout import Archive, Array
from optimizer.groups.kernels.scoring import load_plan
from optimizer.groups.regions import Region
from optimizer.groups.tables import NO_CAP
from optimizer.watch import Watch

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
DESPERATION = 1_000.0
# The factor by which the pressure on a team changes at each review.
SQUEEZE = 1.05
# An episode that tightens its cap cares more for the worst team than for the load.
PUSHING_STEP = 1.5
PUSHING_SQUEEZE = 1.2
# A plan must be at least this much fairer to count as fairer.
LEAST_GAIN = 1e-7

# A part is melted where its load is this far from the best towards random plans', and frozen where this share of
# moves goes uphill.
MELTED = 0.2
FROZEN = 5e-5
LEAST_COOLING = 5.0


@dataclass(frozen=True)
class Episode:
    """Teams pay for a shortfall over `cap`. With `tightens`, the cap stays just below the least worst so far.

    With `seconds`, the episode lasts that long, however many moves it makes.
    """

    region: Region
    plan: Array
    moves: int
    hot: float
    cold: float
    seed: int
    cap: float = NO_CAP
    tightens: bool = False
    seconds: float | None = None


@dataclass
class Record:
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


def play(episode: Episode, archive: Archive, watch: Watch) -> Record:
    """Runs on any thread. `archive` is the episode's own copy of the region's."""
    region, started = episode.region, time.perf_counter()
    tables, board = region.lowered.tables, region.lowered.new_board(episode.seed)
    head, scale = board.head, region.hot or math.sqrt(episode.hot * episode.cold)
    head["fault_price"], head["cap"] = FAULT_PRICE * scale, episode.cap
    head["cap_step"], head["cap_price"] = CAP_STEP * scale, CAP_PRICE
    if episode.tightens:
        head["cap_step"] = PUSHING_STEP * scale
    load_plan(tables, board, archive, episode.plan)
    record = Record(archive, board.team_of)
    burst = max(1, min(int(BURST / region.lowered.effort), episode.moves // LEAST_STEPS))
    seconds = None if episode.seconds is None else max(1e-9, min(episode.seconds, watch.seconds_left))
    while not watch.is_over:
        progress = (time.perf_counter() - started) / seconds if seconds else record.moves / episode.moves
        if progress >= 1 or _is_done(episode, archive):
            break
        if episode.tightens:
            head["cap"] = min(episode.cap, archive.points["worst"].min() - LEAST_GAIN)
        if np.isinf(archive.points["load"].min()):
            head["fault_price"] = FAULT_PRICE * scale * DESPERATION ** max(0.0, 2 * progress - 1)
        temperature = _temperature(episode, progress)
        head["uphill"] = 0
        anneal(tables, board, archive, burst, temperature, PUSHING_SQUEEZE if episode.tightens else SQUEEZE)
        record.moves += burst
        record.trace.append((temperature, float(head["load"][0]), float(head["uphill"][0]) / burst))
    record.seconds = time.perf_counter() - started
    return record


def _temperature(episode: Episode, progress: float) -> float:
    cooling = progress / (1 - QUENCH_SHARE)
    if cooling <= 1:
        return float(episode.hot * (episode.cold / episode.hot) ** cooling)
    return float(episode.cold * QUENCH ** (1 - (1 - progress) / QUENCH_SHARE))


def _is_done(episode: Episode, archive: Archive) -> bool:
    """An episode with no cap has nothing to gain once it meets the bound. The first must finish its measuring."""
    region = episode.region
    least = float(np.min(archive.points["load"]))
    return least <= LEAST_GAIN or (episode.cap == NO_CAP and region.hot > 0 and least <= region.bound + LEAST_GAIN)
