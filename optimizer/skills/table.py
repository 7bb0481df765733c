"""A skills problem as the solvers see it: the open seats and the free candidates, with locks already counted."""

from collections.abc import Callable
from functools import wraps

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.results import Outcome, Plan, Team
from optimizer.search import Search
from optimizer.seating.model import SLACK, Seating, unit_of
from optimizer.skills.evaluation import Scorer
from optimizer.skills.obstacles import find_obstacle
from optimizer.skills.problem import SkillsProblem

ASPECTS = 2


class Table:
    """A problem as arrays. Each open team has rows: depth, breadth, then its minimums, padded with rows that hold.

    A row's shortfall is `needs` less the members' `profile`. For depth and breadth that is the scaled gap to the ideal,
    so a plan's cost, the weighted sum of their squares, is its squared distance less `locked_cost`.
    """

    def __init__(self, problem: SkillsProblem) -> None:
        self.scorer = scorer = Scorer(problem)
        self.problem = problem
        locked = {key for team in problem.teams for key in team.locked}
        self.ids = [key for key in scorer.row if key not in locked]
        self.open = [index for index, team in enumerate(problem.teams) if len(team.locked) < team.size]
        self.teams = [problem.teams[index] for index in self.open]
        self.counts = np.array([team.size - len(team.locked) for team in self.teams], dtype=int)
        self.starts = np.cumsum(self.counts) - self.counts
        self.groups = np.repeat(np.arange(len(self.teams)), self.counts)
        rows = ASPECTS + max((len(team.minimums) for team in self.teams), default=0)
        self.profile = np.zeros((len(self.teams), rows, len(self.ids)))
        self.needs = np.zeros((len(self.teams), rows))
        scores = scorer.scores_of(self.ids)
        for group in range(len(self.teams)):
            self._fill(group, scores)
        held = np.array([scorer.merits(team, scorer.scores_of(team.locked)).sum(axis=1) for team in problem.teams])
        costs_if_full = scorer.weights * ((scorer.ideal - held) / scorer.span) ** 2
        self.locked_cost = float(np.delete(costs_if_full, self.open, axis=0).sum())
        self.weights = scorer.weights[self.open]

    def _fill(self, group: int, scores: Floats) -> None:
        scorer, team, count = self.scorer, self.teams[group], self.counts[group]
        held = scorer.scores_of(team.locked)
        wanted = scorer.ideal[self.open[group]] - scorer.merits(team, held).sum(axis=1)
        span = scorer.span[self.open[group]]
        # Measured from an even share of the ideal, so that a large offset in every score costs no precision.
        self.profile[group, :ASPECTS] = (scorer.merits(team, scores) - wanted[:, None] / count) / span[:, None]
        for row, (skill, minimum) in enumerate(team.minimums.items(), ASPECTS):
            column = scorer.column[skill]
            need = max(minimum - held[:, column].sum() - SLACK, 0.0)
            # A score past the need counts for no more, or bounds would meet it with a sliver of one outlier.
            useful = np.minimum(scores[:, column], need)
            unit = unit_of(useful)
            self.profile[group, row], self.needs[group, row] = useful / unit, need / unit

    def seating(self) -> Seating:
        teams, rows, people = self.profile.shape
        applies = np.repeat(np.eye(teams, dtype=bool), rows, axis=0)
        features = self.profile.reshape(teams * rows, people)
        return Seating(self.counts, np.zeros((teams, people)), features, applies, self.needs.ravel())

    def aspect_rows(self) -> Ints:
        """Where the depth and breadth rows are in the seating."""
        return np.arange(self.needs.size).reshape(self.needs.shape)[:, :ASPECTS].ravel()

    def shortfalls(self, plans: Ints) -> Floats:
        """What each plan lacks in each row, from (plans, seats) to (plans, teams, rows)."""
        sums = np.empty((len(plans), *self.needs.shape))
        for group, members in enumerate(np.split(plans, self.starts[1:], axis=1)):
            for row, profile in enumerate(self.profile[group]):
                sums[:, group, row] = profile[members.T].sum(axis=0)
        return self.needs - sums

    def costs(self, shortfalls: Floats) -> Floats:
        return (self.weights * shortfalls[..., :ASPECTS] ** 2).sum(axis=(1, 2))

    def violations(self, shortfalls: Floats) -> Floats:
        return np.maximum(shortfalls[..., ASPECTS:], 0.0).sum(axis=(1, 2))

    def distance(self, cost: float) -> float:
        return float(np.sqrt(max(cost, 0.0) + self.locked_cost))

    def plan(self, people: Ints) -> Plan:
        members = {team.id: list(team.locked) for team in self.problem.teams}
        for group, person in sorted(zip(self.groups.tolist(), people.tolist(), strict=True)):
            members[self.teams[group].id].append(self.ids[person])
        teams = [Team(target=target, members=keys) for target, keys in members.items()]
        return Plan(objectives=self.scorer.evaluate(teams).objectives, teams=teams)


def on_table(solver: Callable[[Table, Search], Outcome]) -> Callable[[SkillsProblem, Search], Outcome]:
    """Makes a solver of a search on a `Table`. It answers itself where there is an obstacle, or no open seat."""

    @wraps(solver)
    def solve(problem: SkillsProblem, search: Search) -> Outcome:
        if obstacle := find_obstacle(problem):
            return obstacle
        table = Table(problem)
        if table.teams:
            return solver(table, search)
        details = {"bound": table.distance(0.0), "gap": 0.0, "history": []}
        return Outcome(status="optimal", plans=[table.plan(np.arange(0))], details=details)

    return solve
