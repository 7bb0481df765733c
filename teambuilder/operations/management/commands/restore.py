import os
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser
from django.utils.translation import gettext as _

from teambuilder.commands import require_database
from teambuilder.operations.backups.restoring import restore_backup


class Command(BaseCommand):
    help = "Load a backup, from either database and from this or an earlier release: all of it, or nothing."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--replace", action="store_true", help="delete the data that is here now")

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        require_database()
        restored = restore_backup(file, replace=replace)
        self.stdout.write(_("Restored the backup made at %s.") % restored.made_at)
        if restored.has_other_key and os.environ.get("SECRET_KEY"):
            message = _(
                "SECRET_KEY is not the backup’s, so everyone must sign in again, and password links that were sent "
                "no longer work. To keep both, set it to the text of “secret-key” inside the backup, which is a zip."
            )
            self.stdout.write(message)
        elif restored.has_other_key:
            self.stdout.write(_("The backup’s secret key is now in use. If the server is running, restart it."))
