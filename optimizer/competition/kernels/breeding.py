"""Turns the positions that a swarm or a crossover asks for into valid, scored plans."""

from optimizer.competition.kernels.archiving import TIE, offer
from optimizer.competition.kernels.estimates import estimate_gain
from optimizer.competition.kernels.layout import Archive, Board, Numbers, Rules, Seating, Seatings
from optimizer.competition.kernels.moves import exchange_if_valid, is_pointless, moves_a_group, set_move, widen
from optimizer.competition.kernels.scoring import (
    exchange,
    halve,
    rescore,
    score_all,
    seat_in,
    seat_plan,
    store,
    total_up,
)
from optimizer.kernels.compiling import inlined, kernel, routine
from optimizer.kernels.randomness import random_below

# Well above the error of an estimate, so that no dominating change is turned down unscored.
ESTIMATE_MARGIN = 1e-3


@inlined
def _put(board: Board, rules: Rules, index: int, student: int, source: int) -> bool:
    """Gives the seat to the student if the rules allow. One who is in its competition already swaps seats."""
    if not moves_a_group(board, rules, index, student):
        set_move(board, index, student, source)
    elif not widen(board, rules, index, student, source):
        return False
    return exchange_if_valid(board, rules)


@inlined
def _extreme_seats(board: Board) -> tuple[int, int]:
    total_up(board)
    header, lowest, highest = board.header[0], 0, 0
    for index in range(len(board.seats)):
        lowest = index if board.seats[index].utility == header.lowest else lowest
        highest = index if board.seats[index].utility == header.highest else highest
    return lowest, highest


@inlined
def _reaches(board: Board, index: int, student: int, source: int, other: int) -> bool:
    """Whether the move changes the utility of the other seat."""
    seat, watched = board.seats[index], board.seats[other]
    if watched.team == seat.team or (source >= 0 and watched.team == board.seats[source].team):
        return True
    return source < 0 and watched.student in (student, seat.student + 0)


@routine
def _improve(board: Board, rules: Rules, archive: Archive, leader: Seating, swarm: Seatings) -> None:
    """Algorithm 1, lines 2 to 8, of Qu et al. 2024. A trial that trades utility for spread is archived."""
    header = board.header[0]
    weakest, strongest = _extreme_seats(board)
    for trial in range(2 * len(rules.free_seats)):
        # Each seat has two trials: the leader's student, then a random particle's.
        position, is_second = halve(trial)
        index = rules.free_seats[position]
        student = (swarm[random_below(header, len(swarm)), index] if is_second else leader[index]) + 0
        source = seat_in(board, student, board.seats[index].competition)
        if is_pointless(board, index, source):
            continue
        cannot_narrow = not (
            _reaches(board, index, student, source, weakest)
            or _reaches(board, index, student, source, strongest)
            or moves_a_group(board, rules, index, student)
        )
        if cannot_narrow and estimate_gain(board, index, student, source) < -ESTIMATE_MARGIN:
            continue
        if not _put(board, rules, index, student, source):
            continue
        utility, lowest, highest = header.utility, header.lowest, header.highest
        gain = rescore(board)
        if header.stale:
            total_up(board)
        narrowing = (highest - lowest) - (header.highest - header.lowest)
        if min(gain, narrowing) > -TIE and max(gain, narrowing) > TIE:
            if header.lowest != lowest or header.highest != highest:
                weakest, strongest = _extreme_seats(board)
            continue
        if max(gain, narrowing) > TIE:
            offer(archive, board)
        exchange(board)
        rescore(board)
        header.utility, header.lowest, header.highest, header.stale = utility, lowest, highest, 0
    total_up(board)


@kernel
def move_towards(
    board: Board,
    rules: Rules,
    archive: Archive,
    plans: Seatings,
    wanted: Seatings,
    scores: Numbers,
    leaders: Seatings,
    swarm: Seatings,
) -> None:
    """Moves each plan as near to its wish as the rules allow, then scores it and offers it to the archive.

    With `leaders`, each plan is also improved dimension by dimension, from its leader and from the swarm.
    `scores` receives costs: utility negated, and spread.
    """
    header = board.header[0]
    for row in range(len(plans)):
        seat_plan(board, plans[row])
        for position in range(len(rules.free_seats)):
            index = rules.free_seats[position]
            student = wanted[row, index] + 0
            source = seat_in(board, student, board.seats[index].competition)
            if not is_pointless(board, index, source):
                _put(board, rules, index, student, source)
        score_all(board)
        if len(leaders):
            _improve(board, rules, archive, leaders[row], swarm)
        store(board, plans[row])
        scores[row, 0], scores[row, 1] = -header.utility, header.highest - header.lowest
        offer(archive, board)
