"""What commands share: errors, the start-up lock, and migrating."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _

BAD_INPUT = 2
POSTGRESQL_LOCK = 0x7465616D


class BadInput(CommandError):
    """Ends a command with a message and exit code 2."""

    def __init__(self, message: str) -> None:
        super().__init__(message, returncode=BAD_INPUT)


def count(text: str) -> int:
    """An option's type: a whole number from 1 to 1,000."""
    if not 1 <= int(text) <= 1_000:
        raise ValueError(text)
    return int(text)


def require_database() -> None:
    try:
        connection.ensure_connection()
    except DatabaseError as error:
        raise CommandError(_("The database cannot be opened: %s") % error) from error


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """A lock that commands which start together take in turn, on whichever machines they run."""
    # Imported here, since Windows has none and `solve` needs none.
    import fcntl

    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    with (settings.DATA_DIR / "start.lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        require_database()
        if connection.vendor != "postgresql":
            yield
            return
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [POSTGRESQL_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [POSTGRESQL_LOCK])


def migrate_if_needed() -> None:
    with one_at_a_time():
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            if sys.stderr.isatty():
                print(_("Bringing the database up to date. This happens once, and may take a minute."), file=sys.stderr)
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


class DatabaseCommand(BaseCommand):
    """A command that first migrates the database if need be, so it works on a new data folder too."""

    requires_system_checks = []

    def execute(self, *args: Any, **options: Any) -> str | None:
        migrate_if_needed()
        return super().execute(*args, **options)
