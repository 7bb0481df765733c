"""Visits every valid plan, seat by seat, depth first. It can stop and resume."""

from typing import Annotated, Any

from optimizer.arrays import Array
from optimizer.competition.kernels.archiving import offer
from optimizer.competition.kernels.faults import excess_faults, student_faults, team_faults
from optimizer.competition.kernels.layout import LEVEL, Archive, Board, Indexes, Rules
from optimizer.competition.kernels.scoring import leave_seat, score_all, seat_in, take_seat
from optimizer.kernels.compiling import inlined, kernel


@inlined
def _enter(board: Board, rules: Rules, levels: Array, depth: int) -> None:
    """Sets the stretch of the pool that this level tries, leaving enough students above it for the seats to come."""
    level = levels[depth]
    competition = board.seats[level.seat].competition
    level.cursor = levels[level.above].cursor if level.above >= 0 else rules.competitions[competition].pool_start - 1
    level.last, missing = rules.competitions[competition].pool_stop, level.needed
    while missing > 0 and level.last > level.cursor + 1:
        level.last -= 1
        missing -= seat_in(board, rules.pools[level.last], competition) < 0
    if missing > 0:
        level.last = level.cursor


@kernel
def enumerate_plans(
    board: Board,
    rules: Rules,
    archive: Archive,
    levels: Annotated[Any, LEVEL, 1],
    demanding: Indexes,
    depth: int,
    work: int,
) -> tuple[int, int]:
    """Does about `work` seats' worth of scoring. Returns the depth to resume at (-1 when done) and the plans seen.

    The board starts with only its pinned seats taken. `demanding` are the students who must have seats.
    """
    plans = 0
    while depth >= 0 and work > 0:
        level = levels[depth]
        seat = board.seats[level.seat]
        if seat.student >= 0:
            leave_seat(board, level.seat)
        elif not level.entered:
            level.entered = 1
            _enter(board, rules, levels, depth)
        work -= 1
        level.cursor += 1
        if level.cursor > level.last:
            level.entered = 0
            depth -= 1
            continue
        student = rules.pools[level.cursor]
        if seat_in(board, student, seat.competition) >= 0:
            continue
        take_seat(board, level.seat, student)
        owed = levels[depth - 1].owed if level.owed_at_start < 0 else level.owed_at_start
        level.owed = owed - rules.entries[student, seat.competition].required
        if level.owed > level.seats_after or excess_faults(board, rules, student):
            continue
        team = board.teams[seat.team]
        if level.seat == team.stop - 1 and team_faults(board, rules, team):
            continue
        if depth + 1 < len(levels):
            depth += 1
            continue
        faults = 0
        for position in range(len(demanding)):
            faults += student_faults(board, rules, demanding[position])
        work -= len(board.seats)
        plans += 1
        if faults == 0:
            score_all(board)
            offer(archive, board)
    return depth, plans
