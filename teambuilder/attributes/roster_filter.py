"""Narrows a roster to the students with a certain value in one field."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Q
from django.http import QueryDict
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Student
from teambuilder.collection.fields.summaries import answers_of, count_answers
from teambuilder.collection.fields.times import SLOTS, spans
from teambuilder.collection.models import Field, FieldType
from teambuilder.collection.views.editing import row_id

UNKNOWN = "unknown"
# Set before an answer in the query string, so that no answer can be taken for UNKNOWN.
ANSWER = "is:"
MOST_OPTIONS = 500


@dataclass
class RosterFilter:
    """A filter on one field, read from the query string.

    There, `field` is its id, `value` is an answer or UNKNOWN, and `least` and `most` bound a number.
    """

    field: Field
    value: str
    least: float | None
    most: float | None

    @classmethod
    def read(cls, query: QueryDict, fields: list[Field]) -> "RosterFilter | None":
        field = next((field for field in fields if field.pk == row_id(query.get("field"))), None)
        if field is None:
            return None
        found = cls(field, query.get("value", ""), _number(query.get("least", "")), _number(query.get("most", "")))
        # Choosing another field sends the form with the last one's answer.
        return found if query.get("of", str(field.pk)) == str(field.pk) else cls(field, "", None, None)

    @cached_property
    def _values(self) -> dict[int, Any]:
        return dict(self.field.values.values_list("student", "value"))

    @property
    def is_number(self) -> bool:
        return self.field.type == FieldType.NUMBER

    @property
    def condition(self) -> Q:
        if self.value == UNKNOWN:
            return ~Q(pk__in=self.field.values.values("student"))
        if self.is_number and (self.least is not None or self.most is not None):
            least = -math.inf if self.least is None else self.least
            most = math.inf if self.most is None else self.most
            return Q(pk__in=[student for student, value in self._values.items() if least <= value <= most])
        if self.value.startswith(ANSWER):
            wanted = self.value.removeprefix(ANSWER)
            return Q(pk__in=[s for s, value in self._values.items() if wanted in map(str, answers_of(value))])
        return Q()

    @property
    def options(self) -> list[tuple[str, str]]:
        """Each answer, with how many gave it."""
        counts = dict(count_answers([] if self.is_number else self._values.values()).most_common(MOST_OPTIONS))
        if self.field.type == FieldType.TIMES:
            labels = {slot: spans([slot], translated=True)[0] for slot in SLOTS if slot in counts}
        elif self.field.type == FieldType.CLASSMATES:
            labels = {student.pk: str(student) for student in Student.objects.filter(pk__in=counts).order_by("name")}  # type: ignore[misc]
        else:
            labels = {answer: answer for answer in sorted(counts, key=str.casefold)}
        answers = [(f"{ANSWER}{answer}", f"{label} ({counts[answer]})") for answer, label in labels.items()]
        return [("", _("Any value")), *answers, (UNKNOWN, _("Unknown"))]


def _number(text: str) -> float | None:
    try:
        return number if math.isfinite(number := float(text)) else None
    except ValueError:
        return None
