"""The proven best plan: a bound, a good plan, and then whichever proof closes the gap between them."""

from functools import partial

import numpy as np

from optimizer.messages import Ref, joined
from optimizer.results import Outcome, impossible
from optimizer.search import Search
from optimizer.seating.conflicts import find_conflict
from optimizer.seating.stages import stage
from optimizer.skills import messages
from optimizer.skills.bounding import close_by_tangents, relax_table
from optimizer.skills.combining import Branching, pack
from optimizer.skills.incumbent import Incumbent
from optimizer.skills.lineups import close_by_listing
from optimizer.skills.local_search import descend, fill_greedily, iterated_search
from optimizer.skills.table import ASPECTS, Table, on_table

AUTO_SECONDS = 30.0
FEW_KICKS_A_TEAM = 5
KICKS_A_TEAM = 40
# Past this many (team, candidate) pairs, the time is better spent on local search than on a proof.
MAX_COLUMNS = 12_000
COLUMNS_A_SECOND = 600


@on_table
def solve_exact(table: Table, search: Search) -> Outcome:
    return _solve_within(table, search, np.inf)


@on_table
def solve_auto(table: Table, search: Search) -> Outcome:
    """As `exact`, but without a time limit it settles for the plan and the gap that it has after half a minute."""
    return _solve_within(table, search, search.options.time_limit or AUTO_SECONDS)


def _solve_within(table: Table, search: Search, seconds: float) -> Outcome:
    incumbent = Incumbent(table, search)
    prove(incumbent, stage(search, seconds, lambda progress: search.report(progress.fraction, incumbent.points)))
    return explain(table, search) if incumbent.is_proven and incumbent.people is None else incumbent.outcome()


def prove(incumbent: Incumbent, search: Search) -> None:
    """Improve the incumbent until it is proven or the search must stop. The cheapest means are tried first."""
    table, rng = incumbent.table, np.random.default_rng(search.options.seed)
    teams = len(table.teams)

    def share(fraction: float) -> Search:
        return stage(search, fraction * search.seconds_left)

    people = fill_greedily(table, -np.einsum("ta,tap->tp", table.weights, table.profile[:, :ASPECTS]))
    incumbent.raise_bound(0.0)
    incumbent.offer(people)
    cost = descend(table, people, set(range(teams)), rng, search)
    incumbent.offer(people)
    if incumbent.is_proven or search.should_stop():
        return
    relaxation = relax_table(table, people, share(0.5))
    incumbent.raise_bound(relaxation.bound)
    brief = share(0.2)
    close_by_listing(incumbent, relaxation, Branching(incumbent, relaxation.bound, brief).combine, brief)
    if incumbent.is_proven:
        return
    rounded = fill_greedily(table, relaxation.losses - relaxation.shares)
    if descend(table, rounded, set(range(teams)), rng, search) < cost:
        people = rounded
        incumbent.offer(people)
    iterated_search(incumbent, people, FEW_KICKS_A_TEAM * teams, rng, share(0.3))
    longer = share(0.5)
    close_by_listing(incumbent, relaxation, partial(pack, incumbent, search=longer), longer)
    most_columns = min(MAX_COLUMNS, COLUMNS_A_SECOND * (1 + search.seconds_left))
    patience = search.options.iterations or KICKS_A_TEAM * teams
    if (relaxation.losses <= incumbent.cost - relaxation.bound).sum() > most_columns:
        iterated_search(incumbent, people, 10 * patience, rng, search)
        return
    iterated_search(incumbent, people, patience, rng, share(0.5))
    if not incumbent.is_proven:
        close_by_tangents(incumbent, relaxation, search)


def explain(table: Table, search: Search) -> Outcome:
    """The outcome for minimums that are proven unable to hold together, naming one where there is time to."""
    width = table.needs.shape[1]
    names = {
        group * width + row: (team, skill)
        for group, team in enumerate(table.teams)
        for row, skill in enumerate(team.minimums, ASPECTS)
    }
    rows = list(names)
    within = [(row, [other for other in rows[:at] if other // width == row // width]) for at, row in enumerate(rows)]
    across = [(row, rows[:at]) for at, row in enumerate(rows) if row // width != rows[0] // width]
    conflict = find_conflict(table.seating(), [trial for trial in within + across if trial[1]], search)
    if conflict is None:
        return impossible(messages.MINIMUMS_CONFLICT())
    team, skill = names[conflict.row]
    members = next(found.members for found in table.plan(conflict.people).teams if found.target == team.id)
    most = table.scorer.scores_of(members)[:, table.scorer.column[skill]].sum()
    held = joined(
        messages.TEAM_MINIMUM(skill=Ref.field(names[row][1]), team=Ref.team(names[row][0].id)) for row in conflict.held
    )
    reason = messages.OUT_OF_REACH_WITH_OTHERS(
        team=Ref.team(team.id), skill=Ref.field(skill), minimum=team.minimums[skill], most=most, held=held
    )
    return impossible(reason)
