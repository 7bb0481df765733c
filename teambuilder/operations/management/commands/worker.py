from typing import Any

from django.core.management import CommandParser

from teambuilder.commands import DatabaseCommand, count
from teambuilder.operations.running import run_worker, usual_slots


class Command(DatabaseCommand):
    help = "Migrate, then run searches, large imports and mail. Start one on each machine that should share the work."

    def add_arguments(self, parser: CommandParser) -> None:
        explanation = "how many jobs run at once; default %(default)s"
        parser.add_argument("--processes", type=count, default=usual_slots(), metavar="N", help=explanation)

    def handle(self, *args: Any, **options: Any) -> None:
        run_worker(options["processes"])
