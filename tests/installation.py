"""A real installation in a folder of its own: commands, web server and worker as separate processes."""

import fcntl
import json
import os
import re
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import tempfile
import textwrap
import time
import zlib
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

ROOT = Path(__file__).resolve().parents[1]
QUICK_PASSWORDS = ROOT / "tests" / "quick_passwords"
DATABASE = "teambuilder.sqlite3"
LOAD_DEMO = "import json; from teambuilder.operations.demo.loading import load_demo; print(json.dumps(load_demo()))"


def unavailable(reason):
    """Skips on a user's machine; in CI nothing may be missing."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def empty_database():
    """A migrated SQLite file, made once for each state of the migrations, since making one takes ten seconds."""
    migrations = sorted(ROOT.glob("teambuilder/*/migrations/0*.py"))
    state = zlib.crc32(b"".join(path.read_bytes() for path in [*migrations, ROOT / "requirements.txt"]))
    folder = ROOT / ".pytest_cache" / f"database-{state:08x}"
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / DATABASE).exists():
            with tempfile.TemporaryDirectory(dir=folder) as scratch:
                done = Installation(scratch).command("migrate")
                assert done.returncode == 0, done.stderr
                with closing(sqlite3.connect(Path(scratch) / "data" / DATABASE)) as made:
                    made.execute("VACUUM INTO ?", [str(Path(scratch) / DATABASE)])
                (Path(scratch) / DATABASE).rename(folder / DATABASE)
    return folder / DATABASE


class Installation:
    # Tests of the very first start switch this off.
    starts_migrated = True

    def __init__(self, folder, **environment):
        self.folder = Path(folder)
        self.program = [sys.executable, str(ROOT / "manage.py")]
        self.environment = os.environ | {"TEAMBUILDER_DATA": str(self.folder / "data"), "DATABASE_URL": ""}
        self.environment |= {"DJANGO_ALLOW_ASYNC_UNSAFE": "", "PYTHONPATH": str(QUICK_PASSWORDS)} | environment
        self.server = None

    def command(self, *arguments):
        arguments = [*self.program, *map(str, arguments)]
        return subprocess.run(
            arguments, env=self.environment, capture_output=True, text=True, timeout=300, cwd=self.folder
        )

    def python(self, code):
        """Runs code beside the server, with every model imported, and returns the JSON that it prints last."""
        done = self.command("shell", "--verbosity=0", "--command", textwrap.dedent(code))
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout.splitlines()[-1]) if done.stdout.strip() else None

    def rows(self, query):
        """Straight from the database, which is quick enough to poll."""
        if url := self.environment["DATABASE_URL"]:
            connection = psycopg.connect(url)
        else:
            connection = sqlite3.connect(Path(self.environment["TEAMBUILDER_DATA"]) / DATABASE, timeout=60)
        with closing(connection):
            return connection.execute(query).fetchall()

    def value(self, query):
        return next((row[0] for row in self.rows(query)), None)

    def skip_migrating(self, subfolder=""):
        """Puts a migrated, empty database in place, where the installation uses SQLite and has none yet."""
        data = Path(self.environment["TEAMBUILDER_DATA"]) / subfolder
        if not self.environment["DATABASE_URL"] and not (data / DATABASE).exists():
            data.mkdir(mode=0o700, parents=True, exist_ok=True)
            shutil.copy(empty_database(), data / DATABASE)
        return self

    def start(self, command="serve", port=0):
        if self.starts_migrated:
            self.skip_migrating("demo" if command == "demo" else "")
        with (self.folder / "server.log").open("w") as log:
            arguments = [*self.program, command, "--port", str(port)]
            self.server = subprocess.Popen(arguments, env=self.environment, stdout=log, stderr=log, cwd=self.folder)
        wait_for(lambda: "Ctrl-C" in self.log or self.server.poll() is not None)
        assert self.server.poll() is None, self.log
        self.url = re.search(r"running at (\S+)/", self.log)[1]
        self.port = int(self.url.rpartition(":")[2])
        return self

    def stop(self):
        if self.server and self.server.poll() is None:
            self.server.send_signal(signal.SIGINT)
            self.server.wait(30)

    @property
    def log(self):
        return (self.folder / "server.log").read_text()
