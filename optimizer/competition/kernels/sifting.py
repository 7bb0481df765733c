"""Rules out nearly every replacement and swap for one seat, but never one that would improve the plan.

A mover is a student who might take the seat: first the holder of each seat, who would give that one up, then each
student, who would keep theirs. The tables have a row for each quantity, so that the loops compile to vector code.
"""

import math
from typing import Any

import numpy as np

from optimizer.competition.kernels.layout import Board, Rules, Sieve
from optimizer.competition.kernels.scoring import NO_BASE, energy_term, seat_in, social_factors
from optimizer.kernels.compiling import fused, inlined, routine

# Rows of `vacancies`: a team's sums without the seat's holder, its factors now, and how the others respond to those.
SHARE, LEAD, LEAD_SQUARES, COOP, COOP_SQUARES, PER_LEAD, PER_COOP, UTILITY = range(8)
LEAD_SLOPE, COOP_SLOPE, LEAD_CURVE, MIXED_CURVE, COOP_CURVE = range(8, 13)
VACANCY_ROWS = 13
# Rows of `movers`: the student, then what `joining` gives for the competition being sifted.
LEADERSHIP, COOPERATION, LEEWAY, LOG_BASE, SIDE_GAIN, SIDE_EXCESS = range(6)
MOVER_ROWS = 6

# No utility is above 1.01, so this times the square of a shift in its logarithm bounds all but the linear term.
CURVATURE = 0.51
# The loops work in single precision, which any plain number in them would widen.
Single = np.float32
ZERO, ONE, RULED_OUT = Single(0), Single(1), Single(-1e9)
SIXTEENTH = Single(1 / 16)
SECOND, THIRD, FOURTH, FIFTH = (Single(1 / math.factorial(power)) for power in range(2, 6))


def margin_for(largest_team: int) -> float:
    """The error allowed in a bound: several times what `_exp` and single precision can lose on one move."""
    return 1e-5 + 1e-6 * largest_team


@fused
def _exp(power: Any) -> Any:
    """The exponential, from a series at a sixteenth of the power, which is then squared four times."""
    x = max(power * SIXTEENTH, -ONE)
    value = ONE + x * (ONE + x * (SECOND + x * (THIRD + x * (FOURTH + x * FIFTH))))
    value *= value
    value *= value
    value *= value
    return value * value


@inlined
def utility_of(base: float, exponent: float) -> float:
    return math.exp(exponent * math.log(base)) if base > 0 else 0.0


@inlined
def leeway(board: Board, sieve: Sieve, student: int) -> float:
    """How far a move by this student may take a seat outside the plan's range of utilities.

    Only a move by someone in the team of the lowest or the highest seat can shift that range.
    """
    index = board.students[student].first
    lowest, highest = board.seats[sieve.ends[0, 0]].team, board.seats[sieve.ends[1, 0]].team
    while index >= 0:
        if board.seats[index].team == lowest or board.seats[index].team == highest:
            return math.inf
        index = board.seats[index].next
    return 0.0


@routine
def joining(board: Board, rules: Rules, student: int, source: int, team: int) -> tuple[Any, Any, Any]:
    """If the student gives up `source` for a seat in the team's competition (either may be -1 for none): the logarithm
    of their base there, the gain in their other seats, and how far those fall outside the plan's range."""
    header, person = board.header[0], board.students[student]
    left = person.left + (board.teams[board.seats[source].team].cost if source >= 0 else 0)
    own = 0.0
    if team >= 0:
        competition = board.teams[team].competition
        left -= board.teams[team].cost
        held, own = seat_in(board, student, competition), board.own[student, competition]
        if left < header.least_energy or rules.entries[student, competition].barred or (held >= 0 and held != source):
            return Single(NO_BASE), RULED_OUT, ZERO
    energy, gain, excess = energy_term(header, left), 0.0, 0.0
    index = person.first
    while index >= 0 and left != person.left:
        seat = board.seats[index]
        if index != source:
            utility = utility_of(seat.own + energy, seat.exponent)
            gain += utility - seat.utility
            excess = max(excess, max(utility - header.highest, header.lowest - utility))
        index = seat.next
    return Single(math.log(own + energy) if own + energy > 0 else NO_BASE), Single(gain), Single(excess)


@routine
def list_mover(board: Board, rules: Rules, sieve: Sieve, mover: int, team: int) -> None:
    """Fills one column of `movers`, for a seat in the team's competition."""
    source = mover if mover < len(board.seats) else -1
    student = board.seats[mover].student + 0 if source >= 0 else mover - len(board.seats)
    movers, person = sieve.movers, board.students[student]
    movers[LEADERSHIP, mover], movers[COOPERATION, mover] = person.leadership, person.cooperation
    movers[LEEWAY, mover] = leeway(board, sieve, student)
    log_base, gain, excess = joining(board, rules, student, source, team)
    if source >= 0 and source < board.teams[board.seats[source].team].free:
        gain = RULED_OUT
    movers[LOG_BASE, mover], movers[SIDE_GAIN, mover], movers[SIDE_EXCESS, mover] = log_base, gain, excess


@routine
def list_vacancies(board: Board, sieve: Sieve, number: int) -> None:
    """Fills the columns of `vacancies` for the seats of one team."""
    team, rows = board.teams[number], sieve.vacancies
    per_lead, per_coop = social_factors(
        board.header[0],
        team.share,
        team.leadership,
        team.leadership_squares,
        team.cooperation,
        team.cooperation_squares,
    )
    for index in range(team.start, team.stop):
        seat = board.seats[index]
        rows[SHARE, index], rows[UTILITY, index] = team.share, seat.utility
        rows[PER_LEAD, index], rows[PER_COOP, index] = per_lead, per_coop
        rows[LEAD, index], rows[COOP, index] = team.leadership - seat.leadership, team.cooperation - seat.cooperation
        rows[LEAD_SQUARES, index] = team.leadership_squares - seat.leadership * seat.leadership
        rows[COOP_SQUARES, index] = team.cooperation_squares - seat.cooperation * seat.cooperation
        log_base = 0.0 if seat.log_base == NO_BASE else seat.log_base
        lead, coop = log_base * seat.leadership, log_base * seat.cooperation
        rows[LEAD_SLOPE, index], rows[COOP_SLOPE, index] = seat.utility * lead, seat.utility * coop
        rows[LEAD_CURVE, index], rows[COOP_CURVE, index] = CURVATURE * lead * lead, CURVATURE * coop * coop
        rows[MIXED_CURVE, index] = 2 * CURVATURE * lead * coop
    # So far each seat has its own terms. It needs the sum of the others'.
    for row in range(LEAD_SLOPE, VACANCY_ROWS):
        total = 0.0
        for index in range(team.start, team.stop):
            total += rows[row, index]
        for index in range(team.start, team.stop):
            rows[row, index] = total - rows[row, index]


@inlined
def _vacancy(rows: Any, index: int) -> tuple[tuple[float, ...], tuple[float, ...]]:
    return (
        (
            rows[SHARE, index],
            rows[LEAD, index],
            rows[LEAD_SQUARES, index],
            rows[COOP, index],
            rows[COOP_SQUARES, index],
        ),
        (
            rows[PER_LEAD, index],
            rows[PER_COOP, index],
            rows[UTILITY, index],
            rows[LEAD_SLOPE, index],
            rows[COOP_SLOPE, index],
            rows[LEAD_CURVE, index],
            rows[MIXED_CURVE, index],
            rows[COOP_CURVE, index],
        ),
    )


@fused
def _filled(terms: Any, vacancy: Any, lead: Any, coop: Any, log_base: Any) -> tuple[Any, Any]:
    """The most that the team can gain with this student in the vacancy, and how far they fall outside the range."""
    offset, lead_weight, coop_weight, lowest, highest = terms
    (share, leads, lead_squares, coops, coop_squares), response = vacancy
    lead_before, coop_before, before, lead_slope, coop_slope, lead_curve, mixed_curve, coop_curve = response
    lead_mean, coop_mean = (leads + lead) * share, (coops + coop) * share
    lead_variance = (lead_squares + lead * lead) * share - lead_mean * lead_mean
    coop_variance = (coop_squares + coop * coop) * share - coop_mean * coop_mean
    per_lead = lead_weight * lead_mean * lead_variance / (ONE + lead_variance)
    per_coop = coop_weight * coop_mean / (ONE + coop_variance)
    utility = _exp(log_base * (offset + per_lead * lead + per_coop * coop))
    utility = ZERO if log_base == Single(NO_BASE) else utility
    lead_shift, coop_shift = per_lead - lead_before, per_coop - coop_before
    gain = utility - before + lead_shift * (lead_slope + lead_shift * lead_curve + coop_shift * mixed_curve)
    gain += coop_shift * (coop_slope + coop_shift * coop_curve)
    return gain, max(utility - highest, lowest - utility)


@routine
def sift(board: Board, rules: Rules, sieve: Sieve, index: int) -> None:
    """Sets the `gain_bounds` of the movers after the seat's team: the most that each could gain, or far below 0."""
    header, seat, movers, gain_bounds = board.header[0], board.seats[index], sieve.movers, sieve.gain_bounds
    holder, lead, coop = seat.student + 0, Single(seat.leadership), Single(seat.cooperation)
    vacancy, first = _vacancy(sieve.vacancies, index), board.teams[seat.team].stop + 0
    allowed = Single(sieve.margin + leeway(board, sieve, holder))
    terms = (
        Single(header.offset),
        Single(header.sign * header.leadership_weight),
        Single(header.sign * header.cooperation_weight),
        Single(header.lowest),
        Single(header.highest),
    )
    # Unsigned indexes need no check for being negative, which would prevent vector code.
    for mover in range(np.uint64(first), np.uint64(len(gain_bounds))):
        gain, excess = _filled(
            terms, vacancy, movers[LEADERSHIP, mover], movers[COOPERATION, mover], movers[LOG_BASE, mover]
        )
        is_inside = max(excess, movers[SIDE_EXCESS, mover]) <= allowed + movers[LEEWAY, mover]
        gain_bounds[mover] = gain + movers[SIDE_GAIN, mover] + (ZERO if is_inside else RULED_OUT)
    for competition in range(seat.competition, len(sieve.starts) - 1):
        start, stop = max(first, sieve.starts[competition]), sieve.starts[competition + 1]
        log_base, side_gain, side_excess = joining(board, rules, holder, index, board.seats[stop - 1].team + 0)
        for mover in range(np.uint64(start), np.uint64(stop)):
            gain, excess = _filled(terms, _vacancy(sieve.vacancies, mover), lead, coop, log_base)
            is_inside = max(excess, side_excess) <= allowed + movers[LEEWAY, mover]
            gain_bounds[mover] += gain + side_gain + (ZERO if is_inside else RULED_OUT)
    log_base, side_gain, side_excess = joining(board, rules, holder, index, np.int64(-1))
    for mover in range(np.uint64(len(board.seats)), np.uint64(len(gain_bounds))):
        gain_bounds[mover] += side_gain + (ZERO if side_excess <= allowed + movers[LEEWAY, mover] else RULED_OUT)
