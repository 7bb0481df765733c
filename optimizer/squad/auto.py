"""`auto`: the best squads for many weightings, and the trade-offs that lie between them."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.highs import PRECISION
from optimizer.results import Outcome
from optimizer.search import Search
from optimizer.seating.linear import best_seating
from optimizer.seating.programs import Answer
from optimizer.seating.pruning import undominated_pairs
from optimizer.seating.stages import stage
from optimizer.squad.archive import Archive
from optimizer.squad.exact import ScaledObjective, cheapest_if_valid, even_weights, solve_exact, without_squad
from optimizer.squad.outcomes import History, on_table, outcome_of, points_of
from optimizer.squad.problem import SquadProblem
from optimizer.squad.table import Table

WEIGHTINGS = 200
PLANS = 200
AUTO_SECONDS = 30.0
# Without a limit from the caller, further weightings stop after this many simplex steps in all.
MAX_WORK = 80_000
NODES = 100
# A weighting is solved to within this share of the span between its worst and best conceivable squads.
TOLERANCE = 1e-3
LEAST_WEIGHT = 1e-3
EXPLORATIONS = 3


def solve_auto(problem: SquadProblem, search: Search) -> Outcome:
    """Solves `iterations` weightings, and returns at most `population` squads."""
    if len(problem.objectives) == 1:
        return solve_exact(problem, stage(search, search.options.time_limit or AUTO_SECONDS))
    return _solve_weightings(problem, search)


@on_table
def _solve_weightings(table: Table, search: Search) -> Outcome:
    options, rng = search.options, np.random.default_rng(search.options.seed)
    count, even = options.iterations or WEIGHTINGS, even_weights(table)
    archive, history, done = Archive(table), History(table, search), 0
    whole = stage(
        search,
        options.time_limit or AUTO_SECONDS,
        lambda progress: search.report(done / (count + 1), lambda: points_of(table, archive.squads[-PLANS:])),
    )
    scaled = ScaledObjective.at(table.seating(), table.gains(table.weights))
    first = best_seating(scaled.seating, whole, cheapest_if_valid(table), PRECISION, 10 * NODES)
    if first.people is None:
        return without_squad(table, first, search)
    archive.add(first.people[None])
    history.note(1, archive.sums)

    weighing = stage(whole, 0.85 * whole.seconds_left)
    most_work = np.inf if options.time_limit or options.iterations else MAX_WORK
    solver, work = _WeightingSolver(table, weighing), 0
    for done, weights in enumerate(islice(_weightings(len(even), rng), count - 1), 1):
        if weighing.should_stop() or (work > most_work and done > len(even)):
            break
        answer = solver.improve(weights * even, archive.best(weights * even))
        work += answer.work
        if answer.people is not None:
            archive.add(answer.people[None])
        history.note(done + 1, archive.sums)
        whole.report(0.0)

    plans = options.population or PLANS
    for _round in range(EXPLORATIONS):
        if not whole.should_stop():
            archive.explore(archive.representatives(plans, even), whole)
    history.note(done + 2, archive.sums)
    bound = scaled.gain(first.bound) + table.locked_sums @ table.weights
    return outcome_of(table, archive.representatives(plans, even), history, bound)


def _weightings(objectives: int, rng: np.random.Generator) -> Iterator[Floats]:
    """Each objective alone, all alike, each pair, then at random. No weight is quite 0, which breaks ties well."""
    alone = np.eye(objectives)
    yield from alone + LEAST_WEIGHT
    yield np.ones(objectives)
    for pair in islice(combinations(alone, 2), 2 * objectives):
        yield np.sum(pair, axis=0) + LEAST_WEIGHT
    while True:
        yield rng.dirichlet(np.full(objectives, 0.7)) + LEAST_WEIGHT


class _WeightingSolver:
    """Solves weighting after weighting over only the people whom some weighting could want."""

    def __init__(self, table: Table, search: Search) -> None:
        self.table = table
        self.search = search
        self.limits = limits = table.seating()
        every_merit = replace(
            limits,
            features=np.vstack([limits.features[:1], table.scores]),
            applies=np.vstack([limits.applies[:1], table.applies]),
        )
        self.pairs = undominated_pairs(every_merit, np.isfinite(limits.cost), stage(search, search.seconds_left / 3))

    def improve(self, weights: Floats, start: Ints) -> Answer:
        self.pairs[self.limits.groups, start] = True
        people = np.flatnonzero(self.pairs.any(axis=0))
        cost = np.where(self.pairs[:, people], 0.0, np.inf)
        limits = replace(self.limits, cost=cost, features=self.limits.features[:, people])
        scaled = ScaledObjective.at(limits, self.table.gains(weights, people))
        span = np.where(self.pairs[:, people], scaled.seating.cost, 0.0).max(axis=1) @ limits.counts
        tolerance = max(TOLERANCE * span, PRECISION)
        answer = best_seating(scaled.seating, self.search, people.searchsorted(start), tolerance, NODES)
        return answer if answer.people is None else replace(answer, people=people[answer.people])
