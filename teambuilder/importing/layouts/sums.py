"""Tells by its figures alone that a column was worked out from others."""

from collections.abc import Sequence
from itertools import combinations, compress, pairwise
from typing import NamedTuple

import numpy as np

from teambuilder.importing.layouts.columns import HIGH_MARK, Column

# With this many different rows a coincidence is worth a question; with twice as many it is out of the question.
FEW_ROWS = 3
# Every choice of parts is tried among this many columns, and unbroken runs among any number.
ANY_OF = 10
# Marks that lie together are near their mean in any case, so some must differ by many times the rounding.
CLEAR_SPREAD = 16


class Parts(NamedTuple):
    """The columns that a total was worked out from."""

    parts: Sequence[Column]
    is_sure: bool
    is_weighted: bool = False


def are_places(cells: list[str]) -> bool:
    """True for places such as 1, 2, 2, 4: each is its position in the order, or is shared with the one above."""
    places = sorted(int(cell[:9]) for cell in cells if cell.isdecimal())
    if len(set(places)) < max(FEW_ROWS + 2, len(places) / 2) or places[0] != 1:
        return False
    return all(place in (above, position) for position, (above, place) in enumerate(pairwise(places), 2))


def find_parts(total: Column, others: list[Column]) -> Parts | None:
    """Those of the others whose sum, mean or weighted mean the total is, if any."""
    rows = [row for row, figure in enumerate(total.figures) if figure]
    if len(others) < 2 or len(seen := {total.figures[row] for row in rows}) < FEW_ROWS:
        return None
    rounding = 0.51 if all(figure.is_integer() for figure in total.numbers) else 0.051
    before = [other for other in others if other.index < total.index]
    after = others[len(before) :]
    runs = [others, *(run for cut in range(len(before)) for run in (before[cut:], before[:cut]))]
    runs += [after[: cut + 1] for cut in range(len(after))]
    # No part of a sum is larger than it, which rules out most columns at once.
    smaller = [c for c in others if all((c.figures[r] or 0) <= (total.figures[r] or 0) + rounding for r in rows)]
    near = sorted(smaller, key=lambda other: abs(other.index - total.index))[:ANY_OF]
    scattered = [parts for size in range(2, len(near) + 1) for parts in combinations(near, size)]
    for parts in [*(run for run in runs if len(run) > 1), *scattered]:
        is_run = isinstance(parts, list)
        if _sums_up(total, parts, rows, rounding, may_be_mean=is_run):
            is_sure = len(seen) >= (FEW_ROWS + 1 if is_run and parts[-1] in before else 2 * FEW_ROWS)
            return Parts(parts, is_sure) if is_sure or total.highest > HIGH_MARK else None
    return _weighted(total, (before if len(before) > 1 else after)[-ANY_OF:], rows, rounding)


def _sums_up(total: Column, parts: Sequence[Column], rows: list[int], rounding: float, *, may_be_mean: bool) -> bool:
    is_sum, is_mean, spreads, added = True, may_be_mean, set(), 0
    for row in rows:
        marks, figure = [mark for part in parts if (mark := part.figures[row]) is not None], total.figures[row] or 0
        is_sum &= abs(sum(marks) - figure) <= rounding
        is_mean &= any(abs(sum(marks) / count - figure) <= rounding for count in (len(marks) or 1, len(parts)))
        if not marks or not (is_sum or is_mean):
            return False
        spreads.add(max(marks) - min(marks))
        added += sum(marks) > max(marks)
    return added >= FEW_ROWS if is_sum else len(spreads) > FEW_ROWS and max(spreads) > CLEAR_SPREAD * rounding


def _weighted(total: Column, parts: list[Column], rows: list[int], rounding: float) -> Parts | None:
    """Each weight that is fitted uses up a row of evidence, and only a true total needs no weight below zero."""
    table = np.array([[column.figures[row] for column in (total, *parts)] for row in rows], dtype=float)
    table = np.unique(table[~np.isnan(table).any(axis=1)], axis=0)
    figures, marks = table[:, 0], table[:, 1:]
    spread = min(np.ptp(figures), np.ptp(marks, axis=1).max()) if len(table) > max(2, len(parts)) else 0
    # Columns that only rise in step fit each other with any weights.
    if spread < CLEAR_SPREAD * rounding or np.linalg.matrix_rank(marks - marks.mean(axis=0)) < 2:
        return None
    weights, spare = np.linalg.lstsq(marks, figures, rcond=None)[0], len(table) - len(parts)
    # With few rows to spare, only weights that a teacher would choose count: steps of 5% that make a whole.
    weights = weights if spare > FEW_ROWS else (weights * 20).round() / 20
    is_used, slack = weights.round(1) > 0, rounding * (1.5 if spare > FEW_ROWS else round(weights.sum(), 2) == 1)
    if is_used.sum() < 2 or weights.round(1).min() < 0 or np.abs(marks @ weights - figures).max() >= slack:
        return None
    return Parts(list(compress(parts, is_used)), spare >= 2 * FEW_ROWS, bool(np.ptp(weights[is_used]) > 0.05))
