"""Runs the web server, the workers and the scheduler on one machine, until Ctrl-C."""

import os
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.utils.translation import gettext as _

from teambuilder.commands import BadInput
from teambuilder.operations.chores import run_chores_until

HOST = "127.0.0.1"
STOP_SECONDS = 3
CELERY_WORKER = ["celery", "--quiet", "--app=teambuilder.celery", "worker", "--without-heartbeat", "--without-gossip"]


def serve(port: int, announce: Callable[[], None]) -> None:
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_signal: stop.set())
    with _listen(port) as listener:
        settings.SITE_URL = os.environ.setdefault("TEAMBUILDER_URL", f"http://{HOST}:{listener.getsockname()[1]}")
        commands = [
            ["gunicorn", f"--bind=fd://{listener.fileno()}", "--threads=8", "--log-level=warning", "teambuilder.wsgi"],
            [*CELERY_WORKER, "--without-mingle", "--queues=jobs", "--concurrency=3"],
        ]
        if settings.MAIL_ENABLED:
            commands.append([*CELERY_WORKER, "--without-mingle", "--queues=mail", "--pool=solo", "--hostname=mail@%h"])
        children = [_start(command, listener) for command in commands]
        try:
            announce()
            threading.Thread(target=run_chores_until, args=[stop], daemon=True).start()
            while not stop.wait(1):
                for index, child in enumerate(children):
                    if child.poll() is not None:
                        _signal_group(child, signal.SIGKILL)
                        children[index] = _start(commands[index], listener)
        finally:
            _stop(children)


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port), backlog=512)
    except (OSError, OverflowError) as error:
        message = _("Port %(port)d cannot be used (%(cause)s). Choose another with --port.")
        raise BadInput(message % {"port": port, "cause": error}) from error


def _start(command: list[str], listener: socket.socket) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-m", *command],
        cwd=settings.PACKAGE_DIR.parent,
        env=os.environ
        | {"TEAMBUILDER_DATA": str(settings.DATA_DIR), "PYTHONWARNINGS": "ignore:You're running the worker"},
        stdin=subprocess.DEVNULL,
        pass_fds=[listener.fileno()] if command[0] == "gunicorn" else [],
        process_group=0,
    )


def _stop(children: list[subprocess.Popen[bytes]]) -> None:
    """A job cut short here is taken up again after the next start."""
    for child in children:
        child.terminate()
    for child in children:
        with suppress(subprocess.TimeoutExpired):
            child.wait(STOP_SECONDS)
        _signal_group(child, signal.SIGKILL)


def _signal_group(child: subprocess.Popen[bytes], number: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(child.pid, number)
