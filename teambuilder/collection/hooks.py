"""How apps above this one say what they use its records for.

Each app connects in its `AppConfig.ready`, so nothing here knows their models.
"""

from collections.abc import Callable
from datetime import datetime
from typing import Generic, NamedTuple, ParamSpec, TypeVar

from django.db.models import Model
from django.utils.functional import Promise

from teambuilder.accounts.models import Cohort, Student
from teambuilder.collection.models import Activity

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


class Hook(Generic[Arguments, Answer]):
    """A question that every connected function answers."""

    def __init__(self) -> None:
        self._functions: list[Callable[Arguments, Answer]] = []

    def connect(self, function: Callable[Arguments, Answer]) -> None:
        if function not in self._functions:
            self._functions.append(function)

    def ask(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> list[Answer]:
        return [function(*args, **kwargs) for function in self._functions]


class ReleasedRatings(NamedTuple):
    """The sum of what a student's raters in one team gave them, by attribute."""

    team: int
    raters: int
    totals: dict[str, int]


# Why this row cannot be deleted, or None. For many-to-many links, which Django would drop in silence.
deletion_refusal: Hook[[Cohort | Activity], str | None] = Hook()
# Whether teams have been worked out from the cohort's records since that moment.
used_since: Hook[[Cohort, datetime], bool] = Hook()
# Whether anyone has been asked to rate the activity's teams.
evaluation_started: Hook[[Activity], bool] = Hook()
# What rounds have released to a student. It may be older than the ratings that count.
released_ratings: Hook[[Student], list[ReleasedRatings]] = Hook()

# Models whose rows mean nothing to a teacher, each with what it is part of, such as "a build".
part_of: dict[type[Model], Promise] = {}
# Models worked out from the records, so that nothing is lost when their rows are deleted.
derived_models: set[type[Model]] = set()
