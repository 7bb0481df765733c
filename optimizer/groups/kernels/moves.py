"""Proposes an exchange of students between two teams, and writes it to `board.pairs`."""

from typing import Any

from optimizer.groups.kernels.layout import COMING, GOING, NOBODY, ONE_PAIR, Board, Tables
from optimizer.groups.kernels.machine import keep_short
from optimizer.kernels.compiling import inlined
from optimizer.kernels.randomness import random_bits

# The odds, out of 256, of starting from a team that has a penalty, and of leaving a mate behind in a faulty plan.
TROUBLE_SHARE = 64
PARTING_SHARE = 16


@inlined
def _pick(bits: int, count: int) -> int:
    """One of `count`, from the lowest 21 bits."""
    return ((bits & 0x1FFFFF) * count) >> 21


@inlined
def propose(tables: Tables, board: Board, head: Any) -> tuple[int, int, int]:
    """Two teams and the number of pairs that change places, which is 0 where the draw came to nothing."""
    # `picks` holds three draws of 21 bits. `odds` holds a byte for each decision, and a fourth draw at its top.
    picks, odds = random_bits(head), random_bits(head)
    one = _first_student(tables, board, head, picks, odds & 255)
    first, student = board.team_of[one] + 0, tables.students[one]
    second = _second_team(tables, board, head, student, picks >> 21, (odds >> 8) & 255)
    if first == second or student.pinned:
        return first, second, 0
    source, target = board.teams[first], board.teams[second]
    style = (odds >> 16) & 255
    if style < head.whole_share:
        return first, second, _whole_teams(tables, board, first, second, odds >> 42)

    can_move = target.size < target.most and not _falls_short(source, target, ONE_PAIR)
    place = _pick(picks >> 42, target.size + can_move)
    other = board.members[second, place] + 0 if place < target.size else 0
    if tables.students[other].pinned or not (other or can_move):
        return first, second, 0
    board.pairs[0, 0], board.pairs[0, 1] = one, other
    in_pairs = style >= 256 - head.pair_share
    has_mates = student.mate != one or tables.students[other].mate != other
    if not in_pairs and (not has_mates or (head.faulty and (odds >> 24) & 255 < PARTING_SHARE)):
        return first, second, 1
    return first, second, _several(tables, board, head, first, second, in_pairs)


@inlined
def _first_student(tables: Tables, board: Board, head: Any, bits: int, odds: int) -> int:
    if head.troubled and odds < TROUBLE_SHARE:
        team = board.troubled[1 + _pick(bits, head.troubled)]
        size = board.teams[team].size + 0
        if size:
            return board.members[team, _pick(random_bits(head), size)] + 0
    return tables.movable[_pick(bits, len(tables.movable))] + 0


@inlined
def _second_team(tables: Tables, board: Board, head: Any, student: Any, bits: int, odds: int) -> int:
    if odds < head.friend_share and student.friends:
        return board.team_of[tables.friends[student.first_friend + _pick(bits, student.friends + 0)]] + 0
    if odds >= 256 - head.option_share and student.options:
        return tables.options[student.first_option + _pick(bits, student.options + 0)] + 0
    return 1 + _pick(bits, len(board.teams) - 1)


@inlined
def _several(tables: Tables, board: Board, head: Any, first: int, second: int, in_pairs: bool) -> int:
    """Widen the first pair by its students' mates, or by a companion each, then by others until the sizes fit."""
    source, target = board.teams[first], board.teams[second]
    one, other = board.pairs[0, 0] + 0, board.pairs[0, 1] + 0
    going = _add(tables, board, GOING, NOBODY, one)
    coming = _add(tables, board, COMING, NOBODY, other)
    if in_pairs:
        going = _add(tables, board, GOING, going, _companion(tables, board, head, one))
        coming = _add(tables, board, COMING, coming, _companion(tables, board, head, other))
    for _attempt in range(8):
        keep_short()
        flow = going - coming
        if flow > 0 and (target.size + flow > target.most or _falls_short(source, target, flow)):
            side, team, taken = COMING, second, coming
        elif flow < 0 and (source.size - flow > source.most or _falls_short(target, source, -flow)):
            side, team, taken = GOING, first, going
        else:
            for pair in range(min(going, coming), max(going, coming)):
                keep_short()
                board.pairs[pair, int(flow > 0)] = 0
            return max(going, coming)
        size = board.teams[team].size + 0
        if not size:
            break
        taken = _add(tables, board, side, taken, board.members[team, _pick(random_bits(head), size)] + 0)
        going, coming = (going, taken) if side else (taken, coming)
    return 0


@inlined
def _falls_short(giver: Any, taker: Any, flow: int) -> bool:
    """A team that must open may go below its least size only for one that is faulty."""
    return giver.size - flow < giver.least and not giver.optional and not taker.fault > 0


@inlined
def _companion(tables: Tables, board: Board, head: Any, member: int) -> int:
    """A teammate: a friend if the draw finds one there."""
    if not member:
        return 0
    student, team, bits = tables.students[member], board.team_of[member], random_bits(head)
    start = _pick(bits, student.friends + 0)
    for step in range(min(4, student.friends + 0)):
        at = start + step if start + step < student.friends else start + step - student.friends
        friend = tables.friends[student.first_friend + at]
        if board.team_of[friend] == team:
            return friend + 0
    return board.members[team, _pick(bits >> 21, board.teams[team].size + 0)] + 0


@inlined
def _add(tables: Tables, board: Board, side: int, taken: int, member: int) -> int:
    """Put a student and the mates in their team on one side of the move, unless they are on it or cannot move."""
    if not member or tables.students[member].pinned:
        return taken
    for pair in range(taken):
        keep_short()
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
def _whole_teams(tables: Tables, board: Board, first: int, second: int, bits: int) -> int:
    """Two teams trade places. Or the first joins the second, or opens it with some of its members."""
    source, target = board.teams[first], board.teams[second]
    going, coming = source.size + 0, target.size + 0
    if bits & 1 and source.optional and going + coming <= target.most:
        coming = 0
    elif bits & 1 and not coming:
        going = min(going, target.least + 0)
    if target.size + going - coming > target.most or source.size + coming - going > source.most:
        return 0
    for pair in range(max(going, coming)):
        keep_short()
        one = board.members[first, pair] + 0 if pair < going else 0
        other = board.members[second, pair] + 0 if pair < coming else 0
        if tables.students[one].pinned or tables.students[other].pinned:
            return 0
        board.pairs[pair, 0], board.pairs[pair, 1] = one, other
    return max(going, coming)
