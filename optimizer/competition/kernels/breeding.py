"""Turns the positions that a swarm or a crossover asks for into valid, scored plans."""

from optimizer.competition.kernels.archiving import TIE, offer
from optimizer.competition.kernels.compiling import inlined, kernel, routine
from optimizer.competition.kernels.estimates import estimate_gain
from optimizer.competition.kernels.layout import Archive, Board, Numbers, Rules, Seating, Seatings
from optimizer.competition.kernels.moves import exchange_if_valid, is_pointless, moves_a_group, set_move, widen
from optimizer.competition.kernels.randomness import random_below
from optimizer.competition.kernels.scoring import exchange, rescore, score_all, seat_plan, seat_in, store, total_up

# Well above the error of an estimate, so that no dominating change is turned down unscored.
ESTIMATE_MARGIN = 1e-3


@inlined
def _put(board: Board, rules: Rules, index: int, student: int, only_gains: bool) -> bool:
    """Gives the seat to the student if the rules allow. One who is in its competition already swaps seats."""
    if board.seats[index].student == student:
        return False
    source = seat_in(board, student, board.seats[index].competition)
    if is_pointless(board, index, source):
        return False
    if moves_a_group(board, rules, index, student):
        if not widen(board, rules, index, student, source):
            return False
    elif only_gains and estimate_gain(board, index, student, source) < -ESTIMATE_MARGIN:
        return False
    else:
        set_move(board, index, student, source)
    return exchange_if_valid(board, rules)


@routine
def _improve(board: Board, rules: Rules, leader: Seating, swarm: Seatings) -> None:
    """Algorithm 1, lines 2 to 8, of Qu et al. 2024."""
    head = board.head[0]
    for trial in range(2 * len(rules.free_seats)):
        index = rules.free_seats[trial >> 1]
        student = swarm[random_below(head, len(swarm)), index] if trial & 1 else leader[index]
        if not _put(board, rules, index, student + 0, trial >= 0):
            continue
        utility, lowest, highest = head.utility, head.lowest, head.highest
        gain = rescore(board)
        if gain > -TIE:
            if head.stale:
                total_up(board)
            narrowing = (highest - lowest) - (head.highest - head.lowest)
            if narrowing > -TIE and max(gain, narrowing) > TIE:
                continue
        exchange(board)
        rescore(board)
        head.utility, head.lowest, head.highest, head.stale = utility, lowest, highest, 0
    total_up(board)


@kernel
def develop(
    board: Board,
    rules: Rules,
    archive: Archive,
    plans: Seatings,
    wishes: Seatings,
    scores: Numbers,
    leaders: Seatings,
    swarm: Seatings,
) -> None:
    """Moves each plan as near to its wish as the rules allow, then scores it and offers it to the archive.

    With `leaders`, each plan is also improved dimension by dimension, from its leader and from the swarm.
    `scores` receives costs: utility negated, and spread.
    """
    head = board.head[0]
    for row in range(len(plans)):
        seat_plan(board, plans[row])
        for position in range(len(rules.free_seats)):
            index = rules.free_seats[position]
            _put(board, rules, index, wishes[row, index] + 0, row < 0)
        score_all(board)
        if len(leaders):
            _improve(board, rules, leaders[row], swarm)
        store(board, plans[row])
        scores[row, 0], scores[row, 1] = -head.utility, head.highest - head.lowest
        offer(archive, board)
