"""What makes a squad problem plainly impossible. Loads no solver."""

from gettext import gettext as _

import numpy as np

from optimizer.results import Outcome
from optimizer.seating.faults import figure, impossible
from optimizer.squad.matching import cheapest_filling, short_roles
from optimizer.squad.problem import SquadProblem
from optimizer.squad.table import Table


def find_obstacle(problem: SquadProblem) -> Outcome | None:
    """An `infeasible` outcome with its reason, or None. What fails only in combination is left to the solvers."""
    return obstacle_in(Table(problem))


def obstacle_in(table: Table) -> Outcome | None:
    reason = _too_few(table) or _too_dear(table) or _too_weak(table)
    return impossible(reason) if reason else None


def _too_few(table: Table) -> str | None:
    if len(table.cheapest) == len(table.groups):
        return None
    roles = short_roles(table.able, table.counts, table.cheapest_members)
    return _("Too few candidates can fill %(roles)s: open seats %(seats)d, candidates %(count)d.") % {
        "roles": ", ".join(table.roles[role] for role in roles),
        "seats": table.counts[roles].sum(),
        "count": table.able[roles].any(axis=0).sum(),
    }


def _too_dear(table: Table) -> str | None:
    cost = table.costs[table.cheapest].sum()
    if cost <= table.money:
        return None
    message = (
        _("The budget of %(budget)s is too small: with the locks, the cheapest squad costs %(cost)s.")
        if table.held_costs
        else _("The budget of %(budget)s is too small: the cheapest squad costs %(cost)s.")
    )
    return message % {"budget": figure(table.problem.budget or 0), "cost": figure(cost + table.held_cost)}


def _too_weak(table: Table) -> str | None:
    for index in table.limited():
        roles, scores = table.applies[index], table.scores[index]
        best = cheapest_filling(table.able[roles], table.counts[roles], -scores)
        most = table.held_sums[index] + np.sum([scores[members].sum() for members in best])
        if most < table.minimums[index]:
            goal = table.problem.objectives[index]
            message = _("The minimum for %(objective)s is %(minimum)s, but no squad at any price passes %(most)s.")
            return message % {"objective": goal.id, "minimum": figure(goal.minimum or 0), "most": figure(most)}
    return None
