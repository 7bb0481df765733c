"""The proven best squad for one weighting of the objectives."""

from dataclasses import dataclass, replace

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.highs import PRECISION
from optimizer.messages import Ref, joined
from optimizer.results import Outcome, impossible
from optimizer.search import Search
from optimizer.seating.conflicts import find_conflict
from optimizer.seating.faults import nothing_found
from optimizer.seating.linear import best_seating
from optimizer.seating.model import Seating, unit_of
from optimizer.seating.programs import Answer
from optimizer.squad import messages
from optimizer.squad.outcomes import History, on_table, outcome_of
from optimizer.squad.table import Table

TIE_BREAK_NODES = 500


@dataclass(frozen=True)
class ScaledObjective:
    """A seating whose cost, kept near 1 whatever the scores' units, is (`offset` − the gains) / `unit`."""

    seating: Seating
    offset: float
    unit: float

    @classmethod
    def at(cls, limits: Seating, gains: Floats) -> "ScaledObjective":
        allowed = np.isfinite(limits.cost)
        tops = np.where(allowed, gains, -np.inf).max(axis=1)
        below = np.where(allowed, gains - tops[:, None], 0.0)
        unit = unit_of(below)
        return cls(limits.with_gains(below / unit), float(tops @ limits.counts), unit)

    def gain(self, cost: float) -> float:
        return self.offset - cost * self.unit


@on_table
def solve_exact(table: Table, search: Search) -> Outcome:
    limits = table.seating()
    scaled = ScaledObjective.at(limits, table.gains(table.weights))
    answer = best_seating(scaled.seating, search, cheapest_if_valid(table))
    if answer.people is None:
        return without_squad(table, answer, search)
    squad, cost = answer.people, scaled.seating.total(answer.people)
    if not table.weights.all():
        squad = _break_ties(table, scaled.seating, squad, search)
    history = History(table, search)
    history.note(1, table.sums(squad[None]))
    outcome = outcome_of(table, squad[None], history, scaled.gain(answer.bound) + table.locked_sums @ table.weights)
    if cost - answer.bound > PRECISION or not outcome.plans:
        return outcome
    details = outcome.details | {"bound": outcome.details["score"], "gap": 0.0}
    return Outcome(status="optimal", plans=outcome.plans, details=details)


def cheapest_if_valid(table: Table) -> Ints | None:
    squads = table.cheapest[None]
    return squads[0] if table.violations(squads, table.sums(squads))[0] == 0 else None


def even_weights(table: Table) -> Floats:
    """Weights under which every objective matters alike, whatever its units and however many seats it counts."""
    counted = (table.applies @ table.able).astype(bool)
    spans = np.array(
        [np.ptp(row[among]) if among.any() else 0.0 for row, among in zip(table.scores, counted, strict=True)]
    )
    return 1 / (np.where(spans > 0, spans, 1.0) * table.counted)


def without_squad(table: Table, answer: Answer, search: Search) -> Outcome:
    """The outcome when there is no squad to show. If none can exist, it names a minimum where there is time to."""
    if not answer.impossible:
        return nothing_found()
    limited = table.limited()
    rows = range(1, len(limited) + 1)
    trials = [(row, [0]) for row in rows] + [(row, list(range(row))) for row in rows[1:]]
    conflict = find_conflict(table.seating(), trials, search)
    if conflict is None:
        return impossible(messages.MINIMUMS_CONFLICT())
    goals = [table.problem.objectives[index] for index in limited]
    goal = goals[conflict.row - 1]
    objective, minimum = Ref.field(goal.id), goal.minimum or 0.0
    most = table.sums(conflict.people[None])[0, limited[conflict.row - 1]]
    if conflict.held == [0]:
        return impossible(messages.OUT_OF_BUDGET(objective=objective, minimum=minimum, most=most))
    held = joined(Ref.field(goals[row - 1].id) for row in conflict.held[1:])
    return impossible(messages.OUT_OF_BUDGET_WITH_OTHERS(objective=objective, minimum=minimum, most=most, held=held))


def _break_ties(table: Table, solved: Seating, squad: Ints, search: Search) -> Ints:
    """Among squads that score as well, look for one that does not neglect the objectives of weight 0."""
    roles = np.eye(len(table.roles), dtype=bool)
    reached = np.bincount(solved.groups, solved.cost[solved.groups, squad])
    # One row a role, as a person's gain depends on their role: no role may do worse than it does now.
    as_good = replace(
        solved,
        features=np.vstack([solved.features, np.where(np.isfinite(solved.cost), -solved.cost, 0.0)]),
        applies=np.vstack([solved.applies, roles]),
        needs=np.append(solved.needs, -reached - 1e-13),
    )
    scaled = ScaledObjective.at(as_good, table.gains(even_weights(table)))
    found = best_seating(scaled.seating, search, squad, nodes=TIE_BREAK_NODES).people
    return squad if found is None else found
