"""Erasing a student from every table and stored file, and the review that comes first."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.utils.translation import gettext as _

from teambuilder.accounts import erasure as accounts
from teambuilder.accounts.matching import Person
from teambuilder.accounts.models import AuditEntry, Student, User
from teambuilder.attributes import erasure as attributes
from teambuilder.evaluations import erasure as evaluations
from teambuilder.importing import erasure as importing
from teambuilder.lti import members as lti
from teambuilder.mail import erasure as mail
from teambuilder.mail.models import OutgoingMail
from teambuilder.privacy.texts import Finding, TextSweep, key_of
from teambuilder.starters import erasure as starters
from teambuilder.surveys import erasure as surveys
from teambuilder.surveys.imports import erasure as survey_files
from teambuilder.teams import erasure as teams
from teambuilder.teams.row_links import TableRow, find_rows

CELLS_SHOWN = 8


@dataclass(frozen=True)
class Review:
    """What erasing would find beyond their own records. `sure` counts by title; `doubtful` stays unless ticked."""

    sure: list[tuple[str, int]]
    doubtful: list[Finding]


def review_erasure(person: Person) -> Review:
    """Lists what erasing this person would find in others' text and uploads. It changes nothing."""
    rows = list(find_rows(person))
    waiting = list(importing.find_waiting_rows(person))
    going = {row.upload for row in waiting if row.basis.is_sure}
    findings = [
        *map(_table_finding, rows),
        *(_waiting_finding(row) for row in waiting if row.basis.is_sure or row.upload not in going),
        *TextSweep(person).run({(r.table.pk, r.position) for r in rows if r.basis.is_sure}, _their_mail(person)),
    ]
    sure = Counter(finding.title for finding in findings if finding.basis.is_sure)
    return Review(list(sure.items()), [finding for finding in findings if not finding.basis.is_sure])


@transaction.atomic
def erase_student(
    admin: User | None, student: Student, *, also: Sequence[Student] = (), ticked: Collection[str] = ()
) -> None:
    """Erases a student everywhere, in one transaction.

    `also` are the same person's rows on other rosters, and `ticked` the keys of doubtful findings that go too.
    """
    wanted = {each.pk for each in (student, *also)}
    students = list(Student.objects.select_for_update(no_key=True).filter(pk__in=wanted))
    if len(students) < len(wanted):
        raise ValidationError(_("This student has just been erased or deleted."))
    person, ticked = Person(*students), set(ticked)
    # First, so that the sweep covers it: a cohort may be named after its one student.
    for each in students:
        AuditEntry.log(admin, "erasure", _("Erased a student of %s") % each.cohort)
    teams.forget_rows([row for row in find_rows(person) if row.basis.is_sure or _table_finding(row).key in ticked])
    # A waiting file goes whole, since confirming it would bring them back.
    waiting = importing.find_waiting_rows(person)
    importing.discard_uploads(
        [row.upload for row in waiting if row.basis.is_sure or _waiting_finding(row).key in ticked]
    )
    survey_files.discard_uploads(person)
    for pk in _their_mail(person):
        OutgoingMail.objects.filter(pk=pk).delete()
    TextSweep(person, ticked).run((), ())
    for each in students:
        for app in (attributes, starters, teams, evaluations, surveys, lti, accounts, importing):
            app.forget_student(each)
        each.delete()
    transaction.on_commit(_empty_write_ahead_log)


def _their_mail(person: Person) -> set[int]:
    """The ids of mail waiting for them, except at an address that someone else shares."""
    shared = {other.email for other, is_same in person.lookalikes.items() if not is_same}
    return set(mail.mail_to(person.emails - shared))


def _table_finding(row: TableRow) -> Finding:
    within = _("%(file)s, row %(row)d") % {"file": row.table.file_name, "row": row.table.row_numbers[row.position]}
    if row.table.uploaded_by:
        within = _("%(row)s, uploaded by %(name)s") % {"row": within, "name": row.table.uploaded_by}
    cells = _first_cells([f"{heading}: {cell}" for heading, cell in row.cells.items() if cell])
    return Finding(
        key_of(row.table.pk, row.position), _("A row of an uploaded table"), within, cells, "", "", row.basis
    )


def _waiting_finding(row: importing.WaitingRow) -> Finding:
    title = _("A row of a waiting import, which is discarded whole")
    return Finding(key_of(row.upload.pk, row.cells), title, str(row.upload), _first_cells(row.cells), "", "", row.basis)


def _first_cells(cells: list[str]) -> str:
    return " · ".join([cell[:100] for cell in cells[:CELLS_SHOWN]] + ["…"] * (len(cells) > CELLS_SHOWN))


def _empty_write_ahead_log() -> None:
    """Empties SQLite's log, which would otherwise keep the erased pages until it is next overwritten."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
