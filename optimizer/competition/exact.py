"""The proven front of a small problem, by visiting every plan once."""

import math
from collections import defaultdict
from gettext import gettext as _

import numpy as np

from optimizer.arrays import Array
from optimizer.competition.front import MOST_SEATS_IN_ALL, Front
from optimizer.competition.kernels.archiving import merge
from optimizer.competition.kernels.layout import LEVEL
from optimizer.competition.kernels.scoring import seat_plan
from optimizer.competition.obstacles import find_obstacle
from optimizer.competition.problem import CompetitionProblem
from optimizer.competition.state import SearchState, start
from optimizer.competition.tables import Tables
from optimizer.results import Outcome
from optimizer.schema import ProblemError
from optimizer.search import Search

# Work is counted in seats scored: plans times seats.
WORK_PER_SECOND = 15_000_000
MOST_WORK = 1_000_000_000
WORK_PER_BURST = 250_000
# The count of plans ignores energy and most rules, so a problem this far over a limit is worth a short trial.
OVERCOUNT = 10_000
TRIAL_WORK = 3_000_000
MOST_PROVEN_PLANS = 2_000


def solve(problem: CompetitionProblem, search: Search) -> Outcome:
    """Raises ProblemError for a problem with too many plans to visit."""
    if obstacle := find_obstacle(problem):
        return obstacle
    tables = Tables(problem)
    digits = _digits_of_plans(tables)
    refusal = _(
        "This problem is too large for “exact”: it has about 10^%(digits)d plans, "
        "and the limit at %(seats)d seats is %(limit)s. Use “auto”."
    ) % {"digits": round(digits), "seats": problem.seats, "limit": f"{MOST_WORK // problem.seats:,}"}
    if work_to_prove(tables) > MOST_WORK * OVERCOUNT:
        raise ProblemError(refusal)
    state = start(tables, search)
    if isinstance(state, Outcome):
        return state
    if proven := prove(state, MOST_WORK):
        return proven
    if work_to_prove(tables) > MOST_WORK and not state.watch.is_over:
        raise ProblemError(refusal)
    return state.outcome()


def work_to_prove(tables: Tables) -> float:
    """The most seats that visiting every plan would score."""
    return 10 ** min(_digits_of_plans(tables), 100) * len(tables.seats)


def prove(state: SearchState, most_work: float) -> Outcome | None:
    """The whole front, if it can be had within `most_work`. What was seen joins the state's front either way."""
    tables, bound = state.tables, work_to_prove(state.tables)
    if bound > most_work * OVERCOUNT:
        return None
    if not len(state.rules.free_seats):
        return Outcome(status="optimal", plans=state.front.plans())
    with state.watch.search.preparing():
        from optimizer.competition.kernels.enumerating import enumerate_plans
    front = Front(tables, min(MOST_PROVEN_PLANS, max(state.front.capacity, MOST_SEATS_IN_ALL // len(tables.seats))))
    board, levels = tables.new_board(np.random.default_rng(0)), _levels(tables)
    seat_plan(board, tables.pinned)
    demanding = np.flatnonzero(tables.students["least"] > tables.entries["required"].sum(axis=1))
    allowance = math.inf if bound <= most_work else min(TRIAL_WORK, most_work / 10)
    depth = seen = 0
    while depth >= 0 and allowance > 0 and state.keep_going(seen * len(tables.seats) / bound):
        depth, plans = enumerate_plans(board, state.rules, front.archive, levels, demanding, depth, WORK_PER_BURST)
        seen += plans
        allowance -= WORK_PER_BURST
        merge(state.front.archive, front.archive)
    return Outcome(status="optimal", plans=front.plans()) if depth < 0 and front.is_whole else None


def _alike_teams(tables: Tables, competition: int) -> list[list[range]]:
    """The free seats of each team, grouped into teams that are interchangeable: of one size, with nobody pinned."""
    teams = tables.teams[tables.first_teams[competition] : tables.first_teams[competition + 1]]
    alike = defaultdict(list)
    for first, free, stop in teams[["start", "free", "stop"]].tolist():
        if free < stop:
            # A team with a pinned member is like no other, so its first free seat is part of its key.
            alike[stop - free, None if free == first else free].append(range(free, stop))
    return list(alike.values())


def _owed(tables: Tables, competition: int) -> int:
    """How many students must enter the competition, in whichever team."""
    return int(tables.entries["required"][tables.pool(competition), competition].sum())


def _digits_of_plans(tables: Tables) -> float:
    """The base-10 logarithm of the number of plans, ignoring energy and most rules."""

    def log_factorial(count: int) -> float:
        return math.lgamma(max(count, 0) + 1) / math.log(10)

    digits = 0.0
    for competition in range(len(tables.competition_index)):
        pool, seats = len(tables.pool(competition)), len(tables.free_seats(competition))
        owed = _owed(tables, competition)
        digits += log_factorial(pool - owed) - log_factorial(seats - owed) - log_factorial(pool - seats)
        digits += log_factorial(seats)
        for teams in _alike_teams(tables, competition):
            digits -= log_factorial(len(teams)) + len(teams) * log_factorial(len(teams[0]))
    return digits


def _levels(tables: Tables) -> Array:
    """The enumeration's level for each free seat.

    Members rise through the pool within a team, and first members across alike teams, so no plan comes twice.
    """
    levels = np.zeros(int((tables.pinned < 0).sum()), LEVEL)
    depth = 0
    for competition in range(len(tables.competition_index)):
        seats_after, owed = len(tables.free_seats(competition)), _owed(tables, competition)
        for teams in _alike_teams(tables, competition):
            for number, seats in enumerate(teams):
                for place, seat in enumerate(seats):
                    level = levels[depth]
                    seats_after -= 1
                    level["seat"], level["seats_after"], level["owed_at_start"] = seat, seats_after, owed
                    if place > 0:
                        level["above"], level["needed"] = depth - 1, len(seats) - place
                    else:
                        level["above"] = depth - len(seats) if number > 0 else -1
                        level["needed"] = len(seats) * (len(teams) - number)
                    depth, owed = depth + 1, -1
    return levels
