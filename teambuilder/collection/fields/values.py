"""What a value of each type may be, and how it is written as text and read back. Pages, API and imports share it."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Student
from teambuilder.collection.fields.names import name_key
from teambuilder.collection.fields.times import SLOTS, parse_span, spans
from teambuilder.collection.models import Field, FieldType, Value

MAX_TEXT_LENGTH = 200
MAX_ITEMS = 200
LARGEST_NUMBER = 1e12
SEMICOLONS = re.compile("[;；\n]")
COMMAS = re.compile("[,，、|]")
PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.ASCII)


def clean_value(type_: str, value: object, classmates: Container[int] = ()) -> Value | None:
    """The value as it is stored, or None for an unknown one. `classmates` has the ids that may be named."""
    if value is None or value in ("", []):
        return None
    if type_ == FieldType.CATEGORY:
        return _clean_text(value) or None
    if type_ == FieldType.NUMBER:
        # NaN fails the comparison too.
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) <= LARGEST_NUMBER:
            raise ValidationError(_("Give a number of at most 12 digits."))
        return float(value)
    if not isinstance(value, list):
        raise ValidationError(_("Give a list."))
    check_length(value)
    if type_ == FieldType.CLASSMATES:
        if not all(type(pk) is int and pk in classmates for pk in value):
            raise ValidationError(_("Only other students of the same cohort can be named."))
        return list(dict.fromkeys(value))
    items = list(dict.fromkeys(filter(None, map(_clean_text, value))))
    for item in items:
        if type_ == FieldType.TIMES and item not in SLOTS:
            raise ValidationError(_("“%s” is not an hour of the week, such as mon-9 or fri-14.") % item[:60])
        if SEMICOLONS.search(item):
            raise ValidationError(_("“%s”: an item of a list cannot have a semicolon.") % item[:60])
    return (sorted(items, key=SLOTS.__getitem__) if type_ == FieldType.TIMES else items) or None


def check_length(items: list[Any]) -> None:
    if len(items) > MAX_ITEMS:
        raise ValidationError(_("A list can have at most %d items.") % MAX_ITEMS)


def _clean_text(value: object) -> str:
    if not isinstance(value, str) or re.search("[\0\ud800-\udfff]", value):
        raise ValidationError(_("Give text."))
    text = " ".join(value.split())
    if len(text) > MAX_TEXT_LENGTH:
        names = {"text": text[:40], "most": MAX_TEXT_LENGTH}
        raise ValidationError(_("“%(text)s…” is longer than %(most)d characters.") % names)
    return text


def separator_of(texts: Iterable[str]) -> re.Pattern[str]:
    """What separates the items in a column of lists. Where it has semicolons, a comma is part of an item."""
    return SEMICOLONS if any(map(SEMICOLONS.search, texts)) else COMMAS


def split_items(text: str, separator: re.Pattern[str] = SEMICOLONS) -> list[str]:
    return [item for part in separator.split(text) if (item := " ".join(part.split()))]


def parse_value(type_: str, text: str, separator: re.Pattern[str] = SEMICOLONS) -> Value | None:
    """Reads text as a value of any type but classmates, whom `Classmates` finds."""
    if type_ == FieldType.CATEGORY:
        return clean_value(type_, text)
    if type_ == FieldType.NUMBER:
        if not PLAIN_NUMBER.fullmatch(text):
            raise ValidationError(_("“%s” is not a number.") % text[:60])
        return clean_value(type_, float(text))
    items = split_items(text, separator)
    if type_ == FieldType.TIMES:
        items = list({slot for item in items for span in split_items(item, COMMAS) for slot in parse_span(span)})
    return clean_value(type_, items)


class Classmates:
    """Finds the students that a cell names, by number, user name, address or whole name. It never guesses."""

    def __init__(self, students: Iterable[Student]) -> None:
        self._called: dict[str, list[Student]] = defaultdict(list)
        for student in students:
            inverted = f"{student.last_name}, {student.first_name}" if student.last_name else ""
            for text in set(map(name_key, (student.number, student.login, student.email, student.name, inverted))):
                self._called[text].append(student)

    def knows(self, name: str) -> bool:
        return name_key(name) in self._called

    def find(self, names: list[str], asker: Student) -> list[Student]:
        check_length(names)
        found = {}
        for name in names:
            match self._called.get(name_key(name), []):
                case [student] if student.number != asker.number:
                    found[student.number] = student
                case [_student]:
                    raise ValidationError(_("“%s” is the student themselves.") % name[:60])
                case []:
                    raise ValidationError(_("Nobody in the cohort is called or numbered “%s”.") % name[:60])
                case _:
                    raise ValidationError(_("“%s” could be more than one student. Give their number.") % name[:60])
        return list(found.values())


def as_text(type_: str, value: Any, numbers: Mapping[int, str]) -> str:
    """A value for a spreadsheet's cell, in a form that an import reads back. `numbers` is by student's id."""
    if type_ == FieldType.CATEGORY:
        return value
    if type_ == FieldType.NUMBER:
        return f"{value:.15g}"
    if type_ == FieldType.CLASSMATES:
        return "; ".join(numbers[pk] for pk in value if pk in numbers)
    return "; ".join(spans(value) if type_ == FieldType.TIMES else value)


def in_words(field: Field, value: Any, names: Mapping[int, str]) -> str:
    """A value as a page shows it. `names` has the students' names by id."""
    if field.type == FieldType.NUMBER:
        figure = f"{round(value, 2):.15g}" if abs(value) >= 1 else f"{value:.3g}"
        return figure + field.suffix
    if field.type == FieldType.TIMES:
        return _(", ").join(spans(value, translated=True))
    if field.type == FieldType.RANKING:
        return "; ".join(f"{rank}. {name}" for rank, name in enumerate(value, 1))
    return as_text(field.type, value, names)
