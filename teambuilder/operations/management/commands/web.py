import os
from typing import Any

from django.core.management import CommandParser
from django.db import connection
from django.utils.translation import gettext as _

from teambuilder.accounts.first_admin import needs_admin
from teambuilder.commands import BadInput, DatabaseCommand, count
from teambuilder.operations.running import LOOPBACK, WEB_PROCESSES, run_web


class Command(DatabaseCommand):
    help = "Migrate, then run the web server alone. It needs a worker and a scheduler too."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default=LOOPBACK, help="the address to listen on; default %(default)s")
        parser.add_argument("--port", type=int, default=8000, metavar="N", help="default %(default)s")
        parser.add_argument("--processes", type=count, default=WEB_PROCESSES, metavar="N", help="default %(default)s")

    def handle(self, *args: Any, **options: Any) -> None:
        if connection.vendor == "postgresql" and not os.environ.get("SECRET_KEY"):
            raise BadInput(_("Set SECRET_KEY, the same on every machine, or each would sign out the others’ users."))
        if needs_admin():
            self.stdout.write(_("There is no admin yet. “teambuilder setup_link” prints the link that creates one."))
            self.stdout.flush()
        run_web(options["host"], options["port"], options["processes"])
