"""Builds moves: a student takes a seat, whose holder takes the student's old one, its `source`, or leaves.

Where rules tie students to each other, a move widens into an exchange of as many on each side.
"""

from optimizer.competition.kernels.faults import move_faults
from optimizer.competition.kernels.layout import Board, Rules
from optimizer.competition.kernels.scoring import exchange, seat_in
from optimizer.kernels.compiling import inlined, routine
from optimizer.kernels.randomness import BitField, pick_below, random_below, random_bits, read_field

WIDENING_TRIES = 12
LEAVING, JOINING = 0, 1
# The fields of a draw that `pick_source` and `widen` read.
WHICH_HELD_SEAT = BitField(1, 8)
TAKES_TAG_MATES = BitField(0, 1)


@inlined
def set_move(board: Board, index: int, student: int, source: int) -> None:
    """Writes a plain replacement or swap to `board.move`."""
    board.move[0].seat, board.move[0].student = index, student
    board.move[1].seat, board.move[1].student = source, board.seats[index].student
    board.header[0].changes = 2 if source >= 0 else 1


@inlined
def random_seat(board: Board, rules: Rules) -> int:
    return rules.free_seats[random_below(board.header[0], len(rules.free_seats))]


@inlined
def random_candidate(board: Board, rules: Rules, index: int) -> int:
    competition = rules.competitions[board.seats[index].competition]
    size = competition.pool_stop - competition.pool_start
    return rules.pools[competition.pool_start + random_below(board.header[0], size)] + 0


@inlined
def pick_source(board: Board, index: int, student: int, gives_up_seat: bool, bits: int) -> int:
    """The seat that the student would leave, or -1: theirs in the same competition, else any if `gives_up_seat`."""
    source = seat_in(board, student, board.seats[index].competition)
    person = board.students[student]
    if source < 0 and gives_up_seat and person.entries:
        source = person.first
        for _skip in range(pick_below(bits, WHICH_HELD_SEAT, person.entries + 0)):
            source = board.seats[source].next
    return source


@inlined
def is_pointless(board: Board, index: int, source: int) -> bool:
    """Whether a swap is within one team, or would take a student from a pinned seat."""
    if source < 0:
        return False
    team = board.seats[source].team
    return team == board.seats[index].team or source < board.teams[team].free


@inlined
def moves_a_group(board: Board, rules: Rules, index: int, student: int) -> bool:
    """Whether the student or the seat's holder must stay together with others."""
    if len(rules.group_members) == 0:
        return False
    seat = board.seats[index]
    return (
        rules.entries[student, seat.competition].group >= 0 or rules.entries[seat.student, seat.competition].group >= 0
    )


@routine
def _pick_seats(board: Board, rules: Rules, side: int, count: int, index: int, by_tag: bool) -> int:
    """Adds a seat to one side of the exchange, with the teammates tied to its holder."""
    seat, stamp = board.seats[index], board.header[0].stamp
    team = board.teams[seat.team]
    group, paired_tag = rules.entries[seat.student, seat.competition].group, rules.ties[seat.student].paired_tag
    for other in range(team.free, team.stop):
        mate = board.seats[other].student
        tied = group >= 0 and rules.entries[mate, seat.competition].group == group
        tied = tied or (by_tag and paired_tag >= 0 and rules.tagged[mate, paired_tag])
        if (other == index or tied) and board.students[mate].stamp != stamp:
            board.students[mate].stamp = stamp
            rules.picks[side, count] = other
            count += 1
    return count


@routine
def _pick_outsiders(board: Board, rules: Rules, count: int, student: int, competition: int) -> int:
    """Adds a student and their group to those who join, unless they are in the competition already."""
    group, stamp = rules.entries[student, competition].group, board.header[0].stamp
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
    header, seat = board.header[0], board.seats[index]
    header.stamp += 1
    by_tag = read_field(random_bits(header), TAKES_TAG_MATES) == 1
    least = 1 if moves_a_group(board, rules, index, student) else 2
    paired_tag = rules.ties[student].paired_tag if by_tag else -1
    leaving = joining = 0
    for attempt in range(WIDENING_TRIES + 2 * rules.picks.shape[1]):
        is_complete = leaving == joining and leaving >= least
        wasted_attempts = attempt - leaving - joining
        if is_complete or wasted_attempts > WIDENING_TRIES:
            break
        side = LEAVING if leaving <= joining else JOINING
        anchor = index if side == LEAVING else source
        count = leaving if side == LEAVING else joining
        if anchor >= 0:
            team = board.teams[board.seats[anchor].team]
            pick = team.free + random_below(header, team.stop - team.free) if count else anchor
            count = _pick_seats(board, rules, side, count, pick, by_tag)
        else:
            pick = random_candidate(board, rules, index) if count else student
            for _again in range(WIDENING_TRIES if count == 1 and paired_tag >= 0 else 0):
                if not rules.tagged[pick, paired_tag]:
                    pick = random_candidate(board, rules, index)
            count = _pick_outsiders(board, rules, count, pick, seat.competition + 0)
        leaving, joining = (count, joining) if side == LEAVING else (leaving, count)
    if leaving != joining:
        return False
    header.changes = leaving if source < 0 else 2 * leaving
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
    """Makes the move without scoring it, unless that breaks a rule."""
    exchange(board)
    if move_faults(board, rules) == 0:
        return True
    exchange(board)
    return False
