"""The exact local search. A plan is settled when no one replacement or swap that keeps the rules would beat it."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from optimizer.arrays import Array
from optimizer.competition.kernels.descending import descend
from optimizer.competition.kernels.layout import Sieve
from optimizer.competition.kernels.scoring import load
from optimizer.competition.kernels.sifting import MOVER_ROWS, VACANCY_ROWS, margin_for
from optimizer.competition.problem import CompetitionProblem
from optimizer.competition.tables import Tables
from optimizer.results import Plan, Team

# How many pairs of a seat and a mover a kernel may sift before it returns to Python: about a hundredth of a second.
PAIRS_PER_BURST = 2_000_000
FEWEST_TURNS = 32


class Descent:
    """One plan on its way to being settled, on any thread."""

    def __init__(self, tables: Tables, plan: Array) -> None:
        self.board, self.rules = tables.new_board(np.random.default_rng(0)), tables.new_rules()
        seats, movers = len(plan), len(plan) + len(tables.students)
        touched = 2 * (tables.largest_team + len(tables.competition_index))
        self.sieve = Sieve(
            starts=np.append(tables.teams["start"][tables.first_teams[:-1]], seats).astype(np.int64),
            ends=np.zeros((2, min(seats, touched + 1)), np.int64),
            vacancies=np.zeros((VACANCY_ROWS, seats), np.float32),
            movers=np.zeros((MOVER_ROWS, movers), np.float32),
            gain_bounds=np.zeros(movers, np.float32),
            margin=margin_for(tables.largest_team),
        )
        self.turn = self.unimproved = 0
        load(self.board, plan)

    @property
    def plan(self) -> Array:
        return self.board.seats["student"].copy()

    @property
    def is_settled(self) -> bool:
        return self.unimproved >= len(self.rules.free_seats)

    def bursts(self) -> Iterator[int]:
        """Works until the plan is settled, and yields the number of moves made now and then."""
        turns = max(FEWEST_TURNS, PAIRS_PER_BURST // len(self.sieve.gain_bounds))
        while not self.is_settled:
            self.turn, self.unimproved, moves = descend(
                self.board, self.rules, self.sieve, self.turn, self.unimproved, turns
            )
            yield moves

    def settle(self, must_stop: Callable[[], bool] = lambda: False) -> "Descent":
        """Works until the plan is settled, or `must_stop()` is true."""
        bursts = self.bursts()
        while not self.is_settled and not must_stop():
            next(bursts)
        return self


def settled_as_before(problem: CompetitionProblem, before: Plan, teams: Sequence[Team]) -> Plan:
    """The plan with `teams`, which score as it does. If it was settled, so is the answer, which may then be better."""
    tables = Tables(problem)
    if any(Descent(tables, tables.seating(before.teams)).bursts()):
        return Plan(objectives=before.objectives, teams=list(teams))
    descent = Descent(tables, tables.seating(teams))
    if not sum(descent.bursts()):
        return Plan(objectives=before.objectives, teams=list(teams))
    header = descent.board.header[0]
    objectives = {"utility": float(header["utility"]), "spread": float(header["highest"] - header["lowest"])}
    return Plan(objectives=objectives, teams=tables.named_teams(descent.plan))
