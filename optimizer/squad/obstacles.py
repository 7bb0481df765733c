"""What makes a squad problem plainly impossible. Loads no solver."""

import numpy as np

from optimizer.messages import Message, Ref, joined
from optimizer.results import Outcome, impossible
from optimizer.squad import messages
from optimizer.squad.matching import cheapest_filling, short_roles
from optimizer.squad.problem import SquadProblem
from optimizer.squad.table import Table


def find_obstacle(problem: SquadProblem) -> Outcome | None:
    """An `infeasible` outcome with its reason, or None. What fails only in combination is left to the solvers."""
    return obstacle_in(Table(problem))


def obstacle_in(table: Table) -> Outcome | None:
    reason = _too_few(table) or _too_expensive(table) or _too_weak(table)
    return impossible(reason) if reason else None


def _too_few(table: Table) -> Message | None:
    if len(table.cheapest) == len(table.groups):
        return None
    roles = short_roles(table.able, table.counts, table.cheapest_members)
    return messages.TOO_FEW(
        roles=joined(Ref.team(table.roles[role]) for role in roles),
        seats=table.counts[roles].sum(),
        count=table.able[roles].any(axis=0).sum(),
    )


def _too_expensive(table: Table) -> Message | None:
    cost = table.costs[table.cheapest].sum()
    if cost <= table.budget_left:
        return None
    wording = messages.SMALL_BUDGET_WITH_LOCKS if table.locked_costs else messages.SMALL_BUDGET
    return wording(budget=table.problem.budget or 0.0, cost=float(cost + table.locked_cost))


def _too_weak(table: Table) -> Message | None:
    for index in table.limited():
        roles, scores = table.applies[index], table.scores[index]
        best = cheapest_filling(table.able[roles], table.counts[roles], -scores)
        most = table.locked_sums[index] + np.sum([scores[members].sum() for members in best])
        if most < table.minimums[index]:
            goal = table.problem.objectives[index]
            return messages.OUT_OF_REACH(objective=Ref.field(goal.id), minimum=goal.minimum or 0.0, most=most)
    return None
