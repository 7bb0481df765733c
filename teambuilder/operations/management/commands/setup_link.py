from typing import Any

from django.utils.translation import gettext as _

from teambuilder.accounts.first_admin import needs_admin, setup_link
from teambuilder.commands import BadInput, DatabaseCommand


class Command(DatabaseCommand):
    help = "Print the link that creates the first admin."

    def handle(self, *args: Any, **options: Any) -> None:
        if not needs_admin():
            raise BadInput(_("There is an admin already. “teambuilder changepassword USER” sets a new password."))
        self.stdout.write(setup_link())
