"""Keeps the plans that no other beats."""

import math

from optimizer.arrays import Array
from optimizer.competition.kernels.layout import Archive, Board
from optimizer.competition.kernels.scoring import store
from optimizer.kernels.compiling import inlined, kernel, routine

# Objectives this close are equal: the same teams in another order differ by rounding.
TIE = 1e-11


@inlined
def _shift(points: Array, start: int, stop: int) -> None:
    """Moves the point at `start` to `stop`, and those between by one place."""
    step = 1 if stop > start else -1
    for index in range(start, stop, step):
        one, other = points[index], points[index + step]
        one.utility, other.utility = other.utility, one.utility
        one.spread, other.spread = other.spread, one.spread
        one.lowest, other.lowest = other.lowest, one.lowest
        one.row, other.row = other.row, one.row


@routine
def _admit(archive: Archive, utility: float, spread: float, lowest: float) -> int:
    """The row for a plan with these objectives, or -1 if it is not wanted.

    One row is always spare. When that is taken too, the inner point that adds the least hypervolume goes.
    """
    counts, points = archive.counts[0], archive.points
    place, beyond = 0, counts.size
    while place < beyond:
        middle = (place + beyond) // 2
        if points[middle].spread > spread + TIE:
            place = middle + 1
        else:
            beyond = middle
    if place < counts.size and points[place].utility >= utility - TIE:
        return -1
    if place < counts.size and points[place].spread >= spread - TIE:
        place += 1
    while place > 0 and points[place - 1].utility <= utility + TIE:
        place -= 1
        counts.size -= 1
        _shift(points, place, counts.size)
    point = points[counts.size]
    point.utility, point.spread, point.lowest = utility, spread, lowest
    row = point.row
    _shift(points, counts.size, place)
    if counts.size + 1 < len(points):
        counts.size += 1
        return row
    least, victim = math.inf, place
    for index in range(1, counts.size):
        point = points[index]
        area = (point.utility - points[index + 1].utility) * (points[index - 1].spread - point.spread)
        if area < least:
            least, victim = area, index
    _shift(points, victim, counts.size)
    counts.dropped += 1
    return -1 if victim == place else row


@kernel
def offer(archive: Archive, board: Board) -> None:
    """Offers the board's plan, whose totals must be exact."""
    header = board.header[0]
    row = _admit(archive, header.utility, header.highest - header.lowest, header.lowest)
    if row >= 0:
        store(board, archive.plans[row])


@kernel
def merge(archive: Archive, other: Archive) -> None:
    """Offers the archive every plan of another."""
    for index in range(other.counts[0].size):
        point = other.points[index]
        row = _admit(archive, point.utility, point.spread, point.lowest)
        if row >= 0:
            for seat in range(archive.plans.shape[1]):
                archive.plans[row, seat] = other.plans[point.row, seat]
