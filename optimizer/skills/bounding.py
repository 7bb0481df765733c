"""Bounds on the squared distance, which is convex in each team's depth and breadth."""

from dataclasses import replace

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.highs import MAGNIFY
from optimizer.search import Search
from optimizer.seating.programs import IntegerProgram, Program
from optimizer.seating.relaxation import Relaxation, relax
from optimizer.skills.incumbent import Incumbent
from optimizer.skills.table import ASPECTS, Table

# Gaps run from 0 to 1. Knots are closer near 0, where a given error is a larger share of the square.
KNOTS = np.linspace(0, 1, 49) ** 2
NEARBY = np.array([-0.08, -0.04, -0.02, -0.01, 0.0, 0.01, 0.02, 0.04, 0.08])


def relax_table(table: Table, start: Ints, search: Search) -> Relaxation:
    """The relaxation, with `floors` that bound each team's cost plus its members' rents."""

    def add_squares(program: Program) -> None:
        rows, slopes = table.aspect_rows(), np.outer(table.weights, KNOTS[1:] + KNOTS[:-1])
        program.add_fillers(np.repeat(rows, len(KNOTS) - 1), slopes.ravel(), np.tile(np.diff(KNOTS), len(rows)))

    relaxation = relax(table.seating(), search, start, add_squares)
    duals = relaxation.duals.reshape(table.needs.shape)
    slopes = duals[:, :ASPECTS]
    # The gap in [0, 1] at which weight·gap² − slope·gap is least.
    gaps = np.minimum(slopes, 2 * table.weights) / np.where(table.weights > 0, 2 * table.weights, 1.0)
    gaps[table.weights == 0] = 1.0
    floors = (
        relaxation.floors + (duals * table.needs).sum(axis=1) + (gaps * (table.weights * gaps - slopes)).sum(axis=1)
    )
    return replace(relaxation, floors=floors, bound=float(floors.sum() - relaxation.rents.sum()))


def close_by_tangents(incumbent: Incumbent, relaxation: Relaxation, search: Search) -> None:
    """Outer approximation: HiGHS minimises tangents to the squares, and each answer adds the tangents at itself."""
    table, seating = incumbent.table, incumbent.table.seating()
    pairs = relaxation.losses <= incumbent.cost - relaxation.bound
    if incumbent.people is not None:
        pairs[table.groups, incumbent.people] = True
    rows = table.aspect_rows()
    minimums = ~np.isin(np.arange(len(seating.needs)), rows)
    with IntegerProgram(seating, search, pairs, minimums) as program:
        gaps = program.add_fillers(rows, np.zeros(len(rows)), 2.0)
        squares = program.highs.getNumCol() + np.arange(len(rows))
        for weight in table.weights.ravel():
            program.highs.addCol(weight, 0.0, np.inf, 0, np.empty(0, np.int32), np.empty(0))
        relaxed = (table.needs - np.einsum("trp,tp->tr", table.profile, relaxation.shares))[:, :ASPECTS].ravel()
        for points in [*(np.full(len(rows), knot) for knot in KNOTS[8::8]), *(relaxed + NEARBY[:, None])]:
            _add_tangents(program, gaps, squares, points)
        latest, seen = incumbent.people, set()
        while not incumbent.is_proven and not search.should_stop():
            if latest is not None:
                points = table.shortfalls(latest[None])[0, :, :ASPECTS].ravel()
                if points.tobytes() in seen:
                    return
                seen.add(points.tobytes())
                _add_tangents(program, gaps, squares, points)
            answer = program.solve(incumbent.people)
            if answer.people is not None:
                incumbent.offer(answer.people)
            incumbent.raise_bound(answer.bound)
            if answer.people is None:
                return
            latest = answer.people


def _add_tangents(program: Program, gaps: Ints, squares: Ints, points: Floats) -> None:
    """square ≥ 2·point·gap − point², magnified."""
    count, points = len(points), np.maximum(points, 0.0)
    columns = np.column_stack([gaps, squares]).ravel().astype(np.int32)
    values = np.column_stack([-2 * MAGNIFY * points, np.ones(count)]).ravel()
    starts = np.arange(0, 2 * count, 2, dtype=np.int32)
    program.highs.addRows(count, -MAGNIFY * points**2, np.full(count, np.inf), 2 * count, starts, columns, values)
