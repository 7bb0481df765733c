"""Proposes an exchange of students between two teams, and writes it to `board.pairs`."""

from typing import Any

from optimizer.groups.kernels.intrinsics import no_unrolling
from optimizer.groups.kernels.layout import COMING, GOING, NOBODY, ONE_PAIR, Board, Tables
from optimizer.kernels.compiling import inlined
from optimizer.kernels.randomness import BitField, happens, pick_below, random_bits, read_field

# The odds, out of 256, of starting from a team that has a penalty, and of leaving a mate behind in a faulty plan.
PENALISED_ODDS = 64
PARTING_ODDS = 16

# A draw holds up to three picks, each of one item from a list.
FIRST_PICK = BitField(0, 21)
SECOND_PICK = BitField(21, 21)
THIRD_PICK = BitField(42, 21)
# Another draw holds a move's decisions.
STARTS_FROM_PENALISED = BitField(0, 8)
SECOND_TEAM_STYLE = BitField(8, 8)
MOVE_STYLE = BitField(16, 8)
PARTS_MATES = BitField(24, 8)
OPENS_OR_CLOSES = BitField(42, 1)


@inlined
def propose(tables: Tables, board: Board, header: Any) -> tuple[int, int, int]:
    """Two teams and the number of pairs that change places, which is 0 where the draw came to nothing."""
    picks, decisions = random_bits(header), random_bits(header)
    one = _first_student(tables, board, header, picks, decisions)
    first, student = board.team_of[one] + 0, tables.students[one]
    second = _second_team(tables, board, header, student, picks, read_field(decisions, SECOND_TEAM_STYLE))
    if first == second or student.pinned:
        return first, second, 0
    source, target = board.teams[first], board.teams[second]
    style = read_field(decisions, MOVE_STYLE)
    if style < header.whole_odds:
        return first, second, _whole_teams(tables, board, first, second, read_field(decisions, OPENS_OR_CLOSES) == 1)

    can_move = target.size < target.most and not _falls_short(source, target, ONE_PAIR)
    place = pick_below(picks, THIRD_PICK, target.size + can_move)
    other = board.members[second, place] + 0 if place < target.size else 0
    if tables.students[other].pinned or not (other or can_move):
        return first, second, 0
    board.pairs[0, 0], board.pairs[0, 1] = one, other
    in_pairs = style >= 256 - header.pair_odds
    has_mates = student.mate != one or tables.students[other].mate != other
    takes_mates = has_mates and not (header.faulty and happens(decisions, PARTS_MATES, PARTING_ODDS))
    if not in_pairs and not takes_mates:
        return first, second, 1
    return first, second, _widen(tables, board, header, first, second, in_pairs)


@inlined
def _first_student(tables: Tables, board: Board, header: Any, bits: int, decisions: int) -> int:
    """Any student who can move; or, now and then, a member of a team that has a penalty."""
    if header.penalised and happens(decisions, STARTS_FROM_PENALISED, PENALISED_ODDS):
        team = board.penalised[1 + pick_below(bits, FIRST_PICK, header.penalised)]
        size = board.teams[team].size + 0
        if size:
            return board.members[team, pick_below(random_bits(header), FIRST_PICK, size)] + 0
    return tables.movable[pick_below(bits, FIRST_PICK, len(tables.movable))] + 0


@inlined
def _second_team(tables: Tables, board: Board, header: Any, student: Any, bits: int, style: int) -> int:
    """A friend's team for the lowest values of `style`, a preferred team for the highest, and otherwise any."""
    if style < header.friend_odds and student.friends:
        return (
            board.team_of[tables.friends[student.first_friend + pick_below(bits, SECOND_PICK, student.friends + 0)]] + 0
        )
    if style >= 256 - header.option_odds and student.options:
        return tables.options[student.first_option + pick_below(bits, SECOND_PICK, student.options + 0)] + 0
    return 1 + pick_below(bits, SECOND_PICK, len(board.teams) - 1)


@inlined
def _widen(tables: Tables, board: Board, header: Any, first: int, second: int, in_pairs: bool) -> int:
    """Widen the first pair by its students' mates, or by a companion each, then by others until the sizes fit."""
    source, target = board.teams[first], board.teams[second]
    one, other = board.pairs[0, 0] + 0, board.pairs[0, 1] + 0
    going = _add(tables, board, GOING, NOBODY, one)
    coming = _add(tables, board, COMING, NOBODY, other)
    if in_pairs:
        going = _add(tables, board, GOING, going, _companion(tables, board, header, one))
        coming = _add(tables, board, COMING, coming, _companion(tables, board, header, other))
    for _attempt in range(8):
        no_unrolling()
        flow = going - coming
        if flow > 0 and (target.size + flow > target.most or _falls_short(source, target, flow)):
            side, team, taken = COMING, second, coming
        elif flow < 0 and (source.size - flow > source.most or _falls_short(target, source, -flow)):
            side, team, taken = GOING, first, going
        else:
            for pair in range(min(going, coming), max(going, coming)):
                no_unrolling()
                board.pairs[pair, int(flow > 0)] = 0
            return max(going, coming)
        size = board.teams[team].size + 0
        if not size:
            break
        taken = _add(
            tables, board, side, taken, board.members[team, pick_below(random_bits(header), FIRST_PICK, size)] + 0
        )
        going, coming = (going, taken) if side else (taken, coming)
    return 0


@inlined
def _falls_short(giver: Any, taker: Any, flow: int) -> bool:
    """Whether giving so many students would leave a team that must open too small. A faulty taker excuses that."""
    return giver.size - flow < giver.least and not giver.optional and not taker.fault > 0


@inlined
def _companion(tables: Tables, board: Board, header: Any, member: int) -> int:
    """A teammate: a friend if the draw finds one there."""
    if not member:
        return 0
    student, team, bits = tables.students[member], board.team_of[member], random_bits(header)
    start = pick_below(bits, FIRST_PICK, student.friends + 0)
    for step in range(min(4, student.friends + 0)):
        at = start + step if start + step < student.friends else start + step - student.friends
        friend = tables.friends[student.first_friend + at]
        if board.team_of[friend] == team:
            return friend + 0
    return board.members[team, pick_below(bits, SECOND_PICK, board.teams[team].size + 0)] + 0


@inlined
def _add(tables: Tables, board: Board, side: int, taken: int, member: int) -> int:
    """Put a student and the mates in their team on one side of the move, unless they are on it or cannot move."""
    if not member or tables.students[member].pinned:
        return taken
    for pair in range(taken):
        no_unrolling()
        if board.pairs[pair, side] == member:
            return taken
    mate = member
    while True:
        if board.team_of[mate] == board.team_of[member]:
            board.pairs[taken, side] = mate
            taken += 1
        mate = tables.students[mate].mate + 0
        if mate == member:
            return taken


@inlined
def _whole_teams(tables: Tables, board: Board, first: int, second: int, opens_or_closes: bool) -> int:
    """Two teams trade places. Or the first joins the second, or opens it with some of its members."""
    source, target = board.teams[first], board.teams[second]
    going, coming = source.size + 0, target.size + 0
    if opens_or_closes and source.optional and going + coming <= target.most:
        coming = 0
    elif opens_or_closes and not coming:
        going = min(going, target.least + 0)
    if target.size + going - coming > target.most or source.size + coming - going > source.most:
        return 0
    for pair in range(max(going, coming)):
        no_unrolling()
        one = board.members[first, pair] + 0 if pair < going else 0
        other = board.members[second, pair] + 0 if pair < coming else 0
        if tables.students[one].pinned or tables.students[other].pinned:
            return 0
        board.pairs[pair, 0], board.pairs[pair, 1] = one, other
    return max(going, coming)
