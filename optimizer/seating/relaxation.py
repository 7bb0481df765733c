"""A lower bound, and what each seat would add to it, from the linear relaxation."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from optimizer.arrays import Floats, Ints, Mask, smallest
from optimizer.highs import Status
from optimizer.search import Search
from optimizer.seating.model import Seating
from optimizer.seating.programs import Program

# Rows may be missed at this price, so that the relaxation always has a solution and so always has duals.
PENALTY = 1e4
NEW_COLUMNS = 12


@dataclass(frozen=True)
class Relaxation:
    """A Lagrangian bound. It is worked out here from the duals, so it holds even if HiGHS's are inexact."""

    duals: Floats  # (rows,)
    rents: Floats  # (people,): what the groups' rivalry for a person is worth
    prices: Floats  # (groups, people): cost and rent, less the worth of the person's features
    floors: Floats  # (groups,): the least sum of prices
    losses: Floats  # (groups, people): an answer with this pair costs at least `bound` + its loss
    shares: Floats  # (groups, people): the fractional solution
    bound: float


def relax(
    seating: Seating, search: Search, start: Ints | None = None, extend: Callable[[Program], None] | None = None
) -> Relaxation:
    """Generate columns until none would help, so that few people reach HiGHS. Stopping early weakens the bound."""
    rows, groups = seating.applies.shape
    fresh = _cheapest_pairs(seating.cost, seating.counts)
    if start is not None:
        fresh[seating.groups, start] = True
    with Program(seating, search) as program:
        program.add_fillers(np.arange(rows + groups), np.full(rows + groups, PENALTY))
        if extend is not None:
            extend(program)
        latest = None
        while not search.should_stop():
            program.offer(fresh)
            if program.run() != Status.kOptimal:
                break
            every_dual = np.append(program.highs.getSolution().row_dual, 0.0)
            duals = np.maximum(every_dual[:rows], 0.0)
            rents = np.maximum(-every_dual[program.row_of], 0.0)
            prices = seating.cost + rents - (seating.applies.T * duals) @ seating.features
            latest = duals, rents, prices, program.shares()
            helpful = (prices < every_dual[rows : rows + groups, None] - 1e-7) & (program.column_of < 0)
            if not helpful.any():
                break
            fresh = _cheapest_pairs(np.where(helpful, prices, np.inf), seating.counts)
            search.report(0.0)
    if latest is None:
        latest = np.zeros(rows), np.zeros(seating.cost.shape[1]), seating.cost, np.zeros(seating.cost.shape)
    return _summarise(seating, *latest)


def _cheapest_pairs(prices: Floats, counts: Ints) -> Mask:
    pairs = np.zeros(prices.shape, dtype=bool)
    for group, count in enumerate(counts):
        pairs[group, smallest(prices[group], 2 * count + NEW_COLUMNS)] = True
    return pairs & np.isfinite(prices)


def _summarise(seating: Seating, duals: Floats, rents: Floats, prices: Floats, shares: Floats) -> Relaxation:
    best = [row[smallest(row, count)] for row, count in zip(prices, seating.counts, strict=True)]
    floors = np.array([chosen.sum() for chosen in best])
    losses = np.maximum(prices - np.array([chosen.max() for chosen in best])[:, None], 0.0)
    bound = float(floors.sum() + duals @ seating.needs - rents.sum())
    return Relaxation(duals, rents, prices, floors, losses, shares, bound)
