"""The proven best answer to a seating."""

import numpy as np

from optimizer.arrays import Ints, smallest
from optimizer.highs import PRECISION
from optimizer.search import Search
from optimizer.seating.model import Seating
from optimizer.seating.programs import Answer, IntegerProgram
from optimizer.seating.pruning import undominated_pairs
from optimizer.seating.relaxation import relax

# How many pairs the first core has, besides two for each seat, and how much each next one grows.
FIRST_CORE = 30
CORE_GROWTH = 4


def best_seating(
    seating: Seating, search: Search, start: Ints | None = None, tolerance: float = PRECISION, nodes: int | None = None
) -> Answer:
    """Solve over a core of the most promising pairs, and widen it until no pair outside could do better.

    Costs should be of the order of 1. With `nodes`, settle for what the first core and that many nodes give.
    """
    relaxation = relax(seating, search, start)
    allowed = np.isfinite(seating.cost)
    ceiling = float(np.where(allowed, seating.cost, -np.inf).max(axis=1) @ seating.counts) + 1.0
    best, cost = start, ceiling if start is None else seating.total(start)
    bound, work, width = relaxation.bound, 0, FIRST_CORE + 2 * len(seating.groups)
    while cost - bound > tolerance and not search.should_stop():
        useful = relaxation.losses <= cost - relaxation.bound
        core = relaxation.shares > 1e-6
        core.flat[smallest(relaxation.losses.ravel(), width)] = True
        core &= useful
        outside = relaxation.bound + relaxation.losses[useful & ~core].min(initial=np.inf)
        core = undominated_pairs(seating, core, search)
        if best is not None:
            core[seating.groups, best] = True
        with IntegerProgram(seating, search, core) as program:
            answer = program.solve(best, tolerance, nodes)
        work += answer.work
        if answer.people is not None and seating.total(answer.people) < cost:
            best, cost = answer.people, seating.total(answer.people)
        bound = max(bound, min(answer.bound, outside))
        if outside == np.inf or (nodes is not None and best is not None):
            break
        width *= CORE_GROWTH
    if best is None:
        return Answer(None, np.inf if bound >= ceiling - tolerance else bound, work)
    return Answer(best, min(bound, cost), work)
