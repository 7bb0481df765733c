from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser
from django.utils.translation import gettext as _

from teambuilder.commands import require_database
from teambuilder.operations.backups.saving import save_backup


class Command(BaseCommand):
    help = "Write everything to one new file. The server can keep running, and nothing is migrated."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="such as teambuilder-monday.zip")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        require_database()
        save_backup(file)
        self.stdout.write(_("Wrote %s. It holds every record and the secret key, so keep it private.") % file)
