from typing import Any

from django.conf import settings
from django.core.management import CommandParser
from django.utils.translation import gettext as _

from teambuilder.accounts.first_admin import needs_admin, setup_link
from teambuilder.commands import DatabaseCommand
from teambuilder.operations.running import serve


class Command(DatabaseCommand):
    help = "Migrate, then run the web server and a worker on this machine until Ctrl-C."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000, metavar="N", help="default 8000; 0 takes any free port")

    def handle(self, *args: Any, **options: Any) -> None:
        serve(options["port"], self.welcome, self.announce)

    def welcome(self) -> str:
        lines = [_("Teambuilder is running at %s/") % settings.SITE_URL, *self.how_to_sign_in()]
        lines.append(_("Data is kept in %s. Ctrl-C stops everything.") % settings.DATA_DIR)
        return "\n".join(lines)

    def announce(self, welcome: str) -> None:
        self.stdout.write(welcome)
        self.stdout.flush()

    def how_to_sign_in(self) -> list[str]:
        return [_("Create the first admin at %s") % setup_link()] if needs_admin() else []
