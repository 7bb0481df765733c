from typing import Any

from teambuilder.commands import DatabaseCommand
from teambuilder.operations.running import run_scheduler


class Command(DatabaseCommand):
    help = "Migrate, then recover lost jobs, release mail, keep deadlines and refresh profiles. One is enough."

    def handle(self, *args: Any, **options: Any) -> None:
        run_scheduler()
