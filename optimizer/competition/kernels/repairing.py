"""Finds valid plans by local search, and wanders among them. Nothing here keeps the scores up to date."""

import math

from optimizer.competition.kernels.faults import move_faults, student_faults, team_faults
from optimizer.competition.kernels.layout import Board, Rules
from optimizer.competition.kernels.moves import (
    is_pointless,
    moves_a_group,
    pick_source,
    random_candidate,
    random_seat,
    set_move,
    widen,
)
from optimizer.competition.kernels.scoring import exchange
from optimizer.kernels.compiling import kernel, routine
from optimizer.kernels.randomness import BitField, happens, random_below, random_bits, random_fraction, read_field

TRIES_PER_FAULT = 8
# How a move's draw is divided. `pick_source` reads bits 1 to 8 of it.
GIVES_UP_SEAT = BitField(0, 1)
WIDENS = BitField(16, 4)
# Odds, out of 16, that a move is widened, with and without a group in it.
GROUP_ODDS = 10
WIDE_ODDS = 1


@routine
def _try_move(board: Board, rules: Rules, index: int, student: int, temperature: float) -> int:
    """Makes the move if it adds no faults, or with a chance that falls with their number. Returns the change."""
    header = board.header[0]
    bits = random_bits(header)
    source = pick_source(board, index, student, read_field(bits, GIVES_UP_SEAT) == 1, bits)
    if index < board.teams[board.seats[index].team].free or is_pointless(board, index, source):
        return 0
    if happens(bits, WIDENS, GROUP_ODDS if moves_a_group(board, rules, index, student) else WIDE_ODDS):
        if not widen(board, rules, index, student, source):
            return 0
    else:
        set_move(board, index, student, source)
    before = move_faults(board, rules)
    exchange(board)
    added = move_faults(board, rules) - before
    if added <= 0 or added < -temperature * math.log(random_fraction(header)):
        return added
    exchange(board)
    return 0


@kernel
def repair(board: Board, rules: Rules, moves: int, temperature: float) -> bool:
    """Tries about `moves` moves around the faulty teams and students. True once the plan is valid."""
    header = board.header[0]
    teams = len(board.teams)
    while True:
        valid = True
        for subject in range(teams + len(board.students)):
            is_team, student = subject < teams, subject - teams
            if is_team:
                faults = team_faults(board, rules, board.teams[subject])
            else:
                faults = student_faults(board, rules, student)
            if faults == 0:
                continue
            valid = False
            if moves <= 0 or len(rules.free_seats) == 0:
                return False
            for attempt in range(TRIES_PER_FAULT):
                index = random_seat(board, rules)
                joiner = -1
                # One try in four is anywhere, since a fault may need room made elsewhere first.
                is_aimed = attempt % 4 != 3
                if is_aimed and is_team:
                    team = board.teams[subject]
                    index = team.start + random_below(header, team.stop - team.start)
                elif is_aimed:
                    held = board.students[student].first
                    for _skip in range(random_below(header, board.students[student].entries + 1)):
                        held = board.seats[held].next
                    index, joiner = (index, student) if held < 0 else (held, -1)
                if index >= board.teams[board.seats[index].team].free:
                    joiner = random_candidate(board, rules, index) if joiner < 0 else joiner
                    if _try_move(board, rules, index, joiner, temperature) < 0:
                        break
            moves -= TRIES_PER_FAULT
        if valid:
            return True
        moves -= 1 + (teams + len(board.students)) // 16


@kernel
def random_walk(board: Board, rules: Rules, moves: int, temperature: float) -> None:
    """Tries random moves. At a temperature of 0 a valid plan stays valid."""
    for _move in range(moves if len(rules.free_seats) else 0):
        index = random_seat(board, rules)
        _try_move(board, rules, index, random_candidate(board, rules, index), temperature)
