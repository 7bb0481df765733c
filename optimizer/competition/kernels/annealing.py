"""Simulated annealing at one temperature, on total utility less a penalty for seats outside a window."""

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
from optimizer.kernels.randomness import BitField, exponential_quantiles, happens, pick_below, random_bits, read_field

# How a move's first draw is divided. It picks the seat, the loss allowed and whether to widen the move.
AIMS_OUTSIDE = BitField(0, 8)
AIMS_AT_TEAMMATE = BitField(0, 1)
WIDENS = BitField(8, 8)
WHICH_ALLOWANCE = BitField(16, 10)
WHICH_TEAMMATE = BitField(27, 12)
WHICH_SEAT = BitField(39, 24)
# Its second draw picks the student. `pick_source` reads bits 1 to 8 of it.
TAKES_SEATED = BitField(10, 8)
GIVES_UP_SEAT = BitField(20, 8)
WHICH_STUDENT = BitField(39, 24)

# How many temperatures of loss a move is allowed.
ALLOWANCES = exponential_quantiles(2**WHICH_ALLOWANCE.width)
# Odds, out of 256, that a move is aimed at a seat outside the window, that it draws a student who has a seat
# already, that such a student gives that seat up, and that it is widened with and without a group in it.
OUTSIDE_ODDS = 40
SEATED_ODDS = 100
SWAP_ODDS = 80
GROUP_ODDS = 64
WIDE_ODDS = 4
# With more seats a move costs mostly cache misses, so several moves in a row share one seat.
CACHED_SEATS = 2_000
MOVES_PER_CACHED_SEAT = 4


@inlined
def _list_outside(board: Board, outside: Indexes) -> int:
    """Lists the seats outside the window whose teams can change."""
    header, count = board.header[0], 0
    for index in range(len(board.seats)):
        seat = board.seats[index]
        if seat.utility < header.low or seat.utility > header.high:
            outside[count] = index
            count += board.teams[seat.team].free < board.teams[seat.team].stop
    return count


@inlined
def _pick_seat(board: Board, rules: Rules, outside: Indexes, outside_count: int, bits: int) -> int:
    """Any free seat; or, now and then, one outside the window or a teammate's of it."""
    if outside_count == 0 or not happens(bits, AIMS_OUTSIDE, OUTSIDE_ODDS):
        return rules.free_seats[pick_below(bits, WHICH_SEAT, len(rules.free_seats))]
    index = outside[pick_below(bits, WHICH_SEAT, outside_count)]
    team = board.teams[board.seats[index].team]
    is_pinned = index < team.free
    if is_pinned or read_field(bits, AIMS_AT_TEAMMATE):
        return team.free + pick_below(bits, WHICH_TEAMMATE, team.stop - team.free)
    return index


@inlined
def _pick_student(board: Board, rules: Rules, index: int, bits: int) -> int:
    if happens(bits, TAKES_SEATED, SEATED_ODDS):
        return board.seats[rules.free_seats[pick_below(bits, WHICH_STUDENT, len(rules.free_seats))]].student + 0
    competition = rules.competitions[board.seats[index].competition]
    size = competition.pool_stop - competition.pool_start
    if size == len(board.students):
        return pick_below(bits, WHICH_STUDENT, size)
    return rules.pools[competition.pool_start + pick_below(bits, WHICH_STUDENT, size)]


@kernel
def anneal(board: Board, rules: Rules, archive: Archive, outside: Indexes, moves: int, temperature: float) -> float:
    """Tries `moves` moves, offering plans to the archive. Returns the mean size of the gains and losses taken.

    The board needs a free seat. `outside` is scratch, with a place for each seat.
    """
    header = board.header[0]
    has_ties = len(rules.group_members) + len(rules.quotas) > 0
    # Surveying every seat this rarely keeps the cost of a move the same at any size.
    interval = 16 + len(board.seats) // 2
    due, changed, outside_count, taken, total_change = 0, True, 0, 0, 0.0
    index = rules.free_seats[0]
    for step in range(moves + 1):
        if changed and (step >= due or step == moves):
            total_up(board)
            offer(archive, board)
            outside_count = _list_outside(board, outside)
            due, changed = step + interval, False
        if step == moves:
            break
        seat_bits, student_bits = random_bits(header), random_bits(header)
        if step % MOVES_PER_CACHED_SEAT == 0 or len(board.seats) <= CACHED_SEATS:
            index = _pick_seat(board, rules, outside, outside_count, seat_bits)
        student = _pick_student(board, rules, index, student_bits)
        source = pick_source(board, index, student, happens(student_bits, GIVES_UP_SEAT, SWAP_ODDS), student_bits)
        if is_pointless(board, index, source):
            continue
        least_gain = -temperature * ALLOWANCES[read_field(seat_bits, WHICH_ALLOWANCE)]
        in_group = has_ties and moves_a_group(board, rules, index, student)
        if has_ties and happens(seat_bits, WIDENS, GROUP_ODDS if in_group else WIDE_ODDS):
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
            changed, taken, total_change = True, taken + 1, total_change + abs(gain)
        else:
            exchange(board)
            rescore(board)
    total_up(board)
    return total_change / max(1, taken)
