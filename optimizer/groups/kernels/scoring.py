"""Keeps a board's teams, sums and scores in step as students change places."""

from typing import Any

import numpy as np

from optimizer.groups.kernels import kinds
from optimizer.groups.kernels.layout import NOBODY, ONE_PAIR, Archive, Board, Indexes, Tables
from optimizer.groups.kernels.measuring import amounts_missed, shift_planes
from optimizer.kernels.compiling import inlined, kernel, routine

# Any broken must counts this much more than its amount, so that a near miss is still worth mending.
FAULT_STEP = 0.5
# Teams open and close a student at a time, so the sizes in between must not cost too much.
OPENING_FAULT = 0.25


@inlined
def unseat(board: Board, team: int, student: int) -> None:
    spec = board.teams[team]
    spec.size -= 1
    last, seat = board.members[team, spec.size], board.seat_of[student]
    board.members[team, seat], board.seat_of[last] = last, seat
    board.team_of[student] = 0


@inlined
def seat(board: Board, team: int, student: int) -> None:
    spec = board.teams[team]
    board.members[team, spec.size], board.seat_of[student], board.team_of[student] = student, spec.size, team
    spec.size += 1


@inlined
def exchange(board: Board, first: int, second: int, one: int, other: int) -> None:
    """Seat `one`, of the first team, in the second, and `other` the other way. Either may be nobody."""
    if one and other:
        here, there = board.seat_of[one], board.seat_of[other]
        board.members[first, here], board.seat_of[other], board.team_of[other] = other, here, first
        board.members[second, there], board.seat_of[one], board.team_of[one] = one, there, second
    else:
        source, target = (first, second) if one else (second, first)
        unseat(board, source, one + other)
        seat(board, target, one + other)


@inlined
def update_sums(tables: Tables, board: Board, team: int, leaving: int, joining: int) -> None:
    """Updates a team's sums and planes for one member replaced. Either may be nobody."""
    for column in range(tables.codes.shape[1]):
        board.sums[team, column] += tables.codes[joining, column] - tables.codes[leaving, column]
    for index in range(len(tables.terms)):
        if tables.terms[index].kind == kinds.MEET:
            shift_planes(tables, board, tables.terms[index], team, leaving, joining)


@inlined
def size_fault(spec: Any, size: int) -> float:
    """How many students must join a team that is too small, or leave it if it may close."""
    lacking = max(0, spec.least - size)
    return OPENING_FAULT * min(lacking, size) if spec.optional else float(lacking)


@inlined
def fault_of(term: Any, amount: float, size: int) -> float:
    """What missing a term by this amount adds to a team's fault. It is 0 unless the term is a must."""
    return FAULT_STEP + amount if term.must and amount > kinds.SLACK * size else 0.0


@inlined
def energy_of(header: Any, spec: Any, load: float, fault: float) -> float:
    """What annealing minimises for one team: its load, plus its penalties under its pressure."""
    excess = load - header.cap * spec.size
    over_cap = header.cap_step + header.cap_price * excess if excess > 0 else 0.0
    return load + spec.pressure * (header.fault_price * fault + over_cap)


@routine
def measure(tables: Tables, board: Board, team: int) -> tuple[float, float]:
    """The load and the fault of a team whose sums are up to date."""
    spec = board.teams[team]
    size = spec.size + 0
    load, fault = 0.0, size_fault(spec, size)
    board.pairs[0, 0] = board.pairs[0, 1] = 0
    for index in range(len(tables.terms)):
        term = tables.terms[index]
        amount, _none = amounts_missed(tables, board, term, (team, NOBODY), (size, NOBODY), ONE_PAIR)
        load += term.weight * amount
        fault += fault_of(term, amount, size)
    return load, fault


@inlined
def set_score(board: Board, team: int, load: float, fault: float) -> None:
    """Stores a team's load and fault, and keeps the plan's totals and the list of penalised teams in step."""
    header, spec = board.header[0], board.teams[team]
    header.load += load - spec.load
    header.faulty += int(fault > 0) - int(spec.fault > 0)
    spec.load, spec.fault, spec.energy = load, fault, energy_of(header, spec, load, fault)
    spec.shortfall = load / max(1, spec.size)
    if spec.energy > load and not spec.penalised_at:
        header.penalised += 1
        board.penalised[header.penalised], spec.penalised_at = team, header.penalised
    elif spec.energy <= load and spec.penalised_at:
        last = board.penalised[header.penalised]
        board.penalised[spec.penalised_at], board.teams[last].penalised_at = last, spec.penalised_at
        spec.penalised_at = 0
        header.penalised -= 1


@routine
def refresh(board: Board) -> None:
    """Price every team again, and sum the loads afresh so that rounding cannot build up."""
    load = 0.0
    for team in range(1, len(board.teams)):
        set_score(board, team, board.teams[team].load, board.teams[team].fault)
        load += board.teams[team].load
    board.header[0].load = load
    find_worst(board)


@routine
def find_worst(board: Board) -> None:
    worst = 0.0
    for team in range(1, len(board.teams)):
        worst = max(worst, board.teams[team].shortfall)
    board.header[0].worst = worst


@routine
def offer(board: Board, archive: Archive) -> None:
    """Keep the board's plan unless a kept one is as good. A full archive gives up one of its inner plans."""
    header, points = board.header[0], archive.points
    for row in range(len(points)):
        if points[row].load <= header.load + kinds.SLACK and points[row].worst <= header.worst + kinds.SLACK:
            return
    for row in range(len(points)):
        if points[row].load >= header.load - kinds.SLACK and points[row].worst >= header.worst - kinds.SLACK:
            points[row].load = points[row].worst = np.inf
    lightest = fairest = 0
    for row in range(len(points)):
        lightest = row if points[row].load < points[lightest].load else lightest
        fairest = row if points[row].worst < points[fairest].worst else fairest
    chosen = -1
    for row in range(len(points)):
        if row != lightest and row != fairest and (chosen < 0 or points[row].load > points[chosen].load):
            chosen = row
    points[chosen].load, points[chosen].worst = header.load, header.worst
    for student in range(len(board.team_of)):
        archive.plans[chosen, student] = board.team_of[student]


@kernel
def load_plan(tables: Tables, board: Board, archive: Archive, team_of: Indexes) -> None:
    """Seat a plan on an empty board, score it, and keep it if it is valid."""
    for student in range(1, len(team_of)):
        seat(board, team_of[student] + 0, student)
        update_sums(tables, board, team_of[student] + 0, NOBODY, student)
    for team in range(1, len(board.teams)):
        load, fault = measure(tables, board, team)
        set_score(board, team, load, fault)
    refresh(board)
    if not board.header[0].faulty:
        offer(board, archive)
