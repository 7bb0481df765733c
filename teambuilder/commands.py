"""The base of commands that use the database."""

from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

BAD_INPUT = 2


class BadInput(CommandError):
    def __init__(self, message: str) -> None:
        super().__init__(message, returncode=BAD_INPUT)


def migrate_if_needed() -> None:
    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", verbosity=0, interactive=False)


class DatabaseCommand(BaseCommand):
    """Works on a new data folder too, with no separate `migrate`."""

    requires_system_checks = []

    def execute(self, *args: Any, **options: Any) -> str | None:
        migrate_if_needed()
        return super().execute(*args, **options)
