"""A squad problem as arrays: the open seats and the free candidates, with locks already counted."""

import math
from functools import cached_property, reduce
from operator import add

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.results import Plan, Team
from optimizer.seating.model import SLACK, Seating, repeats, unit_of
from optimizer.squad.evaluation import seats_counted, spending_limit
from optimizer.squad.matching import cheapest_filling
from optimizer.squad.problem import SquadProblem

REORDERINGS = 200


class Table:
    """A problem as arrays. A squad is an array of people, one for each open seat, role after role.

    People are numbered cheapest first.
    """

    def __init__(self, problem: SquadProblem) -> None:
        self.problem = problem
        goals = problem.objectives
        role_of = {key: role for role, keys in problem.locked.items() for key in keys}
        locked = [candidate for candidate in problem.candidates if candidate.id in role_of]
        free = sorted((each for each in problem.candidates if each.id not in role_of), key=lambda each: each.cost)
        seats = {role: count - len(problem.locked.get(role, ())) for role, count in problem.roles.items()}
        self.roles = [role for role, count in seats.items() if count]
        self.counts = np.array([seats[role] for role in self.roles], dtype=int)
        self.groups = np.repeat(np.arange(len(self.roles)), self.counts)
        self.ids = [each.id for each in free]
        self.costs = np.array([each.cost for each in free], dtype=float)
        self.scores = np.array([[each.scores.get(goal.id, 0.0) for each in free] for goal in goals], dtype=float)
        self.able = np.array([[role in each.roles for each in free] for role in self.roles], dtype=bool)
        self.able = self.able.reshape(len(self.roles), len(free))
        self.applies = np.array([[goal.counts(role) for role in self.roles] for goal in goals], dtype=bool)
        self.locked_costs = {each.id: each.cost for each in locked}
        self.locked_cost = math.fsum(self.locked_costs.values())
        self.locked_sums = np.array(
            [math.fsum(each.scores[goal.id] for each in locked if goal.counts(role_of[each.id])) for goal in goals]
        )
        self.budget_left = spending_limit(problem) - self.locked_cost
        self.minimums = np.array([-np.inf if goal.minimum is None else goal.minimum - SLACK for goal in goals])
        self.counted = np.array([seats_counted(problem, goal) for goal in goals])
        weights = np.array([goal.weight for goal in goals])
        # Turns a squad's sums into its score.
        self.weights = weights / weights.sum() / self.counted

    @cached_property
    def cheapest_members(self) -> list[list[int]]:
        return cheapest_filling(self.able, self.counts, self.costs)

    @property
    def cheapest(self) -> Ints:
        return np.array([person for members in self.cheapest_members for person in members], dtype=int)

    def sums(self, squads: Ints) -> Floats:
        """Each squad's objectives, locked members included, from (squads, seats) to (squads, objectives)."""
        counted = self.applies[:, self.groups]
        totals = [scores[squads[:, seats]].sum(axis=1) for scores, seats in zip(self.scores, counted, strict=True)]
        return np.column_stack(totals) + self.locked_sums

    def violations(self, squads: Ints, sums: Floats) -> Floats:
        """The share by which the budget and each minimum are missed, and 1 for each repeat. 0 for a valid squad."""
        over = np.maximum(self.costs[squads].sum(axis=1) - self.budget_left, 0.0) / (self.problem.budget or 1.0)
        under = np.maximum(self.minimums - sums, 0.0) / np.maximum(np.abs(self.minimums), 1.0)
        return over + under.sum(axis=1) + repeats(squads).sum(axis=1)

    def limited(self) -> Ints:
        """The objectives that have a minimum, in the order of the seating's rows after the budget's."""
        return np.flatnonzero(np.isfinite(self.minimums))

    def seating(self) -> Seating:
        """The limits as a seating, whose row 0 is the budget. Its cost is 0 for whoever is able and affordable."""
        allowed = self.able & (self.costs <= self.budget_left)
        limited, unlimited = self.limited(), self.budget_left == np.inf
        features = np.vstack([np.zeros_like(self.costs) if unlimited else -self.costs, self.scores[limited]])
        features *= allowed.any(axis=0)
        needs = np.append(0.0 if unlimited else -self.budget_left, (self.minimums - self.locked_sums)[limited])
        units = np.array([unit_of(row) for row in features])
        applies = np.vstack([np.ones(len(self.roles), dtype=bool), self.applies[limited]])
        # Scaled features lie within ±1, so this changes no answer and keeps HiGHS's numbers small.
        needs = np.maximum(needs / units, -len(self.groups) - 1.0)
        return Seating(self.counts, np.where(allowed, 0.0, np.inf), features / units[:, None], applies, needs)

    def gains(self, weights: Floats, people: Ints | slice = slice(None)) -> Floats:
        """What each (role, person) adds to the sum of the objectives by `weights`."""
        return (self.applies.T * weights) @ self.scores[:, people]

    def plan(self, squad: Ints) -> Plan:
        members = {role: list(self.problem.locked.get(role, ())) for role in self.problem.roles}
        costs = dict(self.locked_costs)
        for group, person in sorted(zip(self.groups.tolist(), squad.tolist(), strict=True), reverse=True):
            members[self.roles[group]].append(self.ids[person])
            costs[self.ids[person]] = float(self.costs[person])
        teams = _in_affordable_order(members, costs, self.problem.budget)
        return Plan(objectives=self.point(self.sums(squad[None])[0]), teams=teams)

    def point(self, sums: Floats) -> dict[str, float]:
        return {goal.id: total for goal, total in zip(self.problem.objectives, sums.tolist(), strict=True)}


def _in_affordable_order(members: dict[str, list[str]], costs: dict[str, float], budget: float | None) -> list[Team]:
    """Decimal costs that come to exactly the budget can add up to a hair more in binary, depending on their order.

    Prefer an order in which a script that adds them plainly also finds the squad within the budget.
    """
    rng, order = np.random.default_rng(0), members
    for _attempt in range(REORDERINGS):
        if budget is None or reduce(add, (costs[key] for keys in order.values() for key in keys)) <= budget:
            members = order
            break
        order = {role: [keys[place] for place in rng.permutation(len(keys))] for role, keys in members.items()}
    return [Team(target=role, members=keys) for role, keys in members.items()]
