"""The simple rivals in Zhao et al. (2021): a greedy pick, and chance."""

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.results import Outcome
from optimizer.search import Search
from optimizer.squad.genes import Coding
from optimizer.squad.outcomes import History, on_table, outcome_of, points_of, valid_front
from optimizer.squad.table import Table


@on_table
def solve_cefg(table: Table, search: Search) -> Outcome:
    """Cost-effective forward greedy: the better of picking by gain per cost and picking by gain."""
    gains = table.gains(table.weights)
    gains -= min(0.0, gains[table.able].min())
    per_cost = gains / np.maximum(table.costs, 1e-12 * (table.costs.max() or 1.0))
    best = valid_front(table, np.array([_pick_greedily(table, merits, search) for merits in (gains, per_cost)]))[:1]
    history = History(table, search)
    history.note(1, table.sums(best))
    return outcome_of(table, best, history)


@on_table
def solve_random(table: Table, search: Search) -> Outcome:
    """The front of `iterations` batches (one by default) of `population` random squads within the budget."""
    coding, history = Coding(table, search), History(table, search)
    batches = search.options.iterations or 1
    front = np.empty((0, len(table.groups)), dtype=int)
    for batch in range(1, batches + 1):
        drawn = coding.squads(coding.within_budget(coding.random()))
        front = valid_front(table, np.vstack([front, drawn]))[: coding.size]
        history.note(batch, table.sums(front))
        if search.should_stop():
            break
        search.report(batch / batches, lambda: points_of(table, front))  # noqa: B023
    return outcome_of(table, front, history)


def _pick_greedily(table: Table, merits: Floats, search: Search) -> Ints:
    """Settle one seat at a time. The cheapest squad holds the other seats, so the money never runs out."""
    squad, unsettled = table.cheapest, np.ones(len(table.groups), dtype=bool)
    while unsettled.any() and not search.should_stop():
        search.report(0.0)
        spare = table.budget_left - table.costs[squad].sum()
        choices = []
        for role in np.unique(table.groups[unsettled]):
            seats = np.flatnonzero(unsettled & (table.groups == role))
            costliest = seats[table.costs[squad[seats]].argmax()]
            open_to = table.able[role] & (table.costs <= spare + table.costs[squad[costliest]])
            open_to[squad] = False
            open_to[squad[seats]] = True
            person = np.where(open_to, merits[role], -np.inf).argmax()
            choices.append((merits[role, person], next(iter(seats[squad[seats] == person]), costliest), person))
        _merit, seat, person = max(choices)
        squad[seat], unsettled[seat] = person, False
    return squad
