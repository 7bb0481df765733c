"""What builds need to know of surveys, which are a layer above and connect to these hooks."""

from collections.abc import Sequence
from dataclasses import dataclass

from teambuilder.accounts.models import Cohort
from teambuilder.collection.fields.clocks import Clock
from teambuilder.collection.hooks import Hook
from teambuilder.collection.models import Activity


@dataclass(frozen=True)
class Asked:
    """A survey's question. `keys` are its fields, and `aim` is a criterion's name, "section" or "none".

    Each of `projects` is a name, the smallest and largest team, and the most teams or None.
    """

    keys: list[str]
    aim: str
    projects: list[tuple[str, int, int, int | None]]


@dataclass(frozen=True)
class SurveyFacts:
    """A survey as builds see it. `answered` has every roster row of those who answered."""

    pk: int
    name: str
    questions: list[Asked]
    answered: set[int]


# An activity's surveys that somebody has answered, the newest first.
surveys_of: Hook[[Activity], list[SurveyFacts]] = Hook()
# For each field of these cohorts that a survey fills, by its key, that survey's id.
surveyed_fields: Hook[[Sequence[Cohort]], dict[str, int]] = Hook()
# By student, the clock by which they gave their times in the fields with these keys.
clocks_of: Hook[[Sequence[str], Sequence[int]], dict[int, Clock]] = Hook()
