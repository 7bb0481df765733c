"""How much a team would miss one term by, after the move in hand.

The team's sums and planes are still those from before the move. For the kinds that read a team's members, the move's
students must already be seated. `side` is the column of `board.pairs` that leaves, and `count` the number of pairs.
"""

from typing import Any

from optimizer.groups.kernels import kinds
from optimizer.groups.kernels.intrinsics import count_bits, no_unrolling
from optimizer.groups.kernels.layout import COMING, GOING, Board, Tables
from optimizer.kernels.compiling import inlined

# Keeping only these bits of an index shows the compiler that it is not negative, which spares a check.
UNSIGNED = 0xFFFFFFFF
# Above any place in a range.
BEYOND_RANGE = 1 << 60


@inlined
def amounts_missed(
    tables: Tables, board: Board, term: Any, teams: tuple[int, int], sizes: tuple[int, int], count: int
) -> tuple[float, float]:
    """The miss times the size, for both teams of the move. `sizes` are theirs after it."""
    kind, (first, second), (size, other_size) = term.kind, teams, sizes
    if kind <= kinds.BALANCE:
        total, other_total = _sums_after(tables, board, term.column + 0, first, second, count)
        if kind == kinds.LOOKUP:
            start, keys = term.offset, term.count
            return tables.lookups[start + size * keys + total], tables.lookups[start + other_size * keys + other_total]
        if kind == kinds.ALONE:
            return float(size * (total == 1)), float(other_size * (other_total == 1))
        if kind == kinds.COUNT:
            return _outside_range(term, total, size), _outside_range(term, other_total, other_size)
        scores, other_scores = _sums_after(tables, board, term.column + 1, first, second, count)
        return size * _off_mean(term, scores, total), other_size * _off_mean(term, other_scores, other_total)
    if kind == kinds.MEET:
        absences = _absences(tables, board, term, first, GOING, count)
        return absences * term.limit, _absences(tables, board, term, second, COMING, count) * term.limit
    return _from_members(tables, board, term, first, size), _from_members(tables, board, term, second, other_size)


@inlined
def _outside_range(term: Any, matches: int, size: int) -> float:
    return max(max(0, term.count - matches) * size / max(1, term.count), matches - term.limit)


@inlined
def _off_mean(term: Any, scores: int, known: int) -> float:
    return min(1.0, max(0.0, abs(scores) / (max(1, known) * kinds.SCORE_UNITS) - term.limit))


@inlined
def _sums_after(tables: Tables, board: Board, column: int, first: int, second: int, count: int) -> tuple[int, int]:
    codes, pairs = tables.codes, board.pairs
    gain = codes[pairs[0, 1], column] - codes[pairs[0, 0], column]
    for pair in range(1, count):
        no_unrolling()
        gain += codes[pairs[pair, 1], column] - codes[pairs[pair, 0], column]
    return board.sums[first, column] + gain, board.sums[second, column] - gain


@inlined
def shift_planes(tables: Tables, board: Board, term: Any, team: int, leaving: int, joining: int) -> None:
    """Update the team's sets of slots by their number of absences, for one member replaced."""
    planes, depth = board.planes, board.members.shape[1] + 3
    for word in range(term.width):
        no_unrolling()
        before, after = tables.codes[leaving, term.column + word], tables.codes[joining, term.column + word]
        # The slots that lose an absence, and those that gain none.
        gained, kept = before & ~after, before | ~after
        start = term.offset + word * depth
        below = 0
        for level in range(start + 1, start + 2 + board.teams[team].most):
            no_unrolling()
            here = planes[team, level]
            planes[team, level] = below | (here & kept) | (planes[team, level + 1] & gained)
            below = here


@inlined
def _absences(tables: Tables, board: Board, term: Any, team: int, side: int, count: int) -> int:
    """The absences from the team's best slots. Each level adds one for every wanted slot that it cannot supply."""
    planes, pairs, depth = board.planes, board.pairs, board.members.shape[1] + 3
    for pair in range(1, count):
        no_unrolling()
        shift_planes(tables, board, term, team, pairs[pair, side], pairs[pair, 1 - side])
    leaving, joining = pairs[0, side], pairs[0, 1 - side]
    absences, level = 0, term.offset + 1
    while True:
        lacking = term.count + 0
        for word in range(term.width):
            no_unrolling()
            before, after = tables.codes[leaving, term.column + word], tables.codes[joining, term.column + word]
            at = level + word * depth
            same, better = planes[team, at] & (before | ~after), planes[team, at + 1] & before & ~after
            lacking -= count_bits(planes[team, at - 1] | same | better)
        if lacking <= 0:
            break
        absences += lacking
        level += 1
    for pair in range(1, count):
        no_unrolling()
        shift_planes(tables, board, term, team, pairs[count - pair, 1 - side], pairs[count - pair, side])
    return absences


@inlined
def _missed_by_names(tables: Tables, board: Board, term: Any, team: int, size: int) -> int:
    names, team_of = tables.names, board.team_of
    naming = total = 0
    for seat in range(size):
        no_unrolling()
        member = board.members[team, seat]
        at, stop = tables.codes[member, term.column + 1], tables.codes[member, term.column + 2]
        found = False
        while True:
            for step in range(kinds.NAMES_AT_ONCE):
                found |= team_of[names[(at & UNSIGNED) + step]] == team
            at += kinds.NAMES_AT_ONCE
            if at >= stop:
                break
        naming += tables.codes[member, term.column]
        total += found
    return total if term.kind == kinds.AVOID else naming - total


@inlined
def _from_members(tables: Tables, board: Board, term: Any, team: int, size: int) -> float:
    codes, members, tallies, column = tables.codes, board.members, board.tallies, term.column
    if term.kind <= kinds.AVOID:
        return float(_missed_by_names(tables, board, term, team, size))
    if term.kind == kinds.RANGE:
        lowest, highest = BEYOND_RANGE, 0
        for seat in range(size):
            no_unrolling()
            value = codes[members[team, seat], column]
            lowest, highest = min(lowest, value if value else BEYOND_RANGE), max(highest, value)
        return size * max(0.0, (highest - lowest) / kinds.RANGE_UNITS - term.limit)
    if term.kind == kinds.GRID:
        place, cells = tables.places[team, term.offset], 0
        for seat in range(size):
            no_unrolling()
            cells += tables.grid[codes[members[team, seat], column] + place]
        return cells * term.limit
    known = commonest = over = filled = 0
    for seat in range(size):
        no_unrolling()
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
        no_unrolling()
        tallies[codes[members[team, seat], column]] = 0
    if term.kind == kinds.COMMONEST:
        return float(known - commonest)
    return max(float(over), tables.lookups[term.offset + size] - filled)
