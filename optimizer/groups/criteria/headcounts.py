"""Criteria that count a team's members of one sort."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from optimizer import schema
from optimizer.groups import messages
from optimizer.groups.criteria.base import Criterion, Floor, Term
from optimizer.groups.kernels import kinds
from optimizer.groups.parts import Part
from optimizer.groups.roster import MAX_LIST, Column, Item, TeamSpec
from optimizer.groups.rows import TeamRows
from optimizer.messages import Message, joined
from optimizer.schema import MAX_SEATS, Number, ProblemError

Members = Annotated[schema.Count, Field(le=MAX_SEATS)]


class Headcount(Criterion):
    """A criterion about the members who match: who have one of `values`, or a number of `at_least`.

    An unknown value does not match.
    """

    values: Annotated[list[Item], Field(min_length=1, max_length=MAX_LIST)] | None = None
    at_least: Number | None = None

    def matching(self, column: Column, students: Iterable[str]) -> list[str]:
        known = [student for student in students if student in column.values]
        if self.values is None:
            return [student for student in known if column.values[student] >= self.at_least]
        return [student for student in known if not column.sets[student].isdisjoint(self.values)]

    def check(self, column: Column, students: Mapping[str, int], teams: Sequence[TeamSpec]) -> None:
        if self.values is None:
            self._require_type(column, students, int | float, messages.A_NUMBER())

    @property
    def sort(self) -> Message:
        """Who matches, in words."""
        if self.values is None:
            return messages.AT_LEAST(field=self.about, least=self.at_least or 0)
        return messages.ONE_OF(field=self.about, values=joined(self.values, " / "))

    def _flags(self, column: Column, part: Part) -> list[list[int]]:
        matching = set(self.matching(column, part.students))
        return [[int(student in matching) for student in part.students]]

    @model_validator(mode="after")
    def _says_who_matches(self) -> Self:
        if (self.values is None) == (self.at_least is None):
            raise ProblemError(messages.VALUES_OR_AT_LEAST(kind=self.criterion))
        return self


class NotAlone(Headcount):
    """No team has exactly one member who matches."""

    criterion: Literal["not_alone"] = "not_alone"

    def miss(self, column: Column, members: Sequence[str], team: TeamSpec) -> float:
        return 1.0 if len(self.matching(column, members)) == 1 else 0.0

    def words(self) -> Message:
        return messages.NOT_ALONE(sort=self.sort)

    def floor(self, column: Column, part: Part) -> Floor:
        count = len(self.matching(column, part.students))
        is_one_left_over_by_pairs = count % 2 == 1 and part.largest <= 2
        if count == 1 or is_one_left_over_by_pairs:
            return Floor(1, part.smallest, messages.CANNOT_PAIR(count=count, sort=self.sort, size=part.largest))
        return Floor()

    def lower(self, column: Column, part: Part) -> Term:
        return Term(kinds.ALONE, self._flags(column, part))

    def require(self, column: Column, team: TeamRows) -> None:
        matching, has_any = team.total(self.matching(column, team.seats)), team.rows.variable()
        team.rows.add([*matching, (has_any, -2)], least=0)
        team.rows.add([*matching, (has_any, -team.sizes[-1])], most=0)


class Count(Headcount):
    """Every team has from `min` to `max` members who match."""

    criterion: Literal["count"] = "count"
    min: Members | None = None
    max: Members | None = None

    @property
    def least(self) -> int:
        return self.min or 0

    @property
    def most(self) -> int:
        return MAX_SEATS if self.max is None else self.max

    def miss(self, column: Column, members: Sequence[str], team: TeamSpec) -> float:
        count = len(self.matching(column, members))
        return (self.least - count) / self.least if count < self.least else max(0, count - self.most) / len(members)

    def words(self) -> Message:
        if self.max is None:
            return messages.COUNT_FROM(least=self.least, sort=self.sort)
        if not self.min:
            return messages.COUNT_UP_TO(most=self.max, sort=self.sort)
        return messages.COUNT_BETWEEN(range=messages.sizes(self.min, self.max), sort=self.sort)

    def floor(self, column: Column, part: Part) -> Floor:
        count = len(self.matching(column, part.students))
        if self.least > part.largest:
            amount = len(part.students) * (self.least - part.largest) / self.least
            return Floor(part.fewest_teams, amount, messages.TEAMS_TOO_SMALL(size=part.largest))
        if (lack := part.fewest_teams * self.least - count) > 0:
            why = messages.TOO_FEW_MATCH(
                teams=messages.TEAMS(count=part.fewest_teams), needed=count + lack, count=count
            )
            return Floor(math.ceil(lack / self.least), lack / self.least * part.smallest, why)
        room = min(part.most_teams * self.most, sum(min(team.max, self.most) for team in part.teams))
        if (excess := count - room) > 0:
            why = messages.TOO_MANY_MATCH(teams=messages.TEAMS(count=part.most_teams), room=room, count=count)
            return Floor(math.ceil(excess / max(1, part.largest - self.most)), excess, why)
        return Floor()

    def lower(self, column: Column, part: Part) -> Term:
        return Term(kinds.COUNT, self._flags(column, part), count=self.least, limit=self.most)

    def require(self, column: Column, team: TeamRows) -> None:
        matching = team.total(self.matching(column, team.seats))
        team.rows.add([*matching, (team.opens, -self.least)], least=0)
        team.rows.add(matching, most=self.most)

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.min is None and self.max is None:
            raise ProblemError(messages.MIN_OR_MAX())
        if self.least > self.most:
            raise ProblemError(messages.MIN_ABOVE_MAX(min=self.least, max=self.most))
        return self
