"""Finds which minimum to blame when they cannot all hold."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from optimizer.arrays import Ints
from optimizer.highs import PRECISION
from optimizer.search import Search
from optimizer.seating.linear import best_seating
from optimizer.seating.model import Seating
from optimizer.seating.stages import stage

EXPLAINING_SECONDS = 10.0


@dataclass(frozen=True)
class Conflict:
    """Minimums that cannot all hold.

    While the rows in `held` hold, `people` take `row` as high as it can go, and that is too low.
    """

    row: int
    held: list[int]
    people: Ints


def find_conflict(seating: Seating, trials: Iterable[tuple[int, list[int]]], search: Search) -> Conflict | None:
    """The first (row, rows held) that is proven out of reach. None if there is none, or no time to tell."""
    search = stage(search, EXPLAINING_SECONDS)
    for row, held in trials:
        if search.should_stop():
            break
        trial = seating.with_rows(held).with_gains(np.outer(seating.applies[row], seating.features[row]))
        answer = best_seating(trial, search)
        if answer.people is None or trial.total(answer.people) - answer.bound > PRECISION:
            continue
        if -trial.total(answer.people) < seating.needs[row]:
            return Conflict(row, held, answer.people)
    return None
