"""Erasing one roster row from every table and stored file."""

from django.db import connection, transaction
from django.utils.translation import gettext as _

from teambuilder.accounts import erasure as accounts
from teambuilder.accounts.models import AuditEntry, Student, User
from teambuilder.evaluations import erasure as evaluations
from teambuilder.importing import erasure as importing
from teambuilder.mail import erasure as mail
from teambuilder.teams import erasure as teams


@transaction.atomic
def erase_student(admin: User | None, student: Student) -> None:
    for app in (teams, evaluations, accounts, importing):
        app.forget_student(student)
    mail.forget_person(student.email, student.name)
    AuditEntry.log(admin, "erasure", _("Erased a student of %s") % student.cohort)
    student.delete()
    transaction.on_commit(_empty_write_ahead_log)


def _empty_write_ahead_log() -> None:
    """SQLite's log would otherwise keep the old pages until it is next overwritten."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
