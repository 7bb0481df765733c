"""Lists every valid way to fill one team."""

from optimizer.groups.kernels.layout import NOBODY, Board, Indexes, IndexRows, Numbers, Tables
from optimizer.groups.kernels.scoring import measure, seat, unseat, update_sums
from optimizer.kernels.compiling import kernel


@kernel
def list_lineups(
    tables: Tables, board: Board, team: int, pool: Indexes, path: Indexes, lineups: IndexRows, loads: Numbers
) -> tuple[int, bool]:
    """Walk the subsets of `pool` in order, writing the valid ones and their loads. Returns how many, and if all.

    It pauses after as many subsets as `loads` has room for. The board and `path`, which holds the members' places
    in the pool and then the next place to try, carry the walk on to the next call.
    """
    spec, found = board.teams[team], 0
    for _step in range(len(loads)):
        depth = spec.size + 0
        place = path[depth] + 0
        if depth == spec.most or len(pool) - place < max(1, spec.least - depth):
            if not depth:
                return found, True
            leaving = pool[path[depth - 1]] + 0
            unseat(board, team, leaving)
            update_sums(tables, board, team, leaving, NOBODY)
            path[depth - 1] += 1
            continue
        seat(board, team, pool[place] + 0)
        update_sums(tables, board, team, NOBODY, pool[place] + 0)
        path[depth + 1] = place + 1
        if depth + 1 >= spec.least:
            load, fault = measure(tables, board, team)
            if not fault:
                for column in range(lineups.shape[1]):
                    lineups[found, column] = board.members[team, column] if column <= depth else 0
                loads[found] = load
                found += 1
    return found, False
