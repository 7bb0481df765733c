"""Writes one moment of the database to a backup, while others go on reading and writing."""

import os
import tempfile
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError
from django.db import DatabaseError, connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Cohort, User
from teambuilder.commands import BadInput
from teambuilder.folders import DATABASE_FILE
from teambuilder.operations.backups.archive import pack
from teambuilder.operations.backups.copying import Table, copy_table, sqlite_file, tables_of


def holds_data() -> bool:
    tables = connection.introspection.table_names()
    return any(model._meta.db_table in tables and model._base_manager.exists() for model in (User, Cohort))


def save_backup(path: Path) -> None:
    """Writes a backup. The file appears whole or not at all, and only its owner can read it."""
    if path.exists():
        raise BadInput(_("%s exists already. Choose another name.") % path)
    if not holds_data():
        where = connection.settings_dict["NAME"]
        raise BadInput(_("There is nothing to back up in %s. Check TEAMBUILDER_DATA and DATABASE_URL.") % where)
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".backup-") as name:
            database, draft = Path(name) / DATABASE_FILE, Path(name) / "backup.zip"
            (_snapshot_postgresql if connection.vendor == "postgresql" else _snapshot_sqlite)(database)
            draft.touch(0o600)
            with draft.open("wb") as file:
                pack(file, database, settings.SECRET_KEY)
                file.flush()
                os.fsync(file.fileno())
            draft.rename(path)
    except OSError as error:
        raise BadInput(_("%(file)s cannot be written: %(cause)s.") % {"file": path, "cause": error.strerror}) from error
    except DatabaseError as error:
        raise CommandError(_("No backup was made: %s") % error) from error


def _snapshot_sqlite(path: Path) -> None:
    with connection.cursor() as cursor:
        cursor.execute("VACUUM INTO %s", [str(path)])


def _snapshot_postgresql(path: Path) -> None:
    """Copies PostgreSQL's tables as they are now to a SQLite file, so a new release can back up before it migrates."""
    loader = MigrationLoader(connection)
    applied = [key for key in loader.applied_migrations if key in loader.graph.nodes]
    state = loader.project_state(applied)
    tables: list[Table] = [*tables_of(state.apps), MigrationRecorder.Migration]
    with sqlite_file(path) as copy, transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        # A snapshot does not survive a migration or a restore, so those wait.
        names = ", ".join(connection.ops.quote_name(table._meta.db_table) for table in tables)
        cursor.execute(f"LOCK TABLE {names} IN ACCESS SHARE MODE")
        with copy.schema_editor() as editor:
            for table in tables:
                if not table._meta.auto_created:
                    editor.create_model(table)
            for table in tables:
                copy_table(table, connection, copy)
