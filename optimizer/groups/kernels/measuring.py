"""How much a team would miss one term by, after the move in hand.

The move's students are already seated, but the team's sums and planes are still those from before it. `side` is
the column of `board.pairs` that leaves the team, and `count` the number of pairs.
"""

from typing import Any

from numba import types
from numba.extending import intrinsic

from optimizer.groups.kernels import kinds
from optimizer.groups.kernels.layout import Board, Tables
from optimizer.kernels.compiling import inlined


@intrinsic
def _count_bits(_context: Any, _bits: Any) -> Any:
    return types.int64(types.int64), lambda _target, builder, _signature, values: builder.ctpop(values[0])


count_bits: Any = _count_bits


@inlined
def amount_missed(tables: Tables, board: Board, term: Any, team: int, size: int, side: int, count: int) -> float:
    """The team's miss times its size."""
    kind = term.kind
    if kind == kinds.MEET:
        return _absences(tables, board, term, team, side, count) / term.count
    if kind >= kinds.RANGE:
        return _from_members(tables, board, term, team, size)
    if kind == kinds.AVOID:
        return float(_with_someone_named(tables, board, term, team, size))
    total = _sum_after(tables, board, term.column, team, side, count)
    if kind == kinds.LOOKUP:
        return tables.lookups[term.offset + size * term.count + total]
    if kind == kinds.ALONE:
        return float(size * (total == 1))
    if kind == kinds.COUNT:
        return max(max(0, term.count - total) * size / max(1, term.count), total - term.limit)
    if kind == kinds.WISHES:
        return float(total - _with_someone_named(tables, board, term, team, size))
    scores = _sum_after(tables, board, term.column + 1, team, side, count)
    return size * min(1.0, max(0.0, abs(scores) / (max(1, total) * kinds.SCORE_UNITS) - term.limit))


@inlined
def _sum_after(tables: Tables, board: Board, column: int, team: int, side: int, count: int) -> int:
    codes, pairs = tables.codes, board.pairs
    total = board.sums[team, column] + codes[pairs[0, 1 - side], column] - codes[pairs[0, side], column]
    pair = 1
    while pair < count:
        total += codes[pairs[pair, 1 - side], column] - codes[pairs[pair, side], column]
        pair += 1
    return total


@inlined
def shift_planes(tables: Tables, board: Board, term: Any, team: int, leaving: int, joining: int) -> None:
    """Update the team's sets of slots by their number of absences, for one member replaced."""
    planes, depth = board.planes, board.members.shape[1] + 3
    for word in range(term.width):
        before, after = tables.codes[leaving, term.column + word], tables.codes[joining, term.column + word]
        gained, kept = before & ~after, before | ~after
        start = term.offset + word * depth
        below = 0
        for level in range(start + 1, start + 2 + board.teams[team].most):
            here = planes[team, level]
            planes[team, level] = below | (here & kept) | (planes[team, level + 1] & gained)
            below = here


@inlined
def _absences(tables: Tables, board: Board, term: Any, team: int, side: int, count: int) -> int:
    """In the team's best slots: each level of absences adds one for every wanted slot that it cannot supply."""
    planes, pairs, depth = board.planes, board.pairs, board.members.shape[1] + 3
    for pair in range(1, count):
        shift_planes(tables, board, term, team, pairs[pair, side], pairs[pair, 1 - side])
    leaving, joining = pairs[0, side], pairs[0, 1 - side]
    absences, level = 0, term.offset + 1
    while True:
        lacking = term.count + 0
        for word in range(term.width):
            before, after = tables.codes[leaving, term.column + word], tables.codes[joining, term.column + word]
            at = level + word * depth
            same, better = planes[team, at] & (before | ~after), planes[team, at + 1] & before & ~after
            lacking -= count_bits(planes[team, at - 1] | same | better)
        if lacking <= 0:
            break
        absences += lacking
        level += 1
    for pair in range(1, count):
        shift_planes(tables, board, term, team, pairs[count - pair, 1 - side], pairs[count - pair, side])
    return absences


@inlined
def _with_someone_named(tables: Tables, board: Board, term: Any, team: int, size: int) -> int:
    names, team_of = tables.names, board.team_of
    total = 0
    for seat in range(size):
        member = board.members[team, seat]
        at, stop = tables.codes[member, term.column + 1], tables.codes[member, term.column + 2]
        found = False
        while True:
            for step in range(kinds.NAMES_AT_ONCE):
                found |= team_of[names[(at & 0xFFFFFFFF) + step]] == team
            at += kinds.NAMES_AT_ONCE
            if at >= stop:
                break
        total += found
    return total


@inlined
def _from_members(tables: Tables, board: Board, term: Any, team: int, size: int) -> float:
    codes, members, tallies, column = tables.codes, board.members, board.tallies, term.column
    if term.kind == kinds.RANGE:
        lowest, highest = 1 << 60, 0
        for seat in range(size):
            value = codes[members[team, seat], column]
            lowest, highest = min(lowest, value if value else 1 << 60), max(highest, value)
        return size * max(0.0, (highest - lowest) / kinds.RANGE_UNITS - term.limit)
    if term.kind == kinds.GRID:
        place, cells = tables.places[team, term.offset], 0
        for seat in range(size):
            cells += tables.grid[codes[members[team, seat], column] + place]
        return cells * term.limit
    known = commonest = over = filled = 0
    for seat in range(size):
        member = members[team, seat]
        value = codes[member, column]
        if value:
            earlier = tallies[value] + 0
            tallies[value] = earlier + 1
            known, commonest = known + 1, max(commonest, earlier + 1)
            # For a mix, `count` is the class's size, so these compare with the fair count rounded up and down.
            fair = codes[member, column + term.width - 1] * size
            over += earlier * term.count >= fair
            filled += (earlier + 1) * term.count <= fair
    for seat in range(size):
        tallies[codes[members[team, seat], column]] = 0
    if term.kind == kinds.COMMONEST:
        return float(known - commonest)
    return max(float(over), tables.lookups[term.offset + size] - filled)
