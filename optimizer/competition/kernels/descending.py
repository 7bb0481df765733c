"""Makes replacements and swaps that improve one objective and harm neither, until there is none."""

import math

from optimizer.competition.kernels.layout import Board, Rules, Sieve
from optimizer.competition.kernels.moves import exchange_if_valid, set_move
from optimizer.competition.kernels.scoring import (
    NO_BASE,
    energy_term,
    exchange,
    rescore,
    seat_in,
    social_factors,
    total_up,
)
from optimizer.competition.kernels.sifting import list_mover, list_vacancies, sift, utility_of
from optimizer.kernels.compiling import inlined, kernel, routine

# A change smaller than the first is rounding. The second is far larger, so that the descent must end.
ROUNDING = 1e-12
LEAST_GAIN = 1e-10
# After a move the sieve is only a guide. It is made exact again within this many seats.
STALE_SEATS = 128


@routine
def _list_ends(board: Board, sieve: Sieve) -> None:
    """The lowest seats and the highest, from the outside in: more than one move can touch, or all."""
    for side in range(2):
        sign, count = 1 - 2 * side, 0
        for index in range(len(board.seats)):
            value, place = sign * board.seats[index].utility, count
            while place > 0 and sign * board.seats[sieve.ends[side, place - 1]].utility > value:
                if place < sieve.ends.shape[1]:
                    sieve.ends[side, place] = sieve.ends[side, place - 1]
                place -= 1
            if place < sieve.ends.shape[1]:
                sieve.ends[side, place] = index
            count = min(count + 1, sieve.ends.shape[1])


@inlined
def _untouched_end(board: Board, sieve: Sieve, side: int, team: int, other: int, joiner: int, leaver: int) -> float:
    """The lowest utility (side 0) or the highest (side 1) among the seats that a move leaves alone."""
    for place in range(sieve.ends.shape[1]):
        seat = board.seats[sieve.ends[side, place]]
        if seat.team != team and seat.team != other and seat.student != joiner and seat.student != leaver:
            return seat.utility
    return -math.inf if side else math.inf


@inlined
def _worth(board: Board, sieve: Sieve, index: int, student: int, source: int) -> float:
    """The exact gain in utility plus the fall in spread, without making the move; 0 if either gets worse."""
    header, leaver = board.header[0], board.seats[index].student + 0
    team, other = board.seats[index].team + 0, board.seats[source].team + 0 if source >= 0 else -1
    cost = board.teams[team].cost - (board.teams[other].cost if source >= 0 else 0)
    lowest = _untouched_end(board, sieve, 0, team, other, student, leaver)
    highest = _untouched_end(board, sieve, 1, team, other, student, leaver)
    spread, gain = header.highest - header.lowest, 0.0
    for side in range(2):
        mover, taken, given_up = (leaver, source, index) if side else (student, index, source)
        person = board.students[mover]
        energy = energy_term(header, person.left + (cost if side else -cost))
        if taken >= 0:
            seat = board.seats[taken]
            sums = board.teams[seat.team]
            per_lead, per_coop = social_factors(
                header,
                sums.share,
                sums.leadership + (person.leadership - seat.leadership),
                sums.leadership_squares + (person.leadership * person.leadership - seat.leadership * seat.leadership),
                sums.cooperation + (person.cooperation - seat.cooperation),
                sums.cooperation_squares
                + (person.cooperation * person.cooperation - seat.cooperation * seat.cooperation),
            )
            exponent = header.offset + per_lead * person.leadership + per_coop * person.cooperation
            utility = utility_of(board.own[mover, seat.competition] + energy, exponent)
            gain += utility - seat.utility
            lowest, highest = min(lowest, utility), max(highest, utility)
            for place in range(sums.start, sums.stop):
                if highest - lowest > spread + ROUNDING:
                    return 0.0
                mate = board.seats[place]
                if place != taken:
                    exponent = header.offset + per_lead * mate.leadership + per_coop * mate.cooperation
                    utility = 0.0 if mate.log_base == NO_BASE else math.exp(exponent * mate.log_base)
                    gain += utility - mate.utility
                    lowest, highest = min(lowest, utility), max(highest, utility)
        place = person.first + 0
        while place >= 0:
            seat = board.seats[place]
            if place != given_up:
                utility = utility_of(seat.own + energy, seat.exponent)
                gain += utility - seat.utility
                lowest, highest = min(lowest, utility), max(highest, utility)
            place = seat.next + 0
    narrowing = spread - (highest - lowest)
    return gain + narrowing if min(gain, narrowing) >= -ROUNDING else 0.0


@inlined
def _changes_nothing(board: Board, index: int, source: int) -> bool:
    """Whether a swap leaves every utility as it is, as all within a competition do before anyone is rated."""
    one, other = board.seats[index], board.seats[source]
    is_alike = one.leadership == other.leadership and one.cooperation == other.cooperation
    return is_alike and one.competition == other.competition and one.exponent == other.exponent


@routine
def _improve_seat(board: Board, rules: Rules, sieve: Sieve, index: int) -> bool:
    """Makes the best move that the sieve lets through, if any improves the plan and keeps the rules."""
    sift(board, rules, sieve, index)
    seats, seat = len(board.seats), board.seats[index]
    best, best_student, best_source, least_bound = LEAST_GAIN, -1, -1, -sieve.margin
    for mover in range(board.teams[seat.team].stop, len(sieve.gain_bounds)):
        if sieve.gain_bounds[mover] < least_bound:
            continue
        source = mover if mover < seats else -1
        student = board.seats[mover].student + 0 if mover < seats else mover - seats
        if source >= 0 and _changes_nothing(board, index, source):
            continue
        held = seat_in(board, student, seat.competition)
        if held >= 0 and held != source:
            continue
        worth = _worth(board, sieve, index, student, source)
        if worth > best:
            set_move(board, index, student, source)
            if exchange_if_valid(board, rules):
                exchange(board)
                best, best_student, best_source, least_bound = worth, student, source, worth
    if best_student < 0:
        return False
    set_move(board, index, best_student, best_source)
    exchange(board)
    rescore(board)
    total_up(board)
    _list_ends(board, sieve)
    for position in range(board.header[0].changes):
        change = board.move[position]
        list_vacancies(board, sieve, board.seats[change.seat].team + 0)
        list_mover(board, rules, sieve, change.seat, seat.team + 0)
        list_mover(board, rules, sieve, seats + change.student, seat.team + 0)
    list_mover(board, rules, sieve, seats + best_student, seat.team + 0)
    return True


@kernel
def descend(board: Board, rules: Rules, sieve: Sieve, turn: int, unimproved: int, turns: int) -> tuple[int, int, int]:
    """Gives up to `turns` free seats their turn, in a circle. Returns the new `turn`, `unimproved` and moves made.

    `unimproved` counts the seats in a row that are proven to have no improving move. When that is all of them, the plan
    is settled.
    """
    free, competition, stale, moves = len(rules.free_seats), -1, 0, 0
    _list_ends(board, sieve)
    for _turn in range(turns):
        if unimproved >= free:
            break
        index = rules.free_seats[turn % free]
        seat = board.seats[index]
        if seat.competition != competition or stale > min(free, STALE_SEATS):
            is_first_turn = competition < 0
            if stale or is_first_turn:
                for team in range(len(board.teams)):
                    list_vacancies(board, sieve, team)
            for mover in range(sieve.starts[seat.competition], len(sieve.gain_bounds)):
                list_mover(board, rules, sieve, mover, seat.team + 0)
            competition, stale = seat.competition + 0, 0
        if _improve_seat(board, rules, sieve, index):
            unimproved, stale, moves = 0, stale + 1, moves + 1
        elif stale:
            stale += 1
        else:
            unimproved += 1
        turn += 1
    return turn, unimproved, moves
