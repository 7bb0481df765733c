"""The `teambuilder` command."""

import os
import secrets
import sys

from django.core.management import execute_from_command_line


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "teambuilder.settings"
    if sys.argv[1:2] == ["solve"]:
        # Solving a file signs nothing, so it should not create a data folder just to keep a key.
        os.environ.setdefault("SECRET_KEY", secrets.token_urlsafe(50))
    execute_from_command_line(sys.argv)
