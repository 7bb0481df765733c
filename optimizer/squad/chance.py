"""Squads against random ones of like cost, with the t-test of Zhao et al. (2021). Loads no solver."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.results import Plan, Team
from optimizer.schema import ProblemError
from optimizer.squad import messages
from optimizer.squad.evaluation import Scorer
from optimizer.squad.problem import SquadProblem
from optimizer.squad.table import Table

SAMPLE = 200
COST_TOLERANCE = 0.05
SWEEPS = 100
MAX_DRAWS = 3_000


@dataclass(frozen=True)
class Contrast:
    """One objective, as means per member. `p_value` is two-sided, and None where nothing varies."""

    objective: str
    mean: float
    random_mean: float
    random_means: list[float]
    t: float | None
    p_value: float | None


@dataclass(frozen=True)
class ChanceComparison:
    """The mean cost of the squads and of the random ones, and how they differ in each objective."""

    cost: float
    random_cost: float
    contrasts: list[Contrast]


def random_squads(problem: SquadProblem, teams: Sequence[Team], count: int = SAMPLE, seed: int = 0) -> list[Plan]:
    """Random squads in the same roles that cost within 5% of this one. They ignore budget, minimums and locks."""
    table = _without_limits(problem)
    return [table.plan(squad) for squad in _draw(table, _as_squad(table, teams), count, seed)]


def compare_with_chance(problem: SquadProblem, squads: Sequence[Sequence[Team]], seed: int = 0) -> ChanceComparison:
    """Test squads against 200 random ones that cost about as much as the first.

    Several squads get the paper's two-sample test, in Welch's form; a single squad gets the one-sample test.
    Raises ProblemError for a squad whose roles are not properly filled.
    """
    table = _without_limits(problem)
    ours = np.array([_as_squad(table, teams) for teams in squads])
    drawn = _draw(table, ours[0], SAMPLE, seed)
    means, random_means = (table.sums(ours) / table.counted).T, (table.sums(drawn) / table.counted).T
    contrasts = [
        Contrast(goal.id, float(own.mean()), float(other.mean()), other.tolist(), *_t_test(own, other))
        for goal, own, other in zip(problem.objectives, means, random_means, strict=True)
    ]
    cost, random_cost = (float(table.costs[sample].sum(axis=1).mean()) for sample in (ours, drawn))
    return ChanceComparison(cost, random_cost, contrasts)


def _without_limits(problem: SquadProblem) -> Table:
    return Table(problem.model_copy(update={"locked": {}, "budget": None}))


def _as_squad(table: Table, teams: Sequence[Team]) -> Ints:
    for fault in Scorer(table.problem).evaluate(teams).broken:
        if fault.kind != "minimum":
            raise ProblemError(messages.INCOMPLETE(why=fault.message))
    keys = [key for role in table.roles for team in teams if team.target == role for key in team.members]
    number = {key: person for person, key in enumerate(table.ids)}
    return np.array([number[key] for key in keys])


def _draw(table: Table, squad: Ints, count: int, seed: int) -> Ints:
    """Gibbs sampling, which tends to an even chance for every squad in the range of cost.

    Each chain redraws one seat at a time among all who would keep its cost in range.
    """
    rng = np.random.default_rng(seed)
    squads, cost = np.tile(squad, (count, 1)), table.costs[squad].sum()
    lists = [np.flatnonzero(able) for able in table.able]
    prices = [table.costs[people] for people in lists]
    for draw in range(min(SWEEPS * len(squad), max(MAX_DRAWS, len(squad)))):
        seat = draw % len(squad)
        role = table.groups[seat]
        rest = table.costs[squads].sum(axis=1) - table.costs[squads[:, seat]]
        low = prices[role].searchsorted(cost * (1 - COST_TOLERANCE) - rest, side="left")
        high = prices[role].searchsorted(cost * (1 + COST_TOLERANCE) - rest, side="right")
        people = lists[role].take(rng.integers(low, np.maximum(high, low + 1)), mode="clip")
        usable = (high > low) & (squads != people[:, None]).all(axis=1)
        squads[usable, seat] = people[usable]
    return squads


def _t_test(own: Floats, other: Floats) -> tuple[float | None, float | None]:
    """Welch's t and its two-sided p-value. A sample that does not vary counts as a fixed number."""
    # Imported late, since the web server imports this module and SciPy is slow to load.
    from scipy.special import stdtr

    varied = [sample for sample in (own, other) if np.ptp(sample) > 1e-12 * np.abs(sample).max()]
    if not varied:
        return None, None
    errors = np.array([sample.var(ddof=1) / len(sample) for sample in varied])
    freedom = errors.sum() ** 2 / (errors**2 / [len(sample) - 1 for sample in varied]).sum()
    t = (own.mean() - other.mean()) / np.sqrt(errors.sum())
    return float(t), float(2 * stdtr(freedom, -abs(t)))
