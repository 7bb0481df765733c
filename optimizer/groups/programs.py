"""Integer programs that seat students, for HiGHS. They price `choices` alone, and can keep every must and rule."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from optimizer.groups.cores import solve_rows
from optimizer.groups.criteria import Choices
from optimizer.groups.rows import Rows, TeamRows
from optimizer.groups.state import PartState
from optimizer.highs import Solution
from optimizer.search import Search

# Larger programs take HiGHS too long to set up, during which it cannot be stopped.
MOST_SEATS = 60_000
MOST_FACTORS = 2_000_000


class _Prices:
    """What `choices` charges for a seat, in multiples of `unit`, so that one such criterion has whole prices."""

    def __init__(self, state: PartState) -> None:
        scorer = state.scorer
        found = zip(scorer.problem.criteria, scorer.columns, scorer.shares, state.floors, strict=True)
        self.ranked = []
        # The bound on the load from all other criteria.
        self.rest = 0.0
        for criterion, column, share, floor in found:
            if isinstance(criterion, Choices) and share:
                self.ranked.append((criterion, column, share / column.longest))
            else:
                self.rest += share * floor.amount
        self.unit = max((step for _criterion, _column, step in self.ranked), default=1.0)

    def of(self, student: str, project: str | None) -> float:
        """The price of seating the student in a team of that project."""
        return sum(step / self.unit * each.place(column, student, project) for each, column, step in self.ranked)

    def listed(self, student: str) -> list[str]:
        lists = (column.values.get(student, ()) for _criterion, column, _step in self.ranked)
        return list(dict.fromkeys(project for ranking in lists for project in ranking))


def _finish(state: PartState, prices: _Prices, solution: Solution, read: Callable[[Any], list[list[str]]]) -> None:
    """Passes a program's bound and plan on to the part."""
    state.bound = max(state.bound, solution.bound * prices.unit + prices.rest)
    if solution.values is not None:
        state.latest = state.lowered.plan_of(read(solution.values))
        state.offer(state.latest)


def _options(state: PartState) -> dict[str, Sequence[int]]:
    """Each student's teams, by `only`, by the projects that they must get, and by locks."""
    pins, teams = state.scorer.ties.pins, state.part.teams
    return {
        student: [index for index in options if teams[index].id in pins[student]] if student in pins else options
        for student, options in state.lowered.options.items()
    }


def has_other_demands(state: PartState) -> bool:
    """Whether a must or a rule is left out of `seat_by_project`."""
    scorer = state.scorer
    if any(criterion.must and not isinstance(criterion, Choices) for criterion in scorer.problem.criteria):
        return True
    return any(each in scorer.ties.kept_from or len(scorer.ties.block_of(each)) > 1 for each in state.part.students)


def seat_by_project(state: PartState, search: Search, nodes: int | None = None) -> None:
    """The best plan for `choices`, sizes, `only` and locks. It counts equal teams, and does not tell them apart.

    Students who get no listed project are only counted too, in a pool for each set of options.
    """
    part, prices, options, rows = state.part, _Prices(state), _options(state), Rows()
    locked = {key for student in part.students for key in state.scorer.ties.pins.get(student, ())}
    equals: dict[str, list[int]] = defaultdict(list)
    for index, team in enumerate(part.teams):
        equals[repr((team.project, team.min, team.max, team.only, team.id in locked and team.id))].append(index)
    types = {teams[0]: teams for teams in equals.values()}
    types_of: dict[str | None, list[int]] = defaultdict(list)
    for team_type in types:
        types_of[part.teams[team_type].project].append(team_type)

    seats: dict[int, dict[str, int]] = {team_type: {} for team_type in types}
    pools: dict[int, dict[str, int]] = defaultdict(dict)
    allowed = {id(teams): teams for teams in options.values()}
    open_types = {key: types.keys() & teams for key, teams in allowed.items()}
    for student, teams in options.items():
        listed = [
            team_type
            for each in prices.listed(student)
            for team_type in types_of[each]
            if team_type in open_types[id(teams)]
        ]
        own = [rows.variable(prices.of(student, part.teams[team_type].project)) for team_type in listed]
        for team_type, seat in zip(listed, own, strict=True):
            seats[team_type][student] = seat
        if len(listed) < len(open_types[id(teams)]):
            own.append(pools[id(teams)].setdefault(student, rows.variable(prices.of(student, None))))
        rows.add([(seat, 1) for seat in own], 1, 1)
    if len(rows.costs) + sum(len(open_types[key]) for key in pools) > MOST_SEATS:
        return
    flows: dict[int, dict[int, int]] = {team_type: {} for team_type in types}
    for key, pool in pools.items():
        outflows = [
            flows[team_type].setdefault(key, rows.variable(ceiling=len(pool))) for team_type in sorted(open_types[key])
        ]
        rows.add([*((seat, 1) for seat in pool.values()), *((flow, -1) for flow in outflows)], 0, 0)
    opened = {}
    for team_type, teams in types.items():
        spec, opened[team_type] = part.teams[team_type], rows.variable(ceiling=len(teams))
        members = [(variable, 1) for variable in (*seats[team_type].values(), *flows[team_type].values())]
        rows.add([*members, (opened[team_type], -spec.min)], least=0)
        rows.add([*members, (opened[team_type], -min(spec.max, state.size))], most=0)
        if required := sum(not part.teams[index].optional for index in teams):
            rows.add([(opened[team_type], 1)], least=required)
        else:
            # Implied for whole numbers, but it tightens the relaxation greatly.
            for seat in seats[team_type].values():
                rows.add([(seat, 1), (opened[team_type], -1)], most=0)

    def read(values: Any) -> list[list[str]]:
        waiting = {key: [student for student, seat in pool.items() if values[seat]] for key, pool in pools.items()}
        result: list[list[str]] = [[] for _team in part.teams]
        for team_type, teams in types.items():
            members = [student for student, seat in seats[team_type].items() if values[seat]]
            members += [waiting[key].pop() for key, flow in flows[team_type].items() for _each in range(values[flow])]
            members.sort(key=lambda student: -prices.of(student, part.teams[team_type].project))
            used = sorted(teams, key=lambda index: part.teams[index].optional)[: values[opened[team_type]]]
            for turn, index in enumerate(used):
                result[index] = members[turn :: len(used)]
        return result

    _finish(state, prices, solve_rows(rows, search, nodes), read)


def seat_by_team(state: PartState, search: Search, nodes: int | None = None) -> None:
    """The best plan for `choices` that keeps every must and rule; with no `choices`, any valid plan."""
    scorer, part, prices, options, rows = state.scorer, state.part, _Prices(state), _options(state), Rows()
    if sum(map(len, options.values())) > MOST_SEATS:
        return
    teams = [TeamRows(rows, {}, rows.variable(), sizes) for sizes in part.sizes]
    for block in scorer.ties.blocks(part.students):
        usable = [index for index in options[block[0]] if teams[index].sizes]
        for student in block:
            own = [index for index in options[student] if teams[index].sizes]
            for index in own:
                teams[index].seats[student] = rows.variable(prices.of(student, part.teams[index].project))
            rows.add([(teams[index].seats[student], 1) for index in own], 1, 1)
            for index in usable if student != block[0] else ():
                rows.add([*teams[index].total(block[:1]), *teams[index].total([student], -1)], 0, 0)
    separations = [students for students in scorer.ties.separations if not options.keys().isdisjoint(students)]
    for spec, team in zip(part.teams, teams, strict=True):
        rows.add([(team.opens, 1)], least=int(not spec.optional), most=int(bool(team.sizes)))
        if not team.sizes:
            continue
        rows.add([*team.total(team.seats), (team.opens, -team.sizes[0])], least=0)
        rows.add([*team.total(team.seats), (team.opens, -team.sizes[-1])], most=0)
        for student, seat in team.seats.items() if spec.optional else ():
            if spec.project in prices.listed(student):
                rows.add([(seat, 1), (team.opens, -1)], most=0)
        for students in separations:
            if len(present := team.total(students)) > 1:
                rows.add(present, most=1)
        for criterion, column in zip(scorer.problem.criteria, scorer.columns, strict=True):
            if criterion.must:
                criterion.require(column, team)
        if len(rows.factors) > MOST_FACTORS or search.should_stop():
            return

    def read(values: Any) -> list[list[str]]:
        return [[student for student, seat in team.seats.items() if values[seat]] for team in teams]

    # Teams are often interchangeable here, and a first plan is hard to come by.
    settings = {"mip_detect_symmetry": True, "mip_heuristic_run_feasibility_jump": True}
    _finish(state, prices, solve_rows(rows, search, nodes, **settings), read)
