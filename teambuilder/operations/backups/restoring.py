"""Replaces everything with a backup's contents, in one transaction."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from django.apps import apps
from django.conf import settings
from django.core.management import CommandError
from django.core.management.color import no_style
from django.db import DatabaseError, connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry
from teambuilder.commands import BadInput, migrate_if_needed
from teambuilder.folders import DATABASE_FILE, KEY_FILE
from teambuilder.operations.backups.archive import from_a_later_release, unpack
from teambuilder.operations.backups.copying import copy_table, sqlite_file, tables_of
from teambuilder.operations.backups.saving import holds_data
from teambuilder.operations.models import Service


class Restored(NamedTuple):
    made_at: str
    has_other_key: bool


def restore_backup(path: Path, *, replace: bool) -> Restored:
    """Replaces all data with a backup's. Where the secret key is kept in the data folder, the backup's replaces it."""
    _require_room(replace)
    with tempfile.TemporaryDirectory(dir=settings.DATA_DIR, prefix=".restore-") as name:
        folder = Path(name)
        made_at = unpack(path, folder)
        try:
            if _is_outdated(folder, path):
                _migrate(folder)
            migrate_if_needed()
            with transaction.atomic():
                _require_room(replace)
                _load(folder / DATABASE_FILE)
                AuditEntry.log(None, "restore", _("Restored the backup made at %s") % made_at)
        except DatabaseError as error:
            raise CommandError(_("The backup could not be restored, and nothing was changed: %s") % error) from error
        has_other_key = (folder / KEY_FILE).read_text() != settings.SECRET_KEY
        if has_other_key and not os.environ.get("SECRET_KEY"):
            (folder / KEY_FILE).chmod(0o600)
            (folder / KEY_FILE).replace(settings.DATA_DIR / KEY_FILE)
    return Restored(made_at, has_other_key)


def _require_room(replace: bool) -> None:
    if not replace and holds_data():
        message = _("%s already holds data. Back it up, then add --replace to put the backup in its place.")
        raise BadInput(message % connection.settings_dict["NAME"])


def _is_outdated(folder: Path, path: Path) -> bool:
    with sqlite_file(folder / DATABASE_FILE) as backup:
        loader = MigrationLoader(backup)
    squashed = {key for migration in loader.disk_migrations.values() for key in migration.replaces}
    if set(loader.applied_migrations) - set(loader.disk_migrations) - squashed:
        raise from_a_later_release(path)
    if not loader.applied_migrations:
        raise BadInput(_("%s holds no database. Nothing was changed.") % path)
    return not set(loader.graph.nodes) <= set(loader.applied_migrations)


def _migrate(folder: Path) -> None:
    """Migrates an unpacked backup, in a process that has no other database, exactly as an upgrade would."""
    done = subprocess.run(
        [sys.executable, "-m", "teambuilder", "migrate", "--no-input", "--skip-checks"],
        cwd=settings.PACKAGE_DIR.parent,
        env=os.environ | {"TEAMBUILDER_DATA": str(folder), "DATABASE_URL": "", "SECRET_KEY": ""},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise CommandError(_("The backup could not be upgraded, and nothing was changed:\n%s") % done.stderr)


def _load(path: Path) -> None:
    """Copies every table from the backup, except the list of running workers, which is about this installation."""
    tables = [table for table in tables_of(apps) if table is not Service]
    connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), [table._meta.db_table for table in tables]))
    with sqlite_file(path) as backup:
        for table in tables:
            copy_table(table, backup, connection)
    if connection.vendor == "postgresql":
        # Until it has counted the new rows, PostgreSQL plans queries as if for empty tables.
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE {', '.join(connection.ops.quote_name(t._meta.db_table) for t in tables)}")
