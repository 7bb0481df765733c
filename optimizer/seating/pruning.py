"""Drops people whom no best answer needs."""

import numpy as np

from optimizer.arrays import Floats, Mask
from optimizer.search import Search
from optimizer.seating.model import Seating

BLOCK = 256
MAX_RIVALS = 6_000


def undominated_pairs(seating: Seating, pairs: Mask, search: Search) -> Mask:
    """Keep a (group, person) unless so many others are as good in cost and in every row that one must be free.

    Those others may sit in any group that shares people with this one, so all such seats are counted.
    """
    kept = np.zeros_like(pairs)
    for group, offered in enumerate(pairs):
        people = np.flatnonzero(offered)
        seats = int(seating.counts[pairs[:, people].any(axis=1)].sum())
        merits = np.vstack([-seating.cost[group, people], seating.features[seating.applies[:, group]][:, people]])
        kept[group, people[_beaten_by_fewer(merits, seats, search)]] = True
    return kept


def _beaten_by_fewer(merits: Floats, limit: int, search: Search) -> Mask:
    """Marks the people whom fewer than `limit` others equal or beat in all of `merits`, which is (merits, people).

    Only those earlier in one fixed order count as rivals, so equals never drop each other.
    """
    count = merits.shape[1]
    kept = np.ones(count, dtype=bool)
    if count <= limit:
        return kept
    ranks = np.array([np.unique(merit, return_inverse=True)[1] for merit in merits], dtype=np.min_scalar_type(count))
    order = np.argsort(-ranks.sum(axis=0, dtype=np.int64), kind="stable")
    rivals = order[:0]
    for first in range(0, count, BLOCK):
        if search.should_stop():
            break
        block = order[first : first + BLOCK]
        others = np.concatenate([rivals, block])
        beaten = np.ones((len(block), len(others)), dtype=bool)
        beaten[:, len(rivals) :] = np.tri(len(block), k=-1, dtype=bool)
        for rank in ranks:
            beaten &= rank[others] >= rank[block, None]
        kept[block] = beaten.sum(axis=1, dtype=np.uint16) < limit
        rivals = np.concatenate([rivals, block[kept[block]]])[:MAX_RIVALS]
    return kept
