"""Simulated annealing at one temperature, on total utility less a penalty for seats outside a window."""

import numpy as np

from optimizer.competition.kernels.archiving import offer
from optimizer.competition.kernels.estimates import estimate_gain
from optimizer.competition.kernels.layout import Archive, Board, Indexes, Rules
from optimizer.competition.kernels.moves import (
    exchange_if_valid,
    is_pointless,
    moves_a_group,
    pick_source,
    set_move,
    widen,
)
from optimizer.competition.kernels.scoring import exchange, rescore, total_up
from optimizer.kernels.compiling import inlined, kernel
from optimizer.kernels.randomness import random_bits

# Quantiles of the exponential distribution: how many temperatures of loss a move is allowed.
ALLOWANCES = -np.log((np.arange(1024) + 0.5) / 1024)

# Odds, out of 256, that a move is aimed at a seat outside the window, that it draws a student who has a seat
# already, that such a student gives that seat up, and that it is widened with and without a group in it.
STRAY_ODDS = 40
SEATED_ODDS = 100
SWAP_ODDS = 80
GROUP_ODDS = 64
WIDE_ODDS = 4
# With more seats a move costs mostly cache misses, so four moves in a row share one seat.
CACHED_SEATS = 2_000


@inlined
def _scaled(luck: int, count: int) -> int:
    """A number below `count`, from the top 24 of 63 random bits."""
    return ((luck >> 39) * count) >> 24


@inlined
def _list_strays(board: Board, strays: Indexes) -> int:
    """Lists the seats outside the window whose teams can change."""
    head, count = board.head[0], 0
    for index in range(len(board.seats)):
        seat = board.seats[index]
        if seat.utility < head.low or seat.utility > head.high:
            strays[count] = index
            count += board.teams[seat.team].free < board.teams[seat.team].stop
    return count


@inlined
def _pick_seat(board: Board, rules: Rules, strays: Indexes, stray_count: int, luck: int) -> int:
    if stray_count == 0 or luck & 255 >= STRAY_ODDS:
        return rules.free_seats[_scaled(luck, len(rules.free_seats))]
    index = strays[_scaled(luck, stray_count)]
    team = board.teams[board.seats[index].team]
    if index < team.free or luck & 1:
        return team.free + ((((luck >> 27) & 4095) * (team.stop - team.free)) >> 12)
    return index


@inlined
def _pick_student(board: Board, rules: Rules, index: int, luck: int) -> int:
    if (luck >> 10) & 255 < SEATED_ODDS:
        return board.seats[rules.free_seats[_scaled(luck, len(rules.free_seats))]].student + 0
    competition = rules.competitions[board.seats[index].competition]
    size = competition.pool_stop - competition.pool_start
    if size == len(board.students):
        return _scaled(luck, size)
    return rules.pools[competition.pool_start + _scaled(luck, size)]


@kernel
def anneal(board: Board, rules: Rules, archive: Archive, strays: Indexes, moves: int, temperature: float) -> float:
    """Tries `moves` moves, offering plans to the archive. Returns the mean size of the gains and losses taken.

    The board needs a free seat. `strays` is scratch, with a place for each seat.
    """
    head = board.head[0]
    has_ties = len(rules.group_members) + len(rules.quotas) > 0
    # Surveying every seat this rarely keeps the cost of a move the same at any size.
    interval = 16 + len(board.seats) // 2
    due, changed, stray_count, taken, motion = 0, True, 0, 0, 0.0
    index = rules.free_seats[0]
    for step in range(moves + 1):
        if changed and (step >= due or step == moves):
            total_up(board)
            offer(archive, board)
            stray_count = _list_strays(board, strays)
            due, changed = step + interval, False
        if step == moves:
            break
        luck, more_luck = random_bits(head), random_bits(head)
        if step & 3 == 0 or len(board.seats) <= CACHED_SEATS:
            index = _pick_seat(board, rules, strays, stray_count, luck)
        student = _pick_student(board, rules, index, more_luck)
        source = pick_source(board, index, student, (more_luck & 510) | ((more_luck >> 20) & 255 < SWAP_ODDS))
        if is_pointless(board, index, source):
            continue
        least_gain = -temperature * ALLOWANCES[(luck >> 16) & 1023]
        in_group = has_ties and moves_a_group(board, rules, index, student)
        if has_ties and (luck >> 8) & 255 < (GROUP_ODDS if in_group else WIDE_ODDS):
            if not widen(board, rules, index, student, source):
                continue
        elif not in_group and estimate_gain(board, index, student, source) > least_gain:
            set_move(board, index, student, source)
        else:
            continue
        if not exchange_if_valid(board, rules):
            continue
        gain = rescore(board)
        if gain > least_gain:
            changed, taken, motion = True, taken + 1, motion + abs(gain)
        else:
            exchange(board)
            rescore(board)
    total_up(board)
    return motion / max(1, taken)
