"""Works out which fields a file adds to a cohort, and which values it adds and changes."""

import re
from collections.abc import Iterable
from functools import cache, cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Student
from teambuilder.collection.fields import values
from teambuilder.collection.fields.names import name_key, sounds_sensitive
from teambuilder.collection.fields.services import MAX_FIELDS
from teambuilder.collection.fields.summaries import count_answers
from teambuilder.collection.models import Field, FieldType, FieldValue, Value
from teambuilder.importing.changes.ledger import Ledger
from teambuilder.importing.fields.guessing import means_no_number
from teambuilder.importing.fields.reading import FieldEntry
from teambuilder.importing.layouts.choices import Kind
from teambuilder.importing.layouts.contents import Contents, Findings, Person, quoted
from teambuilder.importing.reading.numbers import parse_figure, without_point


def plan_fields(contents: Contents, ledger: Ledger, students: dict[Person, Student]) -> None:
    if not contents.fields:
        return
    stored = {name_key(field.name): field for field in Field.objects.filter(cohort=ledger.cohort.pk)}
    if len(stored.keys() | contents.fields.keys()) > MAX_FIELDS:
        contents.findings.error(_("A cohort can have at most %d fields. Keep fewer columns.") % MAX_FIELDS)
        return
    planner = _ValuePlanner(contents, ledger, students)
    for name, entry in contents.fields.items():
        field = stored.get(name) or ledger.add(_new_field(entry, ledger))
        if entry.is_chosen and entry.type != field.type:
            names = {"name": quoted(field.name), "type": field.get_type_display()}
            message = _("The cohort’s field %(name)s has the type “%(type)s”. Choose that, or change the field first.")
            contents.findings.error(message % names)
            continue
        ledger.update(field)
        entry.type, entry.is_sensitive = FieldType(field.type), field.is_sensitive
        planner.plan(entry, field)


def _new_field(entry: FieldEntry, ledger: Ledger) -> Field:
    unit = entry.unit if entry.type == FieldType.NUMBER else ""
    is_sensitive = sounds_sensitive(entry.name)
    return Field(cohort=ledger.cohort, name=entry.name, type=entry.type, unit=unit, is_sensitive=is_sensitive)


class _Spellings:
    """Makes "f" the same answer as "F". Kept apart, a build would take them for two groups of students."""

    def __init__(self, field: Field, stored: Iterable[FieldValue], findings: Findings) -> None:
        self.field, self.findings = field, findings
        self.has_texts = field.type in (FieldType.CATEGORY, FieldType.CHOICES, FieldType.RANKING)
        self.stored = count_answers(row.value for row in stored if self.has_texts)
        self.first = {self._key(answer): answer for answer in self.stored}

    def unify(self, value: Any) -> Any:
        if value is None or not self.has_texts:
            return value
        return list(dict.fromkeys(map(self._usual, value))) if isinstance(value, list) else self._usual(value)

    def _usual(self, answer: str) -> str:
        usual = answer if answer in self.stored else self.first.setdefault(self._key(answer), answer)
        if usual != answer:
            place = f"{self.field}: {quoted(answer)} → {quoted(usual)}"
            self.findings.warn(_("Two spellings were read as one answer."), place)
        return usual

    @staticmethod
    def _key(answer: str) -> str:
        return without_point(name_key(answer)).rstrip(".")


class _ValuePlanner:
    def __init__(self, contents: Contents, ledger: Ledger, students: dict[Person, Student]) -> None:
        self.contents, self.findings, self.ledger, self.students = contents, contents.findings, ledger, students

    def plan(self, entry: FieldEntry, field: Field) -> None:
        """As with details, a roster corrects values, and any other file only fills in what is missing."""
        stored = {row.student_id: row for row in field.values.all()} if field.pk else {}
        separator = values.separator_of({text for text, _place in entry.cells.values()})
        spellings = _Spellings(field, stored.values(), self.findings)
        parse = cache(lambda text: spellings.unify(self._parse(field.type, text, separator)))
        planned: dict[int, str] = {}
        for person, (text, place) in entry.cells.items():
            student = self.students[person]
            if id(student) in planned:
                if planned[id(student)] != text:
                    self.findings.error(_("%s has another value on an earlier sheet.") % quoted(person.key), place)
                continue
            planned[id(student)] = text
            try:
                is_people = field.type == FieldType.CLASSMATES
                value = self._named(text, separator, student, entry, place) if is_people else parse(text)
            except ValidationError as error:
                self.findings.error(error.messages[0], place)
                continue
            if value is None:
                self.findings.skip(_("A cell that gives no value, so it stays unknown"), place)
            elif (row := stored.get(student.id)) is None:
                self.ledger.add(FieldValue(field=field, student=student, value=value))
            elif row.value == value or self.contents.kind == Kind.ROSTER:
                self.ledger.update(row, value=value)
            else:
                self.ledger.update(row)
                message = _("The cohort has another value, which stays. To replace it, import the file as a roster.")
                self.findings.warn(message, place)

    def _parse(self, type_: str, text: str, separator: re.Pattern[str]) -> Value | None:
        if type_ == FieldType.NUMBER and (number := parse_figure(text)) is not None:
            return values.clean_value(type_, number)
        if type_ == FieldType.NUMBER and means_no_number(text, self.contents.words):
            return None
        return values.parse_value(type_, text, separator)

    @cached_property
    def _classmates(self) -> values.Classmates:
        """Those of the file as the import leaves them, and the rest of the roster."""
        in_file = {id(student): student for student in self.students.values()}.values()
        known = {student.pk for student in in_file}
        others = (
            student for student in Student.objects.filter(cohort=self.ledger.cohort.pk) if student.pk not in known
        )
        return values.Classmates([*in_file, *others])

    def _named(
        self, text: str, separator: re.Pattern[str], asker: Student, entry: FieldEntry, place: str
    ) -> list[int] | None:
        """A name that is not certain is an error in a column that someone chose, and else is left out."""
        found: dict[str, Student] = {}
        names = [text] if self._classmates.knows(text) else values.split_items(text, separator)
        values.check_length(names)
        for name in names:
            try:
                found |= {student.number: student for student in self._classmates.find([name], asker)}
            except ValidationError as error:
                if entry.is_chosen:
                    raise
                self.findings.warn(_("A classmate was left out."), f"{place}: {error.messages[0]}")
        return self.ledger.ids_of(list(found.values())) or None
