"""How every squad solver starts and ends."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.results import Outcome
from optimizer.search import Search
from optimizer.seating.faults import nothing_found
from optimizer.selection import front_of
from optimizer.squad.obstacles import obstacle_in
from optimizer.squad.problem import SquadProblem
from optimizer.squad.table import Table

MAX_HISTORY = 1_000


def on_table(solver: Callable[[Table, Search], Outcome]) -> Callable[[SquadProblem, Search], Outcome]:
    """Makes a solver of a search on a `Table`. It answers itself where there is an obstacle, or no open seat."""

    @wraps(solver)
    def solve(problem: SquadProblem, search: Search) -> Outcome:
        table = Table(problem)
        if obstacle := obstacle_in(table):
            return obstacle
        if table.roles:
            return solver(table, search)
        score = float(table.locked_sums @ table.weights)
        details = {"score": score, "bound": score, "gap": 0.0, "history": []}
        return Outcome(status="optimal", plans=[table.plan(np.arange(0))], details=details)

    return solve


class History:
    """The best score after each step that raised it."""

    def __init__(self, table: Table, search: Search) -> None:
        self.table = table
        self.search = search
        self.entries: list[dict[str, Any]] = []

    def note(self, step: int, valid_sums: Floats) -> None:
        score = float((valid_sums @ self.table.weights).max(initial=-np.inf))
        if score > (self.entries[-1]["score"] if self.entries else -np.inf):
            del self.entries[MAX_HISTORY - 1 :]
            self.entries.append({"step": step, "seconds": self.search.seconds, "score": score})


def valid_front(table: Table, squads: Ints) -> Ints:
    """The valid squads that no other dominates, the best score first."""
    sums = table.sums(squads)
    valid = np.flatnonzero(table.violations(squads, sums) == 0)
    front = valid[front_of(sums[valid].round(9))]
    return squads[front[np.argsort(-(sums[front] @ table.weights), kind="stable")]]


def points_of(table: Table, squads: Ints) -> list[dict[str, float]]:
    """The objectives of the squads on the front, for a report of progress."""
    return [table.point(sums) for sums in table.sums(valid_front(table, squads))]


def outcome_of(table: Table, squads: Ints, history: History, bound: float | None = None) -> Outcome:
    """The outcome with the front of these squads. `bound` is a score that no squad passes."""
    front = valid_front(table, squads)
    if not len(front):
        return nothing_found()
    score = float(table.sums(front[:1])[0] @ table.weights)
    bound = max(float(bound), score) if bound is not None and bound < np.inf else None
    gap = None if bound is None else (bound - score) / (max(abs(bound), abs(score)) or 1.0)
    details = {"score": score, "bound": bound, "gap": gap, "history": history.entries}
    return Outcome(status="feasible", plans=[table.plan(squad) for squad in front], details=details)
