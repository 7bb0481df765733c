"""Finds what is plainly impossible, by counting. It is quick enough for a page, and does not find everything."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from optimizer import results
from optimizer.groups import messages
from optimizer.groups.criteria import Avoid, Choices, Criterion
from optimizer.groups.parts import Part
from optimizer.groups.problem import GroupsProblem
from optimizer.groups.rules import Apart
from optimizer.groups.scoring import Scorer
from optimizer.messages import Listing, Message, Ref, joined, listing
from optimizer.results import Outcome

# Each set of teams that some student is confined to is compared with every other, so only the smallest are.
MOST_CONFINEMENTS = 500


def find_obstacle(problem: GroupsProblem | Scorer) -> Outcome | None:
    """The first obstacle as an `infeasible` outcome, or None.

    Its `conflict` indexes the rules to blame, and `details["musts"]` the criteria.
    """
    scorer = problem if isinstance(problem, Scorer) else Scorer(problem)
    return next(_obstacles(scorer), None)


def impossible(reason: Message, rules: Iterable[int] = (), musts: Iterable[int] = ()) -> Outcome:
    return results.impossible(reason, rules, musts=list(musts))


def _obstacles(scorer: Scorer) -> Iterator[Outcome]:
    for part in scorer.parts:
        if not part.teams:
            yield impossible(messages.NO_TEAM_OPEN(who=listing(map(Ref.student, part.students))))
    for part in scorer.parts:
        yield from map(impossible, _seat_shortages(part))
    yield from _rule_obstacles(scorer)
    for part in scorer.parts:
        for index, (criterion, column) in enumerate(zip(scorer.problem.criteria, scorer.columns, strict=True)):
            if not criterion.must or not part.students:
                continue
            if isinstance(criterion, Choices):
                choices = [at for at, each in enumerate(scorer.problem.criteria) if each.must and type(each) is Choices]
                for why in _project_shortages(part, scorer.options(part)):
                    yield impossible(messages.IMPOSSIBLE_MUST(must=criterion.words(), why=why), musts=choices)
            elif (floor := criterion.floor(column, part)).teams and floor.why:
                yield impossible(_must_in(scorer, part, criterion, floor.why), musts=[index])


def _must_in(scorer: Scorer, part: Part, criterion: Criterion, why: Message) -> Message:
    if len(scorer.parts) == 1:
        return messages.IMPOSSIBLE_MUST(must=criterion.words(), why=why)
    return messages.IMPOSSIBLE_MUST_IN(teams=_names(part, range(len(part.teams))), must=criterion.words(), why=why)


def _names(part: Part, teams: Iterable[int]) -> Listing:
    return listing((Ref.team(part.teams[index].id) for index in teams), most=4)


def _seat_shortages(part: Part) -> Iterator[Message]:
    everyone, count = range(len(part.teams)), len(part.students)
    for teams, students, seats in _overfull(part, part.access):
        yield messages.TOO_FEW_SEATS(seats=seats, teams=_names(part, teams), students=messages.STUDENTS(count=students))
    for teams, needed, students in _underfull(part, part.access):
        yield messages.TOO_FEW_STUDENTS(needed=needed, teams=_names(part, teams), count=students)
    if not _sizes_add_up(part):
        yield messages.SIZES_DO_NOT_ADD_UP(teams=_names(part, everyone), students=messages.STUDENTS(count=count))


def _sizes_add_up(part: Part) -> bool:
    """Whether some sizes that the teams allow hold exactly the part's students."""
    count = len(part.students)
    # Bit n of `totals` is set where the teams so far can hold exactly n students, so a shift adds a team's size.
    totals, bits_up_to_count = 1, (1 << (count + 1)) - 1
    for team in part.teams:
        grown = totals if team.optional else 0
        for size in range(team.min, min(team.max, count) + 1):
            grown |= totals << size
        totals = grown & bits_up_to_count
    return bool(totals >> count)


def _project_shortages(part: Part, options: dict[str, tuple[int, ...]]) -> Iterator[Message]:
    if stranded := [student for student, teams in options.items() if not teams]:
        yield messages.NO_LISTED_PROJECT(who=listing(map(Ref.student, stranded)))
    for teams, students, seats in _overfull(part, options):
        count = messages.STUDENTS(count=students)
        yield messages.FEW_LISTED_SEATS(students=count, teams=_names(part, teams), seats=seats)
    for teams, needed, students in _underfull(part, options):
        yield messages.FEW_LISTERS(teams=_names(part, teams), needed=needed, count=students)


def _tally(options: dict[str, tuple[int, ...]]) -> Counter[tuple[int, ...]]:
    """How many students have each set of teams. Shared tuples are hashed once, since they can be long."""
    shared = {id(teams): teams for teams in options.values()}
    tally: Counter[tuple[int, ...]] = Counter()
    for key, count in Counter(map(id, options.values())).items():
        tally[shared[key]] += count
    return tally


def _overfull(part: Part, options: dict[str, tuple[int, ...]]) -> Iterator[tuple[Sequence[int], int, int]]:
    """Sets of teams with more students who can go nowhere else than seats."""
    tally = _tally(options)
    # Each set of teams is also kept as bits, since a union of those is quick at any size.
    masks = {teams: sum(1 << index for index in teams) for teams in sorted(tally, key=len)[:MOST_CONFINEMENTS]}
    for teams, mask in masks.items():
        subsets = (inner for inner, inner_mask in masks.items() if inner_mask | mask == mask)
        seats = sum(part.teams[index].max for index in teams)
        if (students := sum(tally[inner] for inner in subsets)) > seats:
            yield teams, students, seats
    if len(part.students) > (seats := sum(team.max for team in part.teams)):
        yield range(len(part.teams)), len(part.students), seats


def _underfull(part: Part, options: dict[str, tuple[int, ...]]) -> Iterator[tuple[Sequence[int], int, int]]:
    """Sets of teams that must open, and need more members than can join them."""
    tally = list(_tally(options).items())
    takers: list[list[int]] = [[] for _team in part.teams]
    for number, (teams, _count) in enumerate(tally):
        for index in teams:
            takers[index].append(number)
    required = [index for index, team in enumerate(part.teams) if not team.optional]
    rivals: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for index in required:
        rivals[tuple(takers[index])].append(index)
    pools = [(teams, sum(tally[number][1] for number in numbers)) for numbers, teams in rivals.items()]
    for indexes, students in [*pools, (required, len(part.students))]:
        if (needed := sum(part.teams[index].min for index in indexes)) > students:
            yield indexes, needed, students


def _rule_obstacles(scorer: Scorer) -> Iterator[Outcome]:
    rules, ties = scorer.problem.rules, scorer.ties
    part_of = {student: part for part in scorer.parts for student in part.students} if rules else {}

    def binding(students: Iterable[str]) -> list[int]:
        about = {index for student in students for index in scorer.rules_of.get(student, ())}
        return sorted(index for index in about if not isinstance(rules[index], Apart))

    def words(indexes: Iterable[int]) -> Listing:
        return joined(listing(rules[index].words() for index in indexes).items, "; ")

    # Sets of students who end up in one team: those locked to it, and each other block.
    locked: dict[str, list[str]] = defaultdict(list)
    blocks = []
    for block in ties.blocks(student for student in scorer.students if student in scorer.rules_of):
        pins, part = ties.pins.get(block[0], set()), part_of[block[0]]
        if len(block) == 1 and not pins:
            continue
        candidates = [scorer.specs[key] for key in pins] if pins else part.teams
        students = [scorer.students[student] for student in block]
        if len(pins) > 1 or not any(len(block) <= team.max and all(map(team.admits, students)) for team in candidates):
            blamed, count = binding(block), messages.STUDENTS(count=len(block))
            yield impossible(messages.NO_COMMON_TEAM(students=count, rules=words(blamed)), blamed)
        if pins:
            locked[min(pins)] += block
        else:
            blocks.append(block)
    for key, members in locked.items():
        part = part_of[members[0]]
        sizes = part.sizes[part.teams.index(scorer.specs[key])]
        if len(members) > (room := sizes[-1] if sizes else 0):
            blamed = binding(members)
            reason = messages.TOO_MANY_LOCKED(team=Ref.team(key), size=room, count=len(members), rules=words(blamed))
            yield impossible(reason, blamed)
    for members in [*blocks, *locked.values()]:
        for fault in scorer.team(part_of[members[0]].teams[0].id, members).faults:
            if fault.kind == "rule" and isinstance(rules[fault.number], Apart):
                blamed = sorted([*binding(members), fault.number])
                yield impossible(messages.CONFLICT(demands=words(blamed)), blamed)
            elif fault.kind == "must" and isinstance(must := scorer.problem.criteria[fault.number], Avoid):
                demands = joined([words(binding(members)), must.words()], "; ")
                yield impossible(messages.CONFLICT(demands=demands), binding(members), [fault.number])
    for index, rule in enumerate(rules):
        if isinstance(rule, Apart):
            parts = {id(part_of[student]): part_of[student] for student in rule.students}
            if (teams := sum(part.most_teams for part in parts.values())) < len(rule.students):
                reason = messages.TOO_MANY_APART(
                    rule=rule.words(), count=len(rule.students), teams=messages.TEAMS(count=teams)
                )
                yield impossible(reason, [index])
