"""Installations for browser tests. Starting one costs as much as a short test, so most tests take turns on one."""

import json
import sqlite3
import subprocess
import textwrap
from contextlib import closing

from tests.installation import DATABASE, LOAD_DEMO, Installation, empty_database

# Runs each line of its input as code, and answers with a line: what the code printed, and its error if it had one.
SHELL_LOOP = """
import contextlib, io, json, sys, traceback
for line in sys.stdin:
    printed, error = io.StringIO(), ""
    try:
        with contextlib.redirect_stdout(printed):
            exec(json.loads(line), dict(globals()))
    except Exception:
        error = traceback.format_exc()
    print(json.dumps([printed.getvalue(), error]), flush=True)
"""


class SharedServer(Installation):
    """A running server and a shell beside it, whose database is put back for each test."""

    shell = None
    demo_passwords = None

    def start(self):
        if self.server is None:
            super().start()
        return self

    def python(self, code):
        if self.shell is None:
            command = [*self.program, "shell", "--verbosity=0", "--command", SHELL_LOOP]
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            self.shell = subprocess.Popen(command, env=self.environment, cwd=self.folder, **pipes)
        print(json.dumps(textwrap.dedent(code)), file=self.shell.stdin, flush=True)
        printed, error = json.loads(self.shell.stdout.readline())
        assert not error, error
        return json.loads(printed.splitlines()[-1]) if printed.strip() else None

    def load_demo(self):
        saved = self.folder / "demo.sqlite3"
        if self.demo_passwords:
            self.replace_database(saved)
        else:
            self.demo_passwords = self.python(LOAD_DEMO)
            self.rows(f"VACUUM INTO '{saved}'")
        return self.demo_passwords

    def replace_database(self, file):
        """Which workers are running stays, as in a restore."""
        live = self.folder / "data" / DATABASE
        with closing(sqlite3.connect(file)) as source, closing(sqlite3.connect(":memory:")) as draft:
            source.backup(draft)
            with draft:
                draft.execute("DELETE FROM operations_service")
                for row in self.rows("SELECT * FROM operations_service"):
                    draft.execute(f"INSERT INTO operations_service VALUES ({', '.join('?' * len(row))})", row)
            with closing(sqlite3.connect(live, timeout=60)) as target:
                draft.backup(target)

    def clear(self):
        """A job that is still under way could write into the next test's database, so then the server stops."""
        if self.rows("SELECT 1 FROM jobs_job WHERE finished_at IS NULL"):
            self.stop()
        self.replace_database(empty_database())

    def stop(self):
        super().stop()
        if self.shell:
            self.shell.communicate()
        self.server = self.shell = None


class Site(Installation):
    """One test's installation: the shared server, unless the test changes a setting or wants the very first start."""

    def __init__(self, folder, shared):
        super().__init__(folder)
        self.shared, self.is_shared, self.earlier_log = shared, False, ""
        self.usual_environment = dict(self.environment)

    def start(self, command="serve", port=0):
        if command != "serve" or port or not self.starts_migrated or self.environment != self.usual_environment:
            return super().start(command, port)
        shared, self.is_shared = self.shared.start(), True
        self.folder, self.environment, self.url, self.port = shared.folder, shared.environment, shared.url, shared.port
        self.earlier_log = shared.log
        return self

    def python(self, code):
        return self.shared.python(code) if self.is_shared else super().python(code)

    def stop(self):
        if self.is_shared:
            self.shared.clear()
        super().stop()

    @property
    def log(self):
        return super().log.removeprefix(self.earlier_log)
