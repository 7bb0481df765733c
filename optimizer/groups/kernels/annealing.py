"""Simulated annealing on the teams' energy: their loads, plus penalties for faults and for shortfalls over a cap."""

from typing import Any

from optimizer.groups.kernels import kinds
from optimizer.groups.kernels.layout import COMING, GOING, Archive, Board, Tables
from optimizer.groups.kernels.measuring import amount_missed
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
def _try_move(tables: Tables, board: Board, head: Any, first: int, second: int, count: int, allowance: float) -> bool:
    """Make the move if it adds no more energy than the allowance. Most are refused after a term or two."""
    source, target, pairs = board.teams[first], board.teams[second], board.pairs
    before = source.energy + target.energy
    was_worst = max(source.load - head.worst * source.size, target.load - head.worst * target.size) > -kinds.SLACK
    for pair in range(count):
        exchange(board, first, second, pairs[pair, 0] + 0, pairs[pair, 1] + 0)
    size, other_size = source.size + 0, target.size + 0
    load, fault, other_load, other_fault = 0.0, size_fault(source), 0.0, size_fault(target)
    index = 0
    while True:
        after = energy_of(head, source, load, fault) + energy_of(head, target, other_load, other_fault)
        if after > before + allowance:
            for pair in range(count):
                exchange(board, first, second, pairs[pair, 1] + 0, pairs[pair, 0] + 0)
            return False
        if index == len(tables.terms):
            break
        term = tables.terms[index]
        amount = amount_missed(tables, board, term, first, size, GOING, count)
        other_amount = amount_missed(tables, board, term, second, other_size, COMING, count)
        load += term.weight * amount
        other_load += term.weight * other_amount
        if term.must:
            fault += fault_of(term, amount, size)
            other_fault += fault_of(term, other_amount, other_size)
        index += 1

    for pair in range(count):
        update_sums(tables, board, first, pairs[pair, 0] + 0, pairs[pair, 1] + 0)
        update_sums(tables, board, second, pairs[pair, 1] + 0, pairs[pair, 0] + 0)
    set_score(board, first, load, fault)
    set_score(board, second, other_load, other_fault)
    head.accepted += 1
    head.uphill += after > before + kinds.SLACK
    higher = max(load / max(1, size), other_load / max(1, other_size))
    if higher >= head.worst:
        head.worst = higher
    elif was_worst:
        find_worst(board)
    return True


@kernel
def anneal(tables: Tables, board: Board, archive: Archive, moves: int, temperature: float, squeeze: float) -> None:
    """Try so many moves at one temperature, offering each valid plan to the archive.

    At each review, the pressure on a team with a penalty grows by the factor `squeeze`, and on the others it eases.
    """
    head = board.head[0]
    while moves > 0:
        for team in range(1, len(board.teams)):
            spec = board.teams[team]
            pressure = spec.pressure * squeeze if spec.trouble else spec.pressure / squeeze
            spec.pressure = min(MOST_PRESSURE, max(1.0, pressure))
        refresh(board)
        stint = min(moves, REVIEW_PERIOD * len(board.team_of))
        moves -= stint
        for _move in range(stint):
            first, second, count = propose(tables, board, head)
            if count:
                allowance = temperature * tables.allowances[random_below(head, len(tables.allowances))]
                if _try_move(tables, board, head, first, second, count, allowance) and not head.faulty:
                    head.valid += 1
                    offer(board, archive)
