"""Seats students and scores them (Qu et al. 2024, eq. 10 to 22), touching only what a move changes."""

import math
from typing import Any

from optimizer.competition.kernels.layout import ENERGY_UNITS, Board, Seating
from optimizer.kernels.compiling import inlined, kernel, routine


@inlined
def take_seat(board: Board, index: int, student: int) -> None:
    seat, person = board.seats[index], board.students[student]
    seat.student = student
    seat.next = person.first
    person.first = index
    person.entries += 1
    person.left -= board.teams[seat.team].cost


@inlined
def leave_seat(board: Board, index: int) -> None:
    seat = board.seats[index]
    person = board.students[seat.student]
    if person.first == index:
        person.first = seat.next
    else:
        before = person.first
        while board.seats[before].next != index:
            before = board.seats[before].next
        board.seats[before].next = seat.next
    person.entries -= 1
    person.left += board.teams[seat.team].cost
    seat.student = -1


@inlined
def seat_in(board: Board, student: int, competition: int) -> int:
    """The student's seat in the competition, or -1."""
    index = board.students[student].first
    while index >= 0 and board.seats[index].competition != competition:
        index = board.seats[index].next
    return index + 0


@routine
def exchange(board: Board) -> None:
    """Makes the move without scoring it, and leaves its reverse in its place."""
    for position in range(board.header[0].changes):
        change = board.move[position]
        leaver = board.seats[change.seat].student
        leave_seat(board, change.seat)
        take_seat(board, change.seat, change.student)
        change.student = leaver


@inlined
def halve(number: int) -> tuple[int, int]:
    """`divmod(number, 2)`, without the checks for a negative number that slow down a hot loop."""
    return number >> 1, number & 1


@inlined
def student_in_move(board: Board, number: int) -> int:
    """One of the move's students. Each change has two: first the seat's holder, then the one who waits for it."""
    position, is_waiting = halve(number)
    change = board.move[position]
    return change.student if is_waiting else board.seats[change.seat].student


@inlined
def energy_term(header: Any, left: int) -> float:
    """What the energy that a student has left adds to the base of each of their seats."""
    return header.energy_weight * math.sin(max(left / ENERGY_UNITS, -1.0) * (math.pi / 2))


@inlined
def _penalty(header: Any, utility: float) -> float:
    excess = max(0.0, max(header.low - utility, utility - header.high))
    return excess * (header.penalty + header.square_penalty * excess)


@inlined
def seat_gain(header: Any, seat: Any, utility: float) -> float:
    """What the search gains if the seat's utility changes to this: the rise, less the rise in its penalty."""
    return utility - seat.utility - seat.weight * (_penalty(header, utility) - _penalty(header, seat.utility))


@inlined
def social_factors(
    header: Any, share: float, lead: float, lead_squares: float, coop: float, coop_squares: float
) -> tuple[float, float]:
    """From a team's sums, what a unit of a member's leadership and of their cooperation adds to the exponent."""
    lead_mean, coop_mean = lead * share, coop * share
    lead_variance = lead_squares * share - lead_mean * lead_mean
    coop_variance = coop_squares * share - coop_mean * coop_mean
    scale = header.sign / ((1 + lead_variance) * (1 + coop_variance))
    return (
        scale * header.leadership_weight * lead_mean * lead_variance * (1 + coop_variance),
        scale * header.cooperation_weight * coop_mean * (1 + lead_variance),
    )


# Stands for the logarithm of a base that is not positive. A real base is never above 1.01.
NO_BASE = 1.0


@inlined
def _score_seat(header: Any, seat: Any) -> float:
    before = seat.utility
    after = 0.0 if seat.log_base == NO_BASE else math.exp(seat.exponent * seat.log_base)
    gain = seat_gain(header, seat, after)
    seat.utility = after
    header.utility += after - before
    if (before >= header.highest and after < before) or (before <= header.lowest and after > before):
        header.stale = 1
    header.highest = max(header.highest, after)
    header.lowest = min(header.lowest, after)
    return gain


@inlined
def _score_student(board: Board, student: int) -> float:
    """Renews the base of each of the student's seats, and scores those in teams that are not due to be scored."""
    header, person = board.header[0], board.students[student]
    if person.stamp == header.stamp or person.first < 0:
        return 0.0
    person.stamp = header.stamp
    energy = energy_term(header, person.left)
    gain, index = 0.0, person.first
    while index >= 0:
        seat = board.seats[index]
        seat.own = board.own[student, seat.competition]
        seat.leadership, seat.cooperation = person.leadership, person.cooperation
        seat.log_base = math.log(seat.own + energy) if seat.own + energy > 0 else NO_BASE
        if board.teams[seat.team].stamp != header.stamp:
            gain += _score_seat(header, seat)
        index = seat.next
    return gain


@inlined
def _score_team(board: Board, team: Any) -> float:
    header = board.header[0]
    lead = lead_squares = coop = coop_squares = gain = 0.0
    for index in range(team.start, team.stop):
        seat = board.seats[index]
        lead += seat.leadership
        lead_squares += seat.leadership * seat.leadership
        coop += seat.cooperation
        coop_squares += seat.cooperation * seat.cooperation
    team.leadership, team.leadership_squares = lead, lead_squares
    team.cooperation, team.cooperation_squares = coop, coop_squares
    per_lead, per_coop = social_factors(header, team.share, lead, lead_squares, coop, coop_squares)
    for index in range(team.start, team.stop):
        seat = board.seats[index]
        seat.exponent = header.offset + per_lead * seat.leadership + per_coop * seat.cooperation
        gain += _score_seat(header, seat)
    return gain


@routine
def rescore(board: Board) -> float:
    """Scores what the move just exchanged has touched, each seat once, and returns the gain."""
    header = board.header[0]
    header.stamp += 1
    for position in range(header.changes):
        board.teams[board.seats[board.move[position].seat].team].stamp = header.stamp
    gain = 0.0
    for number in range(2 * header.changes):
        gain += _score_student(board, student_in_move(board, number))
    for position in range(header.changes):
        team = board.teams[board.seats[board.move[position].seat].team]
        if team.stamp == header.stamp:
            team.stamp = 0
            gain += _score_team(board, team)
    return gain


@routine
def total_up(board: Board) -> None:
    """Makes the header's utility and extremes exact."""
    header = board.header[0]
    utility, lowest, highest = 0.0, math.inf, -math.inf
    for index in range(len(board.seats)):
        value = board.seats[index].utility
        utility += value
        lowest, highest = min(lowest, value), max(highest, value)
    header.utility, header.lowest, header.highest, header.stale = utility, lowest, highest, 0


@routine
def score_all(board: Board) -> None:
    for index in range(len(board.seats)):
        board.move[index].seat = index
        board.move[index].student = board.seats[index].student
    board.header[0].changes = len(board.seats)
    rescore(board)
    total_up(board)


@kernel
def seat_plan(board: Board, plan: Seating) -> None:
    """Seats a plan, which is the student in each seat, without scoring it."""
    for index in range(len(plan)):
        if board.seats[index].student >= 0:
            leave_seat(board, index)
        if plan[index] >= 0:
            take_seat(board, index, plan[index] + 0)


@kernel
def load(board: Board, plan: Seating) -> None:
    """Seats a plan and scores it."""
    seat_plan(board, plan)
    score_all(board)


@inlined
def store(board: Board, plan: Seating) -> None:
    """Copies the board's plan into `plan`."""
    for index in range(len(plan)):
        plan[index] = board.seats[index].student
