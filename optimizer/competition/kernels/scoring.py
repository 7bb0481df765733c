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
    index = board.students[student].first
    while index >= 0 and board.seats[index].competition != competition:
        index = board.seats[index].next
    return index + 0


@routine
def exchange(board: Board) -> None:
    """Makes the move without scoring it, and leaves its reverse in its place."""
    for position in range(board.head[0].changes):
        change = board.move[position]
        leaver = board.seats[change.seat].student
        leave_seat(board, change.seat)
        take_seat(board, change.seat, change.student)
        change.student = leaver


@inlined
def _excess(head: Any, utility: float) -> float:
    excess = max(0.0, max(head.low - utility, utility - head.high))
    return excess * (head.penalty + head.square_penalty * excess)


@inlined
def seat_gain(head: Any, seat: Any, utility: float) -> float:
    """What the search gains if the seat's utility changes to this: the rise, less the rise in its penalty."""
    return utility - seat.utility - seat.weight * (_excess(head, utility) - _excess(head, seat.utility))


@inlined
def social_factors(
    head: Any, share: float, lead: float, lead_squares: float, coop: float, coop_squares: float
) -> tuple[float, float]:
    """From a team's sums, what a unit of a member's leadership and of their cooperation adds to the exponent."""
    lead_mean, coop_mean = lead * share, coop * share
    lead_variance = lead_squares * share - lead_mean * lead_mean
    coop_variance = coop_squares * share - coop_mean * coop_mean
    scale = head.sign / ((1 + lead_variance) * (1 + coop_variance))
    return (
        scale * head.leadership_weight * lead_mean * lead_variance * (1 + coop_variance),
        scale * head.cooperation_weight * coop_mean * (1 + lead_variance),
    )


# Stands for the logarithm of a base that is not positive. A real base is never above 1.01.
NO_BASE = 1.0


@inlined
def _score_seat(head: Any, seat: Any) -> float:
    before = seat.utility
    after = 0.0 if seat.log_base == NO_BASE else math.exp(seat.exponent * seat.log_base)
    gain = seat_gain(head, seat, after)
    seat.utility = after
    head.utility += after - before
    if (before >= head.highest and after < before) or (before <= head.lowest and after > before):
        head.stale = 1
    head.highest = max(head.highest, after)
    head.lowest = min(head.lowest, after)
    return gain


@inlined
def _score_student(board: Board, student: int) -> float:
    """Renews the base of each of the student's seats, and scores those in teams that are not due to be scored."""
    head, person = board.head[0], board.students[student]
    if person.stamp == head.stamp or person.first < 0:
        return 0.0
    person.stamp = head.stamp
    energy = head.energy_weight * math.sin(max(person.left / ENERGY_UNITS, -1.0) * (math.pi / 2))
    gain, index = 0.0, person.first
    while index >= 0:
        seat = board.seats[index]
        seat.own = board.own[student, seat.competition]
        seat.leadership, seat.cooperation = person.leadership, person.cooperation
        seat.log_base = math.log(seat.own + energy) if seat.own + energy > 0 else NO_BASE
        if board.teams[seat.team].stamp != head.stamp:
            gain += _score_seat(head, seat)
        index = seat.next
    return gain


@inlined
def _score_team(board: Board, team: Any) -> float:
    head = board.head[0]
    lead = lead_squares = coop = coop_squares = gain = 0.0
    for index in range(team.start, team.stop):
        seat = board.seats[index]
        lead += seat.leadership
        lead_squares += seat.leadership * seat.leadership
        coop += seat.cooperation
        coop_squares += seat.cooperation * seat.cooperation
    team.leadership, team.leadership_squares = lead, lead_squares
    team.cooperation, team.cooperation_squares = coop, coop_squares
    per_lead, per_coop = social_factors(head, team.share, lead, lead_squares, coop, coop_squares)
    for index in range(team.start, team.stop):
        seat = board.seats[index]
        seat.exponent = head.offset + per_lead * seat.leadership + per_coop * seat.cooperation
        gain += _score_seat(head, seat)
    return gain


@routine
def rescore(board: Board) -> float:
    """Scores what the move just exchanged has touched, each seat once, and returns the gain."""
    head = board.head[0]
    head.stamp += 1
    for position in range(head.changes):
        board.teams[board.seats[board.move[position].seat].team].stamp = head.stamp
    gain = 0.0
    for side in range(2 * head.changes):
        change = board.move[side >> 1]
        gain += _score_student(board, change.student if side & 1 else board.seats[change.seat].student)
    for position in range(head.changes):
        team = board.teams[board.seats[board.move[position].seat].team]
        if team.stamp == head.stamp:
            team.stamp = 0
            gain += _score_team(board, team)
    return gain


@routine
def total_up(board: Board) -> None:
    """Makes the head's utility and extremes exact."""
    head = board.head[0]
    utility, lowest, highest = 0.0, math.inf, -math.inf
    for index in range(len(board.seats)):
        value = board.seats[index].utility
        utility += value
        lowest, highest = min(lowest, value), max(highest, value)
    head.utility, head.lowest, head.highest, head.stale = utility, lowest, highest, 0


@routine
def score_all(board: Board) -> None:
    for index in range(len(board.seats)):
        board.move[index].seat = index
        board.move[index].student = board.seats[index].student
    board.head[0].changes = len(board.seats)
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
    seat_plan(board, plan)
    score_all(board)


@inlined
def store(board: Board, plan: Seating) -> None:
    for index in range(len(plan)):
        plan[index] = board.seats[index].student
