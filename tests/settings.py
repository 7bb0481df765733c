"""The product's settings, kept away from anyone's real data folder, database and broker."""

import atexit
import os
import shutil
import tempfile

data_folder = tempfile.mkdtemp(prefix="teambuilder-tests-")
atexit.register(shutil.rmtree, data_folder, ignore_errors=True)
for name in [name for name in os.environ if name.startswith(("TEAMBUILDER_", "CELERY_", "EMAIL_"))]:
    del os.environ[name]
# Tests start many Python processes, each of which would compile the same modules again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ["TEAMBUILDER_DATA"] = data_folder
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
# Playwright's event loop shares the thread on which later tests use the database.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"

from teambuilder.settings import *  # noqa: E402, F403
from teambuilder.settings import DATABASES  # noqa: E402

on_sqlite = DATABASES["default"]["ENGINE"].endswith("sqlite3")
# A file, not memory, so that threads meet SQLite's real locking.
DATABASES["default"]["TEST"] = {"NAME": f"{data_folder}/test.sqlite3" if on_sqlite else f"teambuilder_{os.getpid()}"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
