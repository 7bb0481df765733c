"""The two ways to run Teambuilder, with the demo's data: `serve` on SQLite, and docker-compose.yml's own commands."""

import os
import re
import secrets
import shutil
import signal
import subprocess
import sys
import uuid
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psycopg
import yaml

from benchmarks.scratch_database import scratch_database
from benchmarks.visitor import Visitor
from tests.installation import LOAD_DEMO, ROOT, Installation, free_port, is_listening, unavailable, wait_for

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
EXAMPLE = dict(re.findall(r"^(\w+)=(.*)$", (ROOT / ".env.example").read_text(), re.MULTILINE))
HOST = "teams.example.org"
FROM_THE_PROXY = {"Host": HOST, "Origin": f"https://{HOST}", "X-Forwarded-Proto": "https", "X-Forwarded-For": "::1"}
IMPATIENT = {"TEAMBUILDER_JOB_SILENCE_SECONDS": "8", "TEAMBUILDER_SEARCH_THREADS": "1"}


@contextmanager
def postgresql():
    with ExitStack() as stack:
        try:
            url = stack.enter_context(scratch_database())
        except psycopg.Error as error:
            unavailable(f"The PostgreSQL server in TEST_DATABASE_URL cannot be used: {error}")
        yield url


def parent_of(process):
    if (status := Path(f"/proc/{process}/status")).exists():
        return int(re.search(r"PPid:\s*(\d+)", status.read_text())[1])
    return int(subprocess.check_output(["ps", "-o", "ppid=", "-p", str(process)]))


class Deployment(Installation):
    proxy_headers = None

    def visitor(self, name=None):
        visitor = Visitor(self.port, self.proxy_headers)
        return visitor.sign_in(name, self.passwords[name]) if name else visitor

    def build_path(self, name):
        build_id = self.value(f"SELECT id FROM teams_build WHERE name LIKE '%{name}%'")
        return f"/builds/{uuid.UUID(str(build_id))}/"

    def running_job(self, kind, attempt):
        """The process that runs it."""
        query = f"SELECT worker FROM jobs_job WHERE kind = '{kind}' AND status = 'running' AND attempts = {attempt}"
        return int(wait_for(lambda: self.value(query)).rpartition(":")[2])

    def wait_until_idle(self):
        """The first run on a machine also compiles the search."""
        busy = "SELECT 1 FROM jobs_job WHERE finished_at IS NULL UNION SELECT 1 FROM teams_run WHERE status = 'active'"
        wait_for(lambda: not self.rows(busy), 300)


class Served(Deployment):
    def __init__(self, folder):
        super().__init__(folder, **IMPATIENT)
        self.port = free_port()

    def boot(self):
        self.start(port=self.port)

    def kill(self):
        self.server.kill()
        self.server.wait()


class Composed(Deployment):
    """Each service has a folder of its own, as on separate machines. Only addresses differ from the file's."""

    proxy_headers = FROM_THE_PROXY

    def __init__(self, folder, database_url):
        if not shutil.which("redis-server"):
            unavailable("This needs redis-server on PATH.")
        self.port, self.redis_port, self.services = free_port(), free_port(), {}
        stated = {
            "SECRET_KEY": secrets.token_hex(32),
            "DATABASE_URL": database_url,
            "CELERY_BROKER_URL": f"redis://127.0.0.1:{self.redis_port}/0",
        }
        assert stated.keys() == SERVICES["web"]["environment"].keys()
        super().__init__(folder, **EXAMPLE | stated | IMPATIENT | {"TEAMBUILDER_URL": f"https://{HOST}"})

    def environment_of(self, service):
        return self.environment | {"TEAMBUILDER_DATA": str(self.folder / service)}

    def up(self, service):
        program, *arguments = SERVICES[service]["command"]
        if service == "web":
            arguments = [{"0.0.0.0": "127.0.0.1", "8000": str(self.port)}.get(word, word) for word in arguments]
        if service == "redis":
            arguments += ["--bind", "127.0.0.1", "--port", str(self.redis_port), "--loglevel", "warning"]
        command = [*(self.program if program == "teambuilder" else [program]), *arguments]
        with (self.folder / "server.log").open("a") as log:
            options = {"env": self.environment_of(service), "cwd": self.folder, "stdout": log, "stderr": log}
            self.services[service] = subprocess.Popen(command, **options)

    def passes_health_check(self, service):
        _cmd, program, *arguments = SERVICES[service]["healthcheck"]["test"]
        arguments = [word.replace("$$", "$").replace(":8000", f":{self.port}") for word in arguments]
        command = [sys.executable if program == "python" else program, *arguments]
        environment = self.environment_of(service) | {"no_proxy": "*"}
        return subprocess.run(command, env=environment, capture_output=True).returncode == 0

    def boot(self):
        if "redis" not in self.services:
            self.up("redis")
            wait_for(lambda: is_listening(self.redis_port))
        for service in ("web", "worker", "scheduler"):
            self.up(service)
        wait_for(lambda: is_listening(self.port) and '"ok"' in self.visitor().get("/health/").text)

    def kill(self, services=("web", "worker", "scheduler")):
        for service in services:
            self.services[service].kill()
            self.services.pop(service).wait()

    def stop(self):
        self.kill(list(self.services))


@contextmanager
def deployed(kind, folder):
    with ExitStack() as stack:
        site = Served(folder) if kind == "serve" else Composed(folder, stack.enter_context(postgresql()))
        stack.callback(site.stop)
        site.boot()
        site.passwords = site.python(LOAD_DEMO)
        yield site


@contextmanager
def frozen(process):
    os.kill(process, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(process, signal.SIGCONT)
