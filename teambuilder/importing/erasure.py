"""A student's data in uploads that wait to be confirmed, and in what undoes an import."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db import transaction

from teambuilder.accounts.matching import Basis, Clues, MentionFinder, Person
from teambuilder.accounts.models import Student
from teambuilder.collection.models import Course
from teambuilder.importing.identities import IdentityColumns, role_of
from teambuilder.importing.layouts.choices import Role
from teambuilder.importing.layouts.vocabulary import RANKS, key
from teambuilder.importing.models import Draft, Import, Journal
from teambuilder.importing.reading import Sheet, UnreadableFile, read_sheets
from teambuilder.importing.reading.sheets import HEADING_ROWS
from teambuilder.jobs.queue import cancel

BETWEEN_MEMBERS = re.compile(r"[;,、，；]")


class WaitingRow(NamedTuple):
    """A row of a file that waits to be confirmed. Unless it `is_own`, it only mentions the person."""

    upload: Import
    cells: list[str]
    basis: Basis
    is_own: bool


def find_waiting_rows(person: Person) -> Iterator[WaitingRow]:
    finder = MentionFinder(person)
    for draft in Draft.objects.select_related("of").iterator(1):
        for sheet in _sheets(draft) or []:
            yield from _rows_in(sheet, draft, person, finder)


def held_on(person: Person) -> dict[str, list[dict[str, Any]]]:
    """What imports hold on them, as JSON: rows in waiting files, and the values that undoing would restore."""
    rows = [row for row in find_waiting_rows(person) if row.is_own and row.basis.is_sure]
    waiting = [
        {"file": upload.file_name, "rows": [row.cells for row in rows if row.upload == upload]}
        for upload in dict.fromkeys(row.upload for row in rows)
    ]
    return {"waiting_files": waiting, "earlier_values": [v for each in person.students for v in _earlier_values(each)]}


def _earlier_values(student: Student) -> Iterator[dict[str, Any]]:
    for journal in Journal.objects.filter(cohort=student.cohort_id):
        for records, entries in journal.entries["changed"].items():
            theirs = (fields for _pk, owner, fields in entries if owner == student.pk)
            yield from ({"of": records, **{name: old for name, (old, _new) in fields.items()}} for fields in theirs)
        codes = dict(Course.objects.filter(cohort=student.cohort_id).values_list("pk", "code"))
        for owner, course, value, evaluation, *_new in journal.entries["grades"]:
            if owner == student.pk and value is not None:
                yield {"of": "grades", "course": codes.get(course), "value": value, "evaluation": evaluation}


def discard_uploads(uploads: list[Import]) -> None:
    """Deletes these waiting files, and any that cannot be read, since those cannot be searched either."""
    unreadable = [draft.of for draft in Draft.objects.select_related("of").iterator(1) if _sheets(draft) is None]
    for upload in {*uploads, *unreadable}:
        if upload.job:
            cancel(upload.job)
        Import.objects.filter(pk=upload.pk, finished_at=None).delete()


@transaction.atomic
def forget_student(student: Student) -> None:
    """Takes them out of what undoes their cohort's import."""
    for journal in Journal.objects.select_for_update().filter(cohort=student.cohort_id):
        entries = journal.entries
        entries["grades"] = [row for row in entries["grades"] if row[0] != student.pk]
        entries["added"]["students"] = [pk for pk in entries["added"]["students"] if pk != student.pk]
        entries["changed"] = {
            name: [r for r in rows if r[1] != student.pk] for name, rows in entries["changed"].items()
        }
        journal.save()


def _sheets(draft: Draft) -> list[Sheet] | None:
    try:
        return [sheet for sheet in read_sheets(bytes(draft.content)) if sheet.rows]
    except UnreadableFile:
        return None


def _rows_in(sheet: Sheet, draft: Draft, person: Person, finder: MentionFinder) -> Iterator[WaitingRow]:
    cohorts = [draft.of.cohort_id] if draft.of.cohort_id else []
    top = sheet.rows[:HEADING_ROWS]
    header = max(top, key=lambda row: (sum(role_of(cell) is not None for cell in row), sum(map(bool, row))))
    columns = IdentityColumns(header, sheet.rows[top.index(header) + 1 :], draft.choices.get("columns", {}))
    identifying = columns.indexes
    lists = {index for index, heading in enumerate(header) if key(heading) in RANKS[Role.MEMBERS]}
    for row in sheet.rows:
        own = person.match_row(columns.clues(row), cohorts, is_import=True)
        if own and own.is_sure:
            yield WaitingRow(draft.of, row, own, is_own=True)
            continue
        listed = [member for index in lists if index < len(row) for member in BETWEEN_MEMBERS.split(row[index])]
        bases = [own, *(person.match_row(Clues.of([each], ids=[each]), cohorts, is_import=True) for each in listed)]
        rest = " | ".join(cell for index, cell in enumerate(row) if index not in identifying and not cell.isdecimal())
        bases += [mention.basis for mention in finder.find(rest, cohorts)]
        if best := min(filter(None, bases), key=list(Basis).index, default=None):
            yield WaitingRow(draft.of, row, best, is_own=False)
