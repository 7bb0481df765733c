"""Simulated annealing on the teams' energy: their loads, plus penalties for faults and for shortfalls over a cap."""

from typing import Any

from optimizer.groups.kernels import kinds
from optimizer.groups.kernels.intrinsics import no_unrolling
from optimizer.groups.kernels.layout import COMING, GOING, Archive, Board, Tables
from optimizer.groups.kernels.measuring import amounts_missed
from optimizer.groups.kernels.moves import propose
from optimizer.groups.kernels.scoring import (
    energy_of,
    exchange,
    fault_of,
    find_worst,
    offer,
    refresh,
    set_score,
    size_fault,
    update_sums,
)
from optimizer.kernels.compiling import inlined, kernel
from optimizer.kernels.randomness import random_below

# Pressure is reviewed after this many moves for each student, and never passes the ceiling.
REVIEW_PERIOD = 20
MOST_PRESSURE = 1e4


@inlined
def _seat_move(board: Board, first: int, second: int, count: int, side: int) -> None:
    """Seat the move in hand, or with the side of those coming, take it back."""
    for pair in range(count):
        no_unrolling()
        exchange(board, first, second, board.pairs[pair, side] + 0, board.pairs[pair, 1 - side] + 0)


@inlined
def _try_move(tables: Tables, board: Board, header: Any, first: int, second: int, count: int, allowance: float) -> bool:
    """Make the move if it adds no more energy than the allowance. Most are refused after a term or two."""
    source, target, pairs = board.teams[first], board.teams[second], board.pairs
    before = source.energy + target.energy
    size, other_size = source.size + 0, target.size + 0
    for pair in range(count):
        no_unrolling()
        flow = int(pairs[pair, 0] > 0) - int(pairs[pair, 1] > 0)
        size, other_size = size - flow, other_size + flow
    load, fault, other_load, other_fault = 0.0, size_fault(source, size), 0.0, size_fault(target, other_size)
    # Pressure and the cap only add to the energy, so refusing early can leave them out.
    ceiling = before + allowance - header.fault_price * (fault + other_fault)
    index, is_seated = 0, False
    while load + other_load <= ceiling:
        is_last = index == len(tables.terms)
        if not is_seated and (is_last or tables.terms[index].kind > kinds.MEET):
            _seat_move(board, first, second, count, GOING)
            is_seated = True
        if is_last:
            break
        term = tables.terms[index]
        amount, other_amount = amounts_missed(tables, board, term, (first, second), (size, other_size), count)
        load += term.weight * amount
        other_load += term.weight * other_amount
        if term.must:
            added, other_added = fault_of(term, amount, size), fault_of(term, other_amount, other_size)
            fault, other_fault = fault + added, other_fault + other_added
            ceiling -= header.fault_price * (added + other_added)
        index += 1
    if not is_seated:
        return False
    after = energy_of(header, source, load, fault) + energy_of(header, target, other_load, other_fault)
    if load + other_load > ceiling or after > before + allowance:
        _seat_move(board, first, second, count, COMING)
        return False

    was_worst = max(source.shortfall, target.shortfall) >= header.worst
    for pair in range(count):
        no_unrolling()
        update_sums(tables, board, first, pairs[pair, 0] + 0, pairs[pair, 1] + 0)
        update_sums(tables, board, second, pairs[pair, 1] + 0, pairs[pair, 0] + 0)
    set_score(board, first, load, fault)
    set_score(board, second, other_load, other_fault)
    header.uphill += after > before + kinds.SLACK
    higher = max(source.shortfall, target.shortfall)
    if higher >= header.worst:
        header.worst = higher
    elif was_worst:
        find_worst(board)
    return True


@kernel
def anneal(
    tables: Tables, board: Board, archive: Archive, moves: int, temperature: float, pressure_growth: float
) -> None:
    """Try so many moves at one temperature, offering each valid plan to the archive.

    At each review, the pressure on a team with a penalty grows by `pressure_growth`, and on the others it eases.
    """
    header = board.header[0]
    while moves > 0:
        for team in range(1, len(board.teams)):
            spec = board.teams[team]
            pressure = spec.pressure * pressure_growth if spec.penalised_at else spec.pressure / pressure_growth
            spec.pressure = min(MOST_PRESSURE, max(1.0, pressure))
        refresh(board)
        batch = min(moves, REVIEW_PERIOD * len(board.team_of))
        moves -= batch
        for _move in range(batch):
            first, second, count = propose(tables, board, header)
            if count:
                allowance = temperature * tables.allowances[random_below(header, len(tables.allowances))]
                if _try_move(tables, board, header, first, second, count, allowance) and not header.faulty:
                    offer(board, archive)
