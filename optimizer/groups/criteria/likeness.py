"""Criteria about how members resemble each other, or the class."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, combinations_with_replacement
from typing import Any, Literal

from optimizer.groups import messages
from optimizer.groups.criteria.base import Allowance, Criterion, Floor, Term
from optimizer.groups.kernels import kinds
from optimizer.groups.kernels.kinds import SLACK
from optimizer.groups.parts import Part
from optimizer.groups.roster import Column, TeamSpec
from optimizer.groups.rows import TeamRows
from optimizer.messages import Message, listing

# A lookup table is worth filling for this many make-ups of a team, and for this many cells and values.
MOST_MAKE_UPS = 1_500
MAKE_UPS_PER_STUDENT = 10
MOST_CELLS = 300_000
MOST_VALUES = 20


def _divide_up(dividend: int, divisor: int) -> int:
    return (dividend + divisor - 1) // divisor


def _as_lookup(criterion: Criterion, column: Column, part: Part) -> Term | None:
    """A table of the miss for every make-up of a team, where few values and small teams keep it short."""
    examples = {column.values.get(student): student for student in part.students}
    base, value_count = part.largest + 1, len(examples)
    affordable = min(MOST_MAKE_UPS, MAKE_UPS_PER_STUDENT * len(part.students))
    if (
        value_count > MOST_VALUES
        or math.comb(value_count + part.largest, value_count) > affordable
        or base**value_count > MOST_CELLS
    ):
        return None
    # The key has a digit for the count of each value but the first, which the team's size implies.
    digits = {value: base**place // base for place, value in enumerate(examples)}
    keys = base ** (value_count - 1)
    lookups = [0.0] * (base * keys)
    for size in range(1, base):
        for values in combinations_with_replacement(examples, size):
            miss = criterion.miss(column, [examples[value] for value in values], part.teams[0])
            lookups[size * keys + sum(digits[value] for value in values)] = miss * size
    codes = [digits[column.values.get(student)] for student in part.students]
    return Term(kinds.LOOKUP, [codes], count=keys, lookups=lookups)


def _value_numbers(column: Column, part: Part) -> list[int]:
    numbers: dict[Any, int] = {None: 0}
    return [numbers.setdefault(column.values.get(student), len(numbers)) for student in part.students]


def _by_value(column: Column, team: TeamRows) -> dict[Any, list[str]]:
    holders: dict[Any, list[str]] = {value: [] for value in column.counts}
    for student in team.seats:
        if student in column.values:
            holders[column.values[student]].append(student)
    return holders


class Mix(Criterion):
    """Every team has its fair count of each value: the value's share of the class × its size, rounded either way."""

    criterion: Literal["mix"] = "mix"

    def miss(self, column: Column, members: Sequence[str], team: TeamSpec) -> float:
        size, known, everyone = len(members), column.known(members), column.class_size
        over = lacking = 0
        for value in set(known):
            over += max(0, known.count(value) - _divide_up(column.counts[value] * size, everyone))
        for value, total in column.counts.items():
            if total * size < everyone:
                break
            lacking += max(0, total * size // everyone - known.count(value))
        return max(over, lacking) / size

    def words(self) -> Message:
        return messages.MIX(field=self.about)

    def check(self, column: Column, students: Mapping[str, int], teams: Sequence[TeamSpec]) -> None:
        self._require_type(column, students, str | int | float, messages.A_CATEGORY())

    def floor(self, column: Column, part: Part) -> Floor:
        """Fair counts always fit a whole class, but a section can have too many or too few of a value."""
        everyone, count = column.class_size, len(part.students)
        if count == everyone:
            return Floor()
        here, sizes = Counter(column.known(part.students)), range(part.smallest, part.largest + 1)
        over, lacking, why = 0, 0, None
        for value, total in column.counts.items():
            if value not in here and total * part.largest < everyone:
                continue
            ceilings = {size: _divide_up(total * size, everyone) for size in sizes}
            floors = {size: total * size // everyone for size in sizes}
            most = min(part.most_teams * ceilings[sizes[-1]], max(count * ceilings[size] // size for size in sizes))
            least = max(
                part.fewest_teams * floors[sizes[0]], min(_divide_up(count * floors[size], size) for size in sizes)
            )
            over, lacking = over + max(0, here[value] - most), lacking + max(0, least - here[value])
            if not least <= here[value] <= most:
                why = messages.UNFAIR_SHARE(count=here[value], value=value, least=least, most=most)
        return Floor(part.teams_for(max(over, lacking)), max(over, lacking), why)

    def lower(self, column: Column, part: Part) -> Term:
        if lookup := _as_lookup(self, column, part):
            return lookup
        totals = [column.counts[column.values.get(student)] for student in part.students]
        repeats = Counter(column.counts.values()).items()
        floors = [
            sum(total * size // column.class_size * times for total, times in repeats)
            for size in range(part.largest + 1)
        ]
        return Term(kinds.MIX, [_value_numbers(column, part), totals], count=column.class_size, lookups=floors)

    def require(self, column: Column, team: TeamRows) -> None:
        for value, holders in _by_value(column, team).items():
            fair = {flag: column.counts[value] * size / column.class_size for size, flag in team.has_size.items()}
            team.rows.add([*team.total(holders), *((flag, -math.floor(fair[flag])) for flag in fair)], least=0)
            team.rows.add([*team.total(holders), *((flag, -math.ceil(fair[flag])) for flag in fair)], most=0)


class Alike(Criterion):
    """A team shares one category, or its numbers lie `within` a range."""

    criterion: Literal["alike"] = "alike"
    within: Allowance = 0.0

    def miss(self, column: Column, members: Sequence[str], team: TeamSpec) -> float:
        if not (known := column.known(members)):
            return 0.0
        if column.holds_text:
            return (len(known) - max(map(known.count, set(known)))) / len(members)
        return self._miss_of_range(column, max(known) - min(known))

    def _miss_of_range(self, column: Column, width: float) -> float:
        return max(0.0, width - self.within) / column.span if column.span else 0.0

    def words(self) -> Message:
        if self.within:
            return messages.ALIKE_WITHIN(field=self.about, within=self.within)
        return messages.ALIKE(field=self.about)

    def check(self, column: Column, students: Mapping[str, int], teams: Sequence[TeamSpec]) -> None:
        self._require_type(column, students, str | int | float, messages.A_CATEGORY())
        if self.within or not column.holds_text:
            self._require_type(column, students, int | float, messages.A_NUMBER())

    def floor(self, column: Column, part: Part) -> Floor:
        known = column.known(part.students)
        return self._category_floor(known, part) if column.holds_text else self._range_floor(column, known, part)

    def _category_floor(self, known: list[str], part: Part) -> Floor:
        counts, unknown, largest = Counter(known), len(part.students) - len(known), part.largest
        # Each team keeps one value, so at best the teams take the largest helpings of the values.
        portions = [min(largest, count - taken) for count in counts.values() for taken in range(0, count, largest)]
        outsiders = len(known) - sum(sorted(portions, reverse=True)[: part.most_teams])
        # Those left over by full teams of their value must mix, unless one more team of it can be filled.
        left_over = sum(
            count % largest for count in counts.values() if part.teams_for(count) * part.smallest > count + unknown
        )
        teams = max(part.teams_for(left_over), math.ceil(outsiders / max(1, largest - 1)))
        numbers = listing(messages.VALUE_COUNT(value=value, count=count) for value, count in counts.most_common())
        why = messages.COUNTS_DO_NOT_FIT(
            counts=numbers, teams=messages.TEAMS(count=part.most_teams), size=messages.sizes(part.smallest, largest)
        )
        return Floor(teams, max(outsiders, teams), why)

    def _range_floor(self, column: Column, known: list[float], part: Part) -> Floor:
        values, known_members = sorted(known), part.smallest - (len(part.students) - len(known))
        if known_members < 2 or len(values) < known_members:
            return Floor()
        windows = [
            self._miss_of_range(column, high - low)
            for low, high in zip(values, values[known_members - 1 :], strict=False)
        ]
        # A student's team is no narrower than the narrowest run of values that includes theirs.
        misses = [min(windows[max(0, place - known_members + 1) : place + 1]) for place in range(len(values))]
        amount, teams = sum(misses), part.teams_for(sum(miss > SLACK for miss in misses))
        if known_members == part.largest:
            # With equal sizes and every value known, cutting the sorted class into runs is best.
            amount = known_members * sum(windows[::known_members])
            teams = max(teams, max(windows[::known_members]) > SLACK)
        return Floor(int(teams), amount, messages.TOO_SPREAD(low=values[0], high=values[-1], size=part.smallest))

    def lower(self, column: Column, part: Part) -> Term:
        if lookup := _as_lookup(self, column, part):
            return lookup
        if column.holds_text:
            return Term(kinds.COMMONEST, [_value_numbers(column, part)])
        shares = self._shares(column, part.students)
        places = {student: 1 + round(share * kinds.RANGE_UNITS) for student, share in shares.items()}
        codes = [places.get(student, 0) for student in part.students]
        return Term(kinds.RANGE, [codes], limit=self.within / (column.span or 1))

    def _shares(self, column: Column, students: Iterable[str]) -> dict[str, float]:
        """Each known number's place in the class's range, from 0 to 1."""
        known = filter(column.values.__contains__, students)
        return {student: (column.values[student] - column.lowest) / (column.span or 1) for student in known}

    def require(self, column: Column, team: TeamRows) -> None:
        rows = team.rows
        if column.holds_text or not self.within:
            flags = []
            for holders in filter(None, _by_value(column, team).values()):
                flags.append((rows.variable(), 1))
                rows.add([*team.total(holders), (flags[-1][0], -min(len(holders), team.sizes[-1]))], most=0)
            rows.add(flags, most=1)
            return
        low, within = rows.variable(whole=False), self.within / (column.span or 1)
        for student, share in self._shares(column, team.seats).items():
            rows.add([(low, 1), (team.seats[student], 1 - share)], most=1)
            rows.add([(low, 1), (team.seats[student], -max(0.0, share - within))], least=0)


class Balance(Criterion):
    """Every team's mean is within `tolerance` standard deviations of the class's."""

    criterion: Literal["balance"] = "balance"
    tolerance: Allowance = 0.25

    def miss(self, column: Column, members: Sequence[str], team: TeamSpec) -> float:
        if not (known := column.known(members)) or not column.deviation:
            return 0.0
        return self._miss_at(abs(math.fsum(known) / len(known) - column.mean) / column.deviation)

    def _miss_at(self, distance: float) -> float:
        return min(1.0, max(0.0, distance - self.tolerance))

    def _score(self, column: Column, value: float) -> float:
        return (value - column.mean) / column.deviation if column.deviation else 0.0

    def words(self) -> Message:
        return messages.BALANCE(field=self.about, tolerance=self.tolerance)

    def check(self, column: Column, students: Mapping[str, int], teams: Sequence[TeamSpec]) -> None:
        self._require_type(column, students, int | float, messages.A_NUMBER())

    def floor(self, column: Column, part: Part) -> Floor:
        scores = sorted(self._score(column, value) for value in column.known(part.students))
        if not scores:
            return Floor()
        # Some team is at least as far out as its section.
        distance = abs(math.fsum(scores) / len(scores))
        drift = self._miss_at(distance)
        outliers = [*self._outliers(scores, part), *self._outliers([-score for score in reversed(scores)], part)]
        amount = max(part.smallest * max([drift, *outliers]), sum(outliers))
        if outliers:
            return Floor(part.teams_for(len(outliers)), amount, messages.OUTLIERS(count=len(outliers)))
        return Floor(int(drift > SLACK), amount, messages.SECTION_APART(distance=distance))

    def _outliers(self, scores: list[float], part: Part) -> list[float]:
        """The misses of the students who are too high even for a team with the lowest. `scores` rise."""
        misses = []
        for place in reversed(range(len(scores))):
            totals = accumulate(scores[: min(place, part.largest - 1)], initial=scores[place])
            miss = self._miss_at(min(total / size for size, total in enumerate(totals, 1)))
            if miss <= SLACK:
                break
            misses.append(miss)
        return misses

    def lower(self, column: Column, part: Part) -> Term:
        known = [int(student in column.values) for student in part.students]
        values = (column.values.get(student, column.mean) for student in part.students)
        scores = [round(self._score(column, value) * kinds.SCORE_UNITS) for value in values]
        return Term(kinds.BALANCE, [known, scores], limit=self.tolerance)

    def require(self, column: Column, team: TeamRows) -> None:
        known = [student for student in team.seats if student in column.values]
        scores = {team.seats[student]: self._score(column, column.values[student]) for student in known}
        team.rows.add([(seat, score - self.tolerance) for seat, score in scores.items()], most=0)
        team.rows.add([(seat, score + self.tolerance) for seat, score in scores.items()], least=0)
