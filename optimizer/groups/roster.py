"""The students and teams of a problem file, and one field read across the class."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, SerializerFunctionWrapHandler, model_serializer, model_validator

from optimizer.groups import messages
from optimizer.schema import Frozen, Id, ProblemError, Size

MAX_LIST = 2_000
MAX_TEXT = 200
MAX_NUMBER = 1e15


def _check_item(value: Any) -> Any:
    is_text = isinstance(value, str) and len(value) <= MAX_TEXT
    is_number = isinstance(value, int | float) and not isinstance(value, bool) and abs(value) <= MAX_NUMBER
    if not (is_text or is_number):
        raise ProblemError(messages.BAD_VALUE(length=MAX_TEXT))
    return value


def _check_value(value: Any) -> Any:
    if not isinstance(value, list | tuple):
        return None if value is None else _check_item(value)
    if len(value) > MAX_LIST:
        raise ProblemError(messages.LONG_LIST(count=len(value), limit=MAX_LIST))
    return [_check_item(item) for item in value]


# A category or a number.
Item = Annotated[Any, PlainValidator(_check_item)]
# An item, a list of items, or null.
FieldValue = Annotated[Any, PlainValidator(_check_value)]


class Sparse(Frozen):
    """A part of a problem file that is written without its null keys."""

    @model_serializer(mode="wrap")
    def _without_nulls(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: value for key, value in serialize(self).items() if value is not None}


class Student(Frozen):
    id: Id
    fields: dict[Id, FieldValue] = {}


class TeamSpec(Sparse):
    """A team to fill. An `optional` one may stay empty. `only` lists, by field, the values that may join."""

    id: Id
    min: Size
    max: Size
    project: Id | None = None
    optional: Annotated[bool, Field(strict=True)] = False
    only: dict[Id, list[Item]] = {}

    def admits(self, student: Student) -> bool:
        return all(student.fields.get(field) in values for field, values in self.only.items())

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if self.min > self.max:
            raise ProblemError(messages.MIN_ABOVE_MAX(min=self.min, max=self.max))
        return self


class Column:
    """One field across the whole class. `values` leaves out the students for whom it is unknown."""

    def __init__(self, students: Sequence[Student], field: str) -> None:
        self.class_size = len(students)
        self.values: dict[str, Any] = {
            student.id: value for student in students if (value := student.fields.get(field)) not in (None, [])
        }

    def known(self, members: Iterable[str]) -> list[Any]:
        values = self.values
        return [values[member] for member in members if member in values]

    @cached_property
    def holds_text(self) -> bool:
        return all(isinstance(value, str) for value in self.values.values())

    @cached_property
    def counts(self) -> Counter[Any]:
        """How many students have each value, commonest first."""
        return Counter(dict(Counter(self.values.values()).most_common()))

    @cached_property
    def sets(self) -> dict[str, frozenset[Any]]:
        """Each known value as a set; a single item is a set of one."""
        return {key: frozenset(value if isinstance(value, list) else [value]) for key, value in self.values.items()}

    @cached_property
    def masks(self) -> dict[str, int]:
        """Each known list as a bit set, with a bit for each item that anybody lists."""
        bits: dict[Any, int] = {}
        return {
            key: sum({bits.setdefault(item, 1 << len(bits)) for item in items}) for key, items in self.values.items()
        }

    @cached_property
    def longest(self) -> int:
        """The length of the longest list."""
        return max(map(len, self.values.values()), default=1)

    @cached_property
    def lowest(self) -> float:
        return min(self.values.values(), default=0.0)

    @cached_property
    def span(self) -> float:
        return max(self.values.values(), default=0.0) - self.lowest

    @cached_property
    def mean(self) -> float:
        return math.fsum(self.values.values()) / max(1, len(self.values))

    @cached_property
    def deviation(self) -> float:
        """The population's standard deviation. Equal values have none, even where their mean is rounded."""
        if not self.span:
            return 0.0
        return math.sqrt(math.fsum((value - self.mean) ** 2 for value in self.values.values()) / len(self.values))
