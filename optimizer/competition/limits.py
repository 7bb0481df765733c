"""The limits to which every rule is lowered. Solvers, obstacles and advice read these, and never a rule's name.

A limit holds in its `competition`, or in every competition where that is None. Limits are never changed; they are
not frozen only because that makes thousands of them slow to create.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, Protocol, TypeVar

from optimizer.rules import TaggedStudent


@dataclass(slots=True, kw_only=True)
class Limit:
    """A restriction on plans that the solvers know how to keep."""

    competition: str | None = None

    def covers(self, competition: str) -> bool:
        return self.competition in (None, competition)

    def concerned(self) -> Sequence[str] | None:
        """The students whose moves can break the limit. None is everyone."""
        return None


@dataclass(slots=True)
class _OnStudents(Limit):
    students: Sequence[str]

    def concerned(self) -> Sequence[str] | None:
        return self.students


@dataclass(slots=True)
class SameTeam(_OnStudents):
    """A team has all of these students, or none."""


@dataclass(slots=True)
class DifferentTeams(_OnStudents):
    """A team has at most one of these students."""


@dataclass(slots=True)
class Barred(_OnStudents):
    """These students have no seat."""


@dataclass(slots=True, kw_only=True)
class Seated(_OnStudents):
    """Each of these students has a seat in the competition: in `team`, counted from 0, if that is given."""

    competition: str
    team: int | None = None


@dataclass(slots=True)
class SeatCount(Limit):
    """Each of these students, or everyone if none is named, has from `least` to `most` seats."""

    students: Sequence[str]
    least: int = 0
    most: float = inf

    def concerned(self) -> Sequence[str] | None:
        return self.students or None


@dataclass(slots=True)
class OneOf(Limit):
    """Nobody enters more than one of these competitions."""

    competitions: Sequence[str]

    def covers(self, competition: str) -> bool:
        return competition in self.competitions


@dataclass(frozen=True, slots=True)
class Counted:
    """Those whom a quota counts: students with the tag, and those named."""

    tag: str | None = None
    students: frozenset[str] = frozenset()

    def includes(self, student: TaggedStudent) -> bool:
        return self.tag in student.tags or student.id in self.students


@dataclass(slots=True)
class Quota(Limit):
    """Each team has from `least` to `most` of those counted; with `never_one`, not exactly one."""

    counted: Counted
    least: int = 0
    most: float = inf
    never_one: bool = False


class Lowerable(Protocol):
    """A rule, which can be lowered to the limits that mean the same."""

    def lower(self) -> Sequence[Limit]: ...


SomeLimit = TypeVar("SomeLimit", bound=Limit)


class Limits:
    """The limits of some rules, by type, each in the order of the rules."""

    def __init__(self, rules: Iterable[Lowerable]) -> None:
        self.by_rule = [rule.lower() for rule in rules]
        self._by_type: dict[type[Limit], list[tuple[int, Any]]] = defaultdict(list)
        for index, limits in enumerate(self.by_rule):
            for limit in limits:
                self._by_type[type(limit)].append((index, limit))

    def indexed(self, kind: type[SomeLimit]) -> list[tuple[int, SomeLimit]]:
        """Each with the index of its rule."""
        return self._by_type.get(kind, [])

    def of(self, kind: type[SomeLimit]) -> list[SomeLimit]:
        return [limit for _index, limit in self.indexed(kind)]

    def rules_with(self, *kinds: type[Limit]) -> set[int]:
        return {index for kind in kinds for index, _limit in self.indexed(kind)}
