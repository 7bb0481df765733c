"""The `teambuilder` command."""

import gc
import os
import secrets
import sys
from importlib.metadata import version

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from teambuilder.folders import IS_INSTALLED, data_dir

USAGE = """usage: teambuilder COMMAND [options]

  demo            Try Teambuilder on generated data
  serve           Run it on your own data, on this machine
  import_grades   Import a grade file
  import_records  Import a roster, past competitions or any other kind of file
  profiles        Print a cohort's attributes as CSV
  solve           Solve a problem file
  backup          Write everything to one file
  restore         Load a backup
  changepassword  Let a member of staff back in, such as the only admin

On several machines, in place of serve:
  web, worker, scheduler, setup_link

`teambuilder COMMAND --help` explains one. `teambuilder help` lists Django's too."""
ON_WINDOWS = (
    "On Windows, only `teambuilder solve` and the optimizer library work. For the rest, install Teambuilder in WSL, "
    "the Windows Subsystem for Linux: https://learn.microsoft.com/windows/wsl/install"
)

# Whatever the environment says, the demo must not reach a real database, broker, mail server or sign-in service.
IGNORED_BY_DEMO = [
    "DATABASE_URL",
    "CELERY_BROKER_URL",
    "EMAIL_URL",
    "SECRET_KEY",
    "TEAMBUILDER_URL",
    "TEAMBUILDER_PROXIES",
    "TEAMBUILDER_SSO",
]


def main() -> None:
    if sys.argv[1:] in ([], ["--help"], ["-h"]):
        print(USAGE)
        return
    if sys.argv[1:] == ["--version"]:
        # Django would answer with its own.
        print(version("teambuilder") if IS_INSTALLED else "A checkout; see pyproject.toml")
        return
    if sys.platform == "win32" and sys.argv[1] != "solve":
        print(ON_WINDOWS, file=sys.stderr)
        sys.exit(2)
    os.environ["DJANGO_SETTINGS_MODULE"] = "teambuilder.settings"
    if sys.argv[1:2] == ["solve"]:
        # Solving a file signs nothing, so it should not create a data folder just to keep a key.
        os.environ.setdefault("SECRET_KEY", secrets.token_urlsafe(50))
    if sys.argv[1:2] == ["demo"]:
        os.environ |= dict.fromkeys(IGNORED_BY_DEMO, "")
        os.environ["TEAMBUILDER_DATA"] = str(data_dir() / "demo")
    try:
        if sys.argv[1:2] != ["solve"]:
            settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    except (ImproperlyConfigured, OSError) as error:
        hint = " Name a folder that can be written to in TEAMBUILDER_DATA." if isinstance(error, OSError) else ""
        print(f"Teambuilder cannot start: {str(error).rstrip('.')}.{hint}", file=sys.stderr)
        sys.exit(2)
    try:
        execute_from_command_line(sys.argv)
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    finally:
        # Python would otherwise search every loaded module for cycles before it exits.
        gc.freeze()
