"""The fields that a class build's criteria can be about: the cohorts' own, and a few that are worked out."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from statistics import fmean
from typing import Any

from django.utils.translation import gettext as _

from teambuilder.accounts.models import Cohort, Student
from teambuilder.attributes.fields import FieldInfo, Origin, fields_of, key_of, values_of
from teambuilder.collection.models import PERCENT, Activity, Field, FieldType, Membership, SignUp
from teambuilder.teams import asking

MARKS = "marks"
ANSWERED = "answered"
TEAMMATES = "teammates"
RATHER_NOT = "rather_not"
# Only students can give these, so where there is no survey, whoever has none has not answered.
ANSWER_TYPES = (FieldType.TIMES, FieldType.RANKING, FieldType.CLASSMATES)


def _derived_fields() -> dict[str, FieldInfo]:
    fields = [
        FieldInfo(MARKS, _("Average mark"), FieldType.NUMBER, Origin.ROSTER, unit=PERCENT),
        FieldInfo(TEAMMATES, _("Former teammates"), FieldType.CLASSMATES, Origin.ROSTER),
        FieldInfo(ANSWERED, _("Has answered"), FieldType.CATEGORY, Origin.ROSTER),
        FieldInfo(RATHER_NOT, _("Would rather not work with"), FieldType.CLASSMATES, Origin.ROSTER, is_sensitive=True),
    ]
    return {field.key: field for field in fields}


class Catalogue:
    """The fields of some cohorts, and their values, each read once.

    `activity` is what the teams are for, once it exists. Its own teams do not make anyone a former teammate.
    """

    def __init__(self, cohorts: Sequence[Cohort], activity: Activity | None = None) -> None:
        self.cohorts, self._activity = list(cohorts), activity
        self._values: dict[str, dict[int, Any]] = {}

    @cached_property
    def fields(self) -> list[FieldInfo]:
        own = fields_of(self.cohorts)
        is_offered = {
            MARKS: sum(field.origin == Origin.COURSE for field in own) > 1,
            TEAMMATES: True,
            ANSWERED: bool(self.surveys) or any(field.type in ANSWER_TYPES for field in own),
            RATHER_NOT: bool(self._rather_not),
        }
        derived = [field for key, field in _derived_fields().items() if is_offered[key]]
        return sorted(own + derived, key=lambda field: field.key != MARKS)

    @cached_property
    def surveys(self) -> list[asking.SurveyFacts]:
        """The activity's surveys that somebody has answered, the newest first."""
        return [each for found in asking.surveys_of.ask(self._activity) for each in found] if self._activity else []

    @cached_property
    def surveyed_elsewhere(self) -> set[str]:
        """The fields of surveys that were for other teams."""
        own = {each.pk for each in self.surveys}
        return {key for found in asking.surveyed_fields.ask(self.cohorts) for key, pk in found.items() if pk not in own}

    def find(self, key: str) -> FieldInfo | None:
        """The field with this key, even one that has lost its last value and so is no longer on offer."""
        found = next((field for field in self.fields if key == field.key or key in field.other_keys), None)
        return found or (self._empty_fields.get(key) if key else None)

    @cached_property
    def _empty_fields(self) -> dict[str, FieldInfo]:
        stored = [
            FieldInfo(key_of(field), field.name, FieldType(field.type), Origin.FIELD, field.is_sensitive)
            for field in Field.objects.filter(cohort__in=self.cohorts)
        ]
        return {field.key: field for field in [*stored, *_derived_fields().values()]}

    def load(self, keys: Iterable[str]) -> None:
        """Reads several fields in one go."""
        self._values |= values_of(
            self.cohorts, set(keys) - self._values.keys() - {MARKS, ANSWERED, TEAMMATES, RATHER_NOT}
        )

    def values(self, key: str) -> dict[int, Any]:
        """A field's values by student. Those whose value is unknown are left out."""
        if key not in self._values:
            derivations: dict[str, Callable[[], dict[int, Any]]] = {
                MARKS: self._average_marks,
                ANSWERED: self._answered,
                TEAMMATES: self._teammates,
                RATHER_NOT: lambda: self._rather_not,
            }
            derive = derivations.get(key)
            self._values[key] = derive() if derive else values_of(self.cohorts, [key])[key]
        return self._values[key]

    def counts(self, key: str) -> Counter[str]:
        """How many students have each value of a category, or each item of a list."""
        values = self.values(key).values()
        return Counter(item for value in values for item in (value if isinstance(value, list) else [value]))

    def _of(self, fields: Iterable[FieldInfo]) -> list[dict[int, Any]]:
        keys = [field.key for field in fields]
        self.load(keys)
        return [self.values(key) for key in keys]

    def _average_marks(self) -> dict[int, float]:
        marks = defaultdict(list)
        for course in self._of(field for field in self.fields if field.origin == Origin.COURSE):
            for student, mark in course.items():
                marks[student].append(mark)
        return {student: round(fmean(own), 6) for student, own in marks.items()}

    def _answered(self) -> dict[int, str]:
        if self.surveys:
            answered = {student for survey in self.surveys for student in survey.answered}
        else:
            asked = (f for f in self.fields if f.origin == Origin.FIELD and f.type in ANSWER_TYPES)
            own = (field for field in asked if field.key not in self.surveyed_elsewhere)
            answered = {student for values in self._of(own) for student in values}
        everyone = Student.objects.filter(cohort__in=self.cohorts).values_list("pk", flat=True)
        return {student: "yes" if student in answered else "no" for student in everyone}

    def _teammates(self) -> dict[int, list[int]]:
        seats = Membership.objects.filter(student__cohort__in=self.cohorts).exclude(team__activity=self._activity)
        teams, mates = defaultdict(set), defaultdict[int, set[int]](set)
        for team, student in seats.values_list("team", "student"):
            teams[team].add(student)
        for members in teams.values():
            for student in members:
                mates[student] |= members - {student}
        return {student: sorted(others) for student, others in mates.items() if others}

    @cached_property
    def _rather_not(self) -> dict[int, list[int]]:
        answers = SignUp.objects.filter(activity=self._activity, student__cohort__in=self.cohorts)
        pairs = answers.exclude(would_avoid=None).values_list("student", "would_avoid")
        return {student: [other] for student, other in pairs}
