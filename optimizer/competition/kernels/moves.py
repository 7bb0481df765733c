"""Builds moves: a student takes a seat, whose holder takes the student's old one, its `source`, or leaves.

Where rules tie students to each other, a move widens into an exchange of as many on each side.
"""

from optimizer.competition.kernels.faults import move_faults
from optimizer.competition.kernels.layout import Board, Rules
from optimizer.competition.kernels.scoring import exchange, seat_in
from optimizer.kernels.compiling import inlined, routine
from optimizer.kernels.randomness import random_below, random_bits

WIDENING_TRIES = 12
LEAVING, JOINING = 0, 1


@inlined
def set_move(board: Board, index: int, student: int, source: int) -> None:
    board.move[0].seat, board.move[0].student = index, student
    board.move[1].seat, board.move[1].student = source, board.seats[index].student
    board.head[0].changes = 2 if source >= 0 else 1


@inlined
def random_seat(board: Board, rules: Rules) -> int:
    return rules.free_seats[random_below(board.head[0], len(rules.free_seats))]


@inlined
def random_candidate(board: Board, rules: Rules, index: int) -> int:
    competition = rules.competitions[board.seats[index].competition]
    size = competition.pool_stop - competition.pool_start
    return rules.pools[competition.pool_start + random_below(board.head[0], size)] + 0


@inlined
def pick_source(board: Board, index: int, student: int, luck: int) -> int:
    """The student's seat in the same competition; failing that, on even odds, one of their other seats."""
    source = seat_in(board, student, board.seats[index].competition)
    person = board.students[student]
    if source < 0 and luck & 1 and person.entries:
        source = person.first
        for _skip in range((((luck >> 1) & 255) * person.entries) >> 8):
            source = board.seats[source].next
    return source


@inlined
def is_pointless(board: Board, index: int, source: int) -> bool:
    if source < 0:
        return False
    team = board.seats[source].team
    return team == board.seats[index].team or source < board.teams[team].free


@inlined
def moves_a_group(board: Board, rules: Rules, index: int, student: int) -> bool:
    if len(rules.group_members) == 0:
        return False
    seat = board.seats[index]
    return (
        rules.entries[student, seat.competition].group >= 0 or rules.entries[seat.student, seat.competition].group >= 0
    )


@routine
def _pick_seats(board: Board, rules: Rules, side: int, count: int, index: int, by_tag: bool) -> int:
    """Adds a seat to one side of the exchange, with the team-mates tied to its holder."""
    seat, stamp = board.seats[index], board.head[0].stamp
    team = board.teams[seat.team]
    group, bond = rules.entries[seat.student, seat.competition].group, rules.ties[seat.student].bond
    for other in range(team.free, team.stop):
        mate = board.seats[other].student
        tied = group >= 0 and rules.entries[mate, seat.competition].group == group
        tied = tied or (by_tag and bond >= 0 and rules.tagged[mate, bond])
        if (other == index or tied) and board.students[mate].stamp != stamp:
            board.students[mate].stamp = stamp
            rules.picks[side, count] = other
            count += 1
    return count


@routine
def _pick_outsiders(board: Board, rules: Rules, count: int, student: int, competition: int) -> int:
    """Adds a student and their group to those who join, unless they are in the competition already."""
    group, stamp = rules.entries[student, competition].group, board.head[0].stamp
    for position in range(1 if group < 0 else rules.group_starts[group + 1] - rules.group_starts[group]):
        joiner = student if group < 0 else rules.group_members[rules.group_starts[group] + position]
        free = board.students[joiner].stamp != stamp and seat_in(board, joiner, competition) < 0
        if free and count < rules.picks.shape[1]:
            board.students[joiner].stamp = stamp
            rules.picks[JOINING, count] = joiner
            count += 1
    return count


@routine
def widen(board: Board, rules: Rules, index: int, student: int, source: int) -> bool:
    """Sets a move that keeps groups whole and, at random, takes tag-mates or a bystander along. It may fail."""
    head, seat = board.head[0], board.seats[index]
    head.stamp += 1
    luck = random_bits(head)
    by_tag = luck & 1 == 1
    least = 1 if moves_a_group(board, rules, index, student) else 2
    bond = rules.ties[student].bond if by_tag else -1
    leaving = joining = 0
    for attempt in range(WIDENING_TRIES + 2 * rules.picks.shape[1]):
        if leaving == joining >= least or attempt > WIDENING_TRIES + leaving + joining:
            break
        side = LEAVING if leaving <= joining else JOINING
        anchor = index if side == LEAVING else source
        count = leaving if side == LEAVING else joining
        if anchor >= 0:
            team = board.teams[board.seats[anchor].team]
            pick = team.free + random_below(head, team.stop - team.free) if count else anchor
            count = _pick_seats(board, rules, side, count, pick, by_tag)
        else:
            pick = random_candidate(board, rules, index) if count else student
            for _again in range(WIDENING_TRIES if count == 1 and bond >= 0 else 0):
                if not rules.tagged[pick, bond]:
                    pick = random_candidate(board, rules, index)
            count = _pick_outsiders(board, rules, count, pick, seat.competition + 0)
        leaving, joining = (count, joining) if side == LEAVING else (leaving, count)
    if leaving != joining:
        return False
    head.changes = leaving if source < 0 else 2 * leaving
    for position in range(leaving):
        taken, pick = rules.picks[LEAVING, position], rules.picks[JOINING, position]
        board.move[position].seat = taken
        board.move[position].student = pick if source < 0 else board.seats[pick].student
        if source >= 0:
            board.move[leaving + position].seat = pick
            board.move[leaving + position].student = board.seats[taken].student
    return leaving > 0


@routine
def exchange_if_valid(board: Board, rules: Rules) -> bool:
    exchange(board)
    if move_faults(board, rules) == 0:
        return True
    exchange(board)
    return False
