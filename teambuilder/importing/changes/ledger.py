"""The changes that an import would make, gathered without writing anything.

Saving returns a journal: {"added": {model: [pk]}, "changed": {model: [[pk, student, {field: [old, new]}]]},
"grades": [[student, course, old value, old evaluation, new value, new evaluation]], "linked": [activity]}.
Projects are under "competitions". A journal of the first release has no "fields" or "values".
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import chain, groupby
from operator import countOf, itemgetter
from typing import Any, TypeVar

from django.db import connection, models

from teambuilder.accounts.models import Cohort, PendingChange, Student
from teambuilder.accounts.models.students import NAMING, mark_namesakes
from teambuilder.collection.models import Activity, Course, Field, FieldValue, Grade, Membership, StatedValue, Team

Row = TypeVar("Row", bound=models.Model)
GradeValues = tuple[float, float | None]
# In the order in which they can be created.
MODELS: dict[str, Any] = {
    "students": Student,
    "courses": Course,
    "competitions": Activity,
    "teams": Team,
    "members": Membership,
    "estimates": StatedValue,
    "fields": Field,
    "values": FieldValue,
}
GRADES_PER_STATEMENT = 2_000


class Ledger:
    """The rows to add and to change in one cohort."""

    def __init__(self, cohort: Cohort) -> None:
        self.cohort = cohort
        self.added: dict[type[models.Model], list[Any]] = defaultdict(list)
        self.changed: dict[type[models.Model], dict[Any, dict[str, list[Any]]]] = defaultdict(dict)
        self.seen: dict[type[models.Model], set[int]] = defaultdict(set)
        self.grades: list[tuple[Student, Course, GradeValues | None, GradeValues]] = []
        self.same_grades = 0
        self.linked: list[Activity] = []
        self.project: Activity | None = None
        self._lists_of_students: list[tuple[list[int], list[Student]]] = []

    def add(self, row: Row) -> Row:
        self.added[type(row)].append(row)
        return row

    def update(self, row: models.Model, **values: Any) -> None:
        if row.pk:
            self.seen[type(row)].add(row.pk)
        for field, new in values.items():
            if (old := getattr(row, field)) != new:
                setattr(row, field, new)
                if row.pk:
                    self.changed[type(row)].setdefault(row, {}).setdefault(field, [old, new])[1] = new

    def ids_of(self, students: list[Student]) -> list[int]:
        """A list that has these students' ids once it is saved. Until then, a new student's is 0."""
        ids = [student.pk or 0 for student in students]
        self._lists_of_students.append((ids, students))
        return ids

    def counts(self) -> dict[str, list[int]]:
        """Added, changed and unchanged, for each kind of record that the file has."""
        counts = {
            name: [len(self.added[model]), len(self.changed[model]), len(self.seen[model]) - len(self.changed[model])]
            for name, model in MODELS.items()
        }
        if self.project:
            counts["projects"] = counts.pop("competitions")
        added = countOf(map(itemgetter(2), self.grades), None)
        counts["grades"] = [added, len(self.grades) - added, self.same_grades]
        return {name: figures for name, figures in counts.items() if any(figures)}

    @property
    def is_empty(self) -> bool:
        return not self.linked and not any(added or changed for added, changed, _same in self.counts().values())

    def save(self) -> dict[str, Any]:
        """Writes the changes, and returns the journal that undoes them. Call it inside a transaction."""
        journal: dict[str, Any] = {"added": {}, "changed": {}, "is_new_cohort": self.cohort.pk is None}
        if self.cohort.pk is None:
            self.cohort.save()
            self.cohort.teachers.set(filter(None, [self.cohort.owner]))
        for name, model in MODELS.items():
            if model is FieldValue:
                for ids, students in self._lists_of_students:
                    ids[:] = [student.pk for student in students]
            changed = self.changed[model]
            update_rows(model, {row.pk: {f: new for f, (_old, new) in own.items()} for row, own in changed.items()})
            journal["changed"][name] = [
                [row.pk, _student_of(row), {field: list(map(storable, pair)) for field, pair in fields.items()}]
                for row, fields in changed.items()
            ]
            journal["added"][name] = [row.pk for row in model.objects.bulk_create(self.added[model], batch_size=1_000)]
        self.cohort.activities.add(*self.linked)
        journal["linked"] = [competition.pk for competition in self.linked]
        journal["grades"] = [(s.id, c.id, *(old or (None, None)), *new) for s, c, old, new in self.grades]
        write_grades(list(map(itemgetter(0, 1, 4, 5), journal["grades"])))
        others = Cohort.objects.filter(activities__in=list(self.changed[Activity]))
        PendingChange.note([self.cohort.pk, *others.values_list("pk", flat=True)])
        return journal


def storable(value: Any) -> Any:
    return value.isoformat() if isinstance(value, date) else value


def _student_of(row: models.Model) -> int | None:
    return row.pk if isinstance(row, Student) else getattr(row, "student_id", None)


def update_rows(model: type[models.Model], values: dict[int, dict[str, Any]]) -> None:
    """Sets fields by pk. `bulk_update` builds a CASE for each field, which takes minutes for a school's roster."""
    fields: dict[str, Any] = {field.attname: field for field in model._meta.fields}
    by_field = defaultdict(list)
    for pk, own in values.items():
        for name, value in own.items():
            by_field[name].append((fields[name].get_db_prep_save(fields[name].to_python(value), connection), pk))
    quote = connection.ops.quote_name
    with connection.cursor() as cursor:
        for name, pairs in by_field.items():
            statement = f"UPDATE {quote(model._meta.db_table)} SET {quote(fields[name].column)} = %s WHERE id = %s"
            cursor.executemany(statement, pairs)
    if model is Student and not by_field.keys().isdisjoint(NAMING):
        mark_namesakes(Student.objects.filter(pk=next(iter(values))).values_list("cohort", flat=True))


def write_grades(rows: list[tuple[int, int, float, float | None]]) -> None:
    """Adds or replaces (student, course, value, evaluation). Model instances would be far slower."""
    # Indexes fill fastest in order, and SQLite's driver is slow to pass None.
    rows = sorted(rows, key=itemgetter(0, 1))
    _upsert("(%s, %s, %s, NULL)", [row[:3] for row in rows if row[3] is None])
    _upsert("(%s, %s, %s, %s)", [row for row in rows if row[3] is not None])


def _upsert(placeholders: str, rows: Sequence[tuple[Any, ...]]) -> None:
    def statement(count: int) -> str:
        return (
            f"INSERT INTO {Grade._meta.db_table} (student_id, course_id, value, evaluation) "
            f"VALUES {', '.join([placeholders] * count)} ON CONFLICT (student_id, course_id) "
            "DO UPDATE SET value = excluded.value, evaluation = excluded.evaluation"
        )

    # Django rewrites a statement's placeholders at every call, so batches of one size share a call.
    batches = (rows[start : start + GRADES_PER_STATEMENT] for start in range(0, len(rows), GRADES_PER_STATEMENT))
    with connection.cursor() as cursor:
        for size, alike in groupby(batches, len):
            cursor.executemany(statement(size), [list(chain.from_iterable(batch)) for batch in alike])
