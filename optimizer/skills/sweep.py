"""Alternative plans: the best plan under each of several weightings of depth and breadth."""

from copy import copy
from typing import Any

import numpy as np

from optimizer.arrays import Floats
from optimizer.results import Outcome
from optimizer.search import Search
from optimizer.seating.stages import stage
from optimizer.skills.exact import AUTO_SECONDS, explain, prove
from optimizer.skills.incumbent import Incumbent
from optimizer.skills.quality import hypervolume_of
from optimizer.skills.table import ASPECTS, Table, on_table

WEIGHTINGS = 20
LEANING = 0.98


@on_table
def solve_sweep(table: Table, search: Search) -> Outcome:
    """Solves `iterations` weightings, starting with the problem's own, by which every `distance` is given."""
    count = search.options.iterations or WEIGHTINGS
    rng = np.random.default_rng(search.options.seed)
    own, done = Incumbent(table, search), 0
    whole = stage(
        search,
        search.options.time_limit or AUTO_SECONDS,
        lambda progress: search.report(max(progress.fraction, done / count), own.points),
    )
    whole.options = whole.options.model_copy(update={"iterations": None})
    prove(own, stage(whole, whole.seconds_left / min(count, 2)))
    if own.people is None and not own.is_proven:
        prove(own, whole)
    if own.people is None:
        return explain(table, search) if own.is_proven else own.outcome()

    found = {_key(own): (own.people, _describe(own))}
    for done in range(1, count):
        if whole.should_stop():
            break
        reweighted = copy(table)
        reweighted.weights = _weighting(done, table.weights.shape, rng)
        incumbent = Incumbent(reweighted, search)
        for people, _weights in found.values():
            incumbent.offer(people)
        prove(incumbent, stage(whole, whole.seconds_left / min(count - done, WEIGHTINGS)))
        assert incumbent.people is not None
        found.setdefault(_key(incumbent), (incumbent.people, _describe(incumbent)))
        own.offer(incumbent.people)
        whole.report(0.0)

    ranked = sorted(
        ((table.plan(people), weighting) for people, weighting in found.values()),
        key=lambda pair: pair[0].objectives["distance"],
    )
    plans = [plan for plan, _weighting in ranked]
    details = {"hypervolume": hypervolume_of(table.scorer, plans), "weightings": [pair[1] for pair in ranked]}
    return Outcome(status="feasible", plans=plans, details=own.outcome().details | details)


def _weighting(number: int, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
    """All for depth, all for breadth, then at random. None is 0, so that no plan is worse for no gain."""
    if number <= 2:
        weights = np.broadcast_to((LEANING, 1 - LEANING) if number == 1 else (1 - LEANING, LEANING), shape)
    else:
        weights = rng.gamma(0.5, size=shape) + 1e-3
    return weights / weights.sum()


def _key(incumbent: Incumbent) -> tuple[float, ...]:
    """Plans with the same depths and breadths are one alternative."""
    assert incumbent.people is not None
    return tuple(incumbent.table.shortfalls(incumbent.people[None])[0, :, :ASPECTS].round(10).ravel())


def _describe(incumbent: Incumbent) -> dict[str, Any]:
    pairs = zip(incumbent.table.teams, incumbent.table.weights.tolist(), strict=True)
    return {
        "weights": {team.id: {"deep": deep, "wide": wide} for team, (deep, wide) in pairs},
        "proven": incumbent.is_proven,
    }
