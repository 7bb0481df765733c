"""Good plans quickly: replace a member, or swap two, while that helps."""

import numpy as np

from optimizer.arrays import Floats, Ints, smallest
from optimizer.search import Search
from optimizer.skills.incumbent import Incumbent
from optimizer.skills.table import ASPECTS, Table

MAX_CELLS_A_STEP = 1_000_000


def fill_greedily(table: Table, prices: Floats) -> Ints:
    """Each team in turn takes the cheapest people left, by `prices` (teams, people)."""
    taken = np.zeros(prices.shape[1])
    teams = []
    for row, count in zip(prices, table.counts, strict=True):
        teams.append(smallest(row + taken, count))
        taken[teams[-1]] = np.inf
    return np.concatenate(teams)


def descend(table: Table, people: Ints, pending: set[int], rng: np.random.Generator, search: Search) -> float:
    """Improve `people` in place, starting from the `pending` teams, and return the penalised cost."""
    shortfalls = table.needs - np.add.reduceat(table.profile[table.groups, :, people], table.starts)
    while pending and not search.should_stop():
        search.report(0.0)
        group = pending.pop()
        move = _best_move(table, people, shortfalls, group, rng)
        if move is not None:
            for team in _seat(table, people, *move):
                members = people[table.starts[team] : table.starts[team] + table.counts[team]]
                shortfalls[team] = table.needs[team] - table.profile[team][:, members].sum(axis=1)
                pending.add(team)
    return float(_penalised(shortfalls.T, table.weights.T).sum())


def iterated_search(
    incumbent: Incumbent, people: Ints, patience: int, rng: np.random.Generator, search: Search
) -> None:
    """Iterated local search: kick a few seats and descend, until `patience` kicks in a row gain nothing.

    It starts from the incumbent's plan, or from `people` while there is none.
    """
    table, people = incumbent.table, people if incumbent.people is None else incumbent.people
    cost = lowest = descend(table, people, set(), rng, search)
    idle = 0
    while idle < patience and not incumbent.is_proven and not search.should_stop():
        trial, touched = people.copy(), set()
        for seat in rng.integers(len(people), size=rng.integers(2, 5)).tolist():
            touched.update(_seat(table, trial, seat, int(rng.integers(len(table.ids)))))
        trial_cost = descend(table, trial, touched, rng, search)
        idle += 1
        # Slightly worse plans are accepted, in proportion to one team's share of the cost.
        if trial_cost < cost + rng.exponential(0.01) * min(lowest, incumbent.cost) / len(table.teams):
            people, cost = trial, trial_cost
        if trial_cost < lowest - 1e-12:
            lowest, idle = trial_cost, 0
            incumbent.offer(trial)


def _seat(table: Table, people: Ints, seat: int, person: int) -> list[int]:
    """Put the person in the seat, by a swap if they have one already, and return the teams that changed."""
    former = np.flatnonzero(people == person)
    people[former] = people[seat]
    people[seat] = person
    return table.groups[[seat, *former]].tolist()


def _penalised(shortfalls: Floats, weights: Floats) -> Floats:
    """Teams' costs, where missing any minimum costs more than any distance. Rows come first in `shortfalls`."""
    missed = np.maximum(shortfalls[ASPECTS:], 0.0).sum(axis=0)
    return weights[0] * shortfalls[0] ** 2 + weights[1] * shortfalls[1] ** 2 + (missed > 0) + 10 * missed


def _best_move(
    table: Table, people: Ints, shortfalls: Floats, group: int, rng: np.random.Generator
) -> tuple[int, int] | None:
    """The seat and the person whose replacement or swap helps the team most, if any helps."""
    profile, groups = table.profile[group], table.groups
    seats = table.starts[group] + np.arange(table.counts[group])
    if len(seats) * profile.size > MAX_CELLS_A_STEP:
        seats = rng.choice(seats, max(1, MAX_CELLS_A_STEP // profile.size), replace=False)
    members = people[seats]
    now = _penalised(shortfalls.T, table.weights.T)
    vacated = shortfalls[group, :, None] + profile[:, members]
    change = _penalised(vacated[:, :, None] - profile[:, None, :], table.weights[group]) - now[group]
    # Someone taken from another team leaves their seat to the member they replace.
    donors = shortfalls[groups] + table.profile[groups, :, people] - table.profile[groups, :, members[:, None]]
    swapped = _penalised(donors.transpose(2, 0, 1), table.weights[groups].T) - now[groups]
    change[:, people] += np.where(groups == group, np.inf, swapped)
    member, person = divmod(int(change.argmin()), change.shape[1])
    return (seats[member], person) if change[member, person] < -1e-12 else None
