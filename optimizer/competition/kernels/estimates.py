"""What a replacement or a swap would gain, to about 1e-5 a seat, without making it.

Most moves are plainly bad. This turns them down with tables and polynomials in place of sin, log and exp;
whatever passes is then scored exactly.
"""

import math
from typing import Any

import numpy as np

from optimizer.competition.kernels.layout import ENERGY_UNITS, Board
from optimizer.competition.kernels.scoring import seat_gain, social_factors
from optimizer.kernels.compiling import inlined

LOG_STEPS = 1024
EXP_STEPS = 256
SMALLEST_TABULATED = 1 / 16
LOGS = np.log(np.maximum(np.arange(LOG_STEPS + 32), 1) / LOG_STEPS)
EXPS = np.exp(-np.arange(3 * EXP_STEPS) / EXP_STEPS)


@inlined
def _power(base: float, exponent: float) -> float:
    """`base` to the power `exponent`, by interpolating in the tables of logarithms and exponentials."""
    if base < SMALLEST_TABULATED:
        return base**exponent if base > 0 else 0.0
    place = base * LOG_STEPS
    step = np.uint32(place)
    log = LOGS[step] + (place - step) * (LOGS[step + np.uint32(1)] - LOGS[step])
    place = max(0.0, -log * exponent * EXP_STEPS)
    step = np.uint32(place)
    return EXPS[step] + (place - step) * (EXPS[step + np.uint32(1)] - EXPS[step])


@inlined
def _energy_term(header: Any, left: int) -> float:
    x = max(left * (1 / ENERGY_UNITS), -1.0)
    square = x * x
    # An odd polynomial that is close to sin(x·π/2) from -1 to 1.
    return header.energy_weight * x * (1.570791 + square * (-0.6458928 + square * (0.0794343 - square * 0.0043331)))


@inlined
def _other_seats_gain(board: Board, student: int, given_up: int, energy: float) -> float:
    header = board.header[0]
    gain, index = 0.0, board.students[student].first
    while index >= 0:
        seat = board.seats[np.uint32(index)]
        if index != given_up:
            gain += seat_gain(header, seat, _power(seat.own + energy, seat.exponent))
        index = seat.next
    return gain


@inlined
def _team_gain(board: Board, index: int, student: int, energy: float) -> float:
    header, seat, person = board.header[0], board.seats[index], board.students[student]
    team = board.teams[seat.team]
    per_lead, per_coop = social_factors(
        header,
        team.share,
        team.leadership + person.leadership - seat.leadership,
        team.leadership_squares + person.leadership**2 - seat.leadership**2,
        team.cooperation + person.cooperation - seat.cooperation,
        team.cooperation_squares + person.cooperation**2 - seat.cooperation**2,
    )
    exponent = header.offset + per_lead * person.leadership + per_coop * person.cooperation
    gain = seat_gain(header, seat, _power(board.own[student, seat.competition] + energy, exponent))
    for other in range(team.start, team.stop):
        mate = board.seats[np.uint32(other)]
        shift = mate.log_base * (
            header.offset + per_lead * mate.leadership + per_coop * mate.cooperation - mate.exponent
        )
        utility = mate.utility * (1 + shift * (1 + shift * (1 / 2 + shift * (1 / 6))))
        gain += (other != index) * seat_gain(header, mate, utility)
    return gain


@inlined
def estimate_gain(board: Board, index: int, student: int, source: int) -> float:
    """The gain if the student takes the seat, and its holder takes `source` (or none, for -1)."""
    header, seat = board.header[0], board.seats[index]
    leaver = seat.student + 0
    cost = board.teams[seat.team].cost
    if source >= 0:
        cost -= board.teams[board.seats[source].team].cost
    joiner_left, leaver_left = board.students[student].left - cost, board.students[leaver].left + cost
    if min(joiner_left, leaver_left) < header.least_energy:
        return -math.inf
    joiner_energy, leaver_energy = _energy_term(header, joiner_left), _energy_term(header, leaver_left)
    gain = _team_gain(board, index, student, joiner_energy)
    if source >= 0:
        gain += _team_gain(board, source, leaver, leaver_energy)
    if cost != 0:
        gain += _other_seats_gain(board, student, source, joiner_energy)
        gain += _other_seats_gain(board, leaver, index, leaver_energy)
    return gain
