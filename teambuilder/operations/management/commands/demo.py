from django.conf import settings
from django.utils.translation import gettext as _

from teambuilder.commands import BadInput
from teambuilder.operations.demo.loading import load_demo
from teambuilder.operations.management.commands import serve


class Command(serve.Command):
    help = "Like serve, on generated data in a folder of its own: demo, inside the data folder."

    def how_to_sign_in(self) -> list[str]:
        if settings.DATA_DIR.name != "demo":
            raise BadInput(_("Start the demo as “teambuilder demo”, which keeps it apart from real data."))
        lines = [f"  {name:<8} {password}" for name, password in load_demo().items()]
        return [_("Sign in with one of these user names and passwords, which are new at each start:"), *lines]
