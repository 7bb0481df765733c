"""A student's data in uploads that wait to be confirmed, and in what undoes an import."""

import json
import re
from typing import Any

from django.db import transaction

from teambuilder.accounts.models import Student
from teambuilder.collection.models import Course
from teambuilder.importing.layouts.vocabulary import words
from teambuilder.importing.models import Draft, Import, Journal
from teambuilder.importing.reading import UnreadableFile, read_sheets
from teambuilder.jobs.queue import cancel

BLOT = "…"


def held_on(student: Student) -> dict[str, list[dict[str, Any]]]:
    """As plain JSON: their rows in waiting files, and the earlier values that undoing an import would restore."""
    waiting = [
        {"file": draft.of.file_name, "rows": rows}
        for draft in Draft.objects.filter(of__cohort=student.cohort_id).select_related("of").iterator(1)
        if (rows := _rows_naming(student, draft))
    ]
    earlier: list[dict[str, Any]] = []
    for journal in Journal.objects.filter(cohort=student.cohort_id):
        for records, entries in journal.entries["changed"].items():
            theirs = (fields for _pk, owner, fields in entries if owner == student.pk)
            earlier += [{"of": records, **{name: old for name, (old, _new) in fields.items()}} for fields in theirs]
        codes = dict(Course.objects.filter(cohort=student.cohort_id).values_list("pk", "code"))
        earlier += [
            {"of": "grades", "course": codes.get(course), "value": value, "evaluation": evaluation}
            for owner, course, value, evaluation, *_new in journal.entries["grades"]
            if owner == student.pk and value is not None
        ]
    return {"waiting_files": waiting, "earlier_values": earlier}


@transaction.atomic
def forget_student(student: Student) -> None:
    """Call before deleting the student. A waiting file that names them is discarded whole: it would bring them back."""
    for pk in list(Draft.objects.values_list("pk", flat=True)):
        draft = Draft.objects.select_related("of__job").get(pk=pk)
        if _names(student, draft):
            if draft.of.job:
                cancel(draft.of.job)
            draft.of.delete()
    for journal in Journal.objects.select_for_update().filter(cohort=student.cohort_id):
        entries = journal.entries
        entries["grades"] = [row for row in entries["grades"] if row[0] != student.pk]
        entries["added"]["students"] = [pk for pk in entries["added"]["students"] if pk != student.pk]
        entries["changed"] = {
            name: [r for r in rows if r[1] != student.pk] for name, rows in entries["changed"].items()
        }
        journal.save()
    if pattern := _in_a_file_name(student):
        for record in Import.objects.only("file_name"):
            if pattern.search(record.file_name):
                Import.objects.filter(pk=record.pk).update(file_name=pattern.sub(BLOT, record.file_name))


def _names(student: Student, draft: Draft) -> bool:
    rows = _rows_naming(student, draft)
    is_their_cohort = draft.of.cohort_id == student.cohort_id
    # A file that cannot be read cannot be searched either, and is of no use.
    return (
        rows is None
        or bool(rows)
        or (is_their_cohort and str(student) in json.dumps(draft.preview, ensure_ascii=False))
    )


def _rows_naming(student: Student, draft: Draft) -> list[list[str]] | None:
    """A short number could be anyone's mark or row number, so outside their cohort it does not count."""
    is_telling = draft.of.cohort_id == student.cohort_id or len(student.number) > 4
    number = student.number.casefold() if is_telling else ""
    identifiers = {text.casefold() for text in (student.login, student.email, student.name) if text}
    name = set(words(student.name))
    try:
        sheets = read_sheets(bytes(draft.content))
    except UnreadableFile:
        return None
    found = []
    for row in (row for sheet in sheets for row in sheet.rows):
        line = "\t".join(row).casefold()
        cells = set(re.split(r"[\t;,、，；]\s*[#']?", f"\t{line}"))
        is_named = len(name) > 1 and any(word in line for word in name) and name <= set(words(line))
        if (number and number in cells) or identifiers & cells or is_named:
            found.append(row)
    return found


def _in_a_file_name(student: Student) -> re.Pattern[str] | None:
    texts = [student.email, student.name, f"{student.last_name} {student.first_name}".strip(), student.login]
    telling = [text for text in texts if len(text) > 3 or not text.isascii()] + [student.number] * (
        len(student.number) > 4
    )
    return re.compile("|".join("[ _.,-]*".join(map(re.escape, t.split())) for t in telling), re.I) if telling else None
