"""Child processes that are restarted when they die, and never outlive their parent."""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from types import TracebackType
from typing import Self

from django.conf import settings

from teambuilder.operations.warming import cache_folder

logger = logging.getLogger(__name__)
# Leads a child's process group, and kills the group when its input closes: even `kill -9` of the parent does that.
GUARD = ["/bin/sh", "-c", "read _; kill -s KILL 0"]


@dataclass
class Child:
    """A child process, with a process group of its own.

    `arguments` follow `python -m`. `grace` is how many seconds it may take to finish its work when told to stop.
    """

    name: str
    arguments: list[str]
    grace: float = 0
    runs_once: bool = False
    descriptors: list[int] = field(default_factory=list)

    def start(self) -> None:
        self.guard = subprocess.Popen(GUARD, stdin=subprocess.PIPE, process_group=0)
        folders = {"TEAMBUILDER_DATA": str(settings.DATA_DIR)}
        self.process = subprocess.Popen(
            [sys.executable, "-m", *self.arguments],
            cwd=settings.PACKAGE_DIR.parent,
            env=os.environ | folders | cache_folder().environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            pass_fds=self.descriptors,
            process_group=self.guard.pid,
        )

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.guard.pid, signal.SIGKILL)
        self.guard.communicate()
        self.process.wait()


class Supervisor:
    """Starts its children on entry and stops them on exit. `stop` is set by Ctrl-C and its kin."""

    def __init__(self, children: Iterable[Child] = ()) -> None:
        self.children = list(children)
        self.stop = threading.Event()
        self._signals = 0

    def __enter__(self) -> Self:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            # Under nohup, a hang-up must stay ignored.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._on_signal)
        for child in self.children:
            child.start()
        return self

    def _on_signal(self, *_details: object) -> None:
        self._signals += 1

    @property
    def is_told_to_stop(self) -> bool:
        return self._signals > 0

    def keep_running(self) -> None:
        """Restarts any child that ends, until a signal says to stop."""
        while not self.is_told_to_stop:
            time.sleep(0.1)
            for child in self.children:
                if not child.runs_once and child.process.poll() is not None:
                    logger.error("The %s ended with code %d, and is started again", child.name, child.process.poll())
                    child.kill()
                    time.sleep(1)
                    child.start()

    def __exit__(self, _kind: object, _error: object, _trace: TracebackType | None) -> None:
        """Stops the children. A second Ctrl-C cuts their grace short, and the next worker takes up any job left."""
        self.stop.set()
        began = time.monotonic()
        for child in self.children:
            if child.grace:
                child.process.terminate()
        for child in sorted(self.children, key=lambda child: child.grace):
            while child.process.poll() is None and time.monotonic() < began + child.grace and self._signals < 2:
                time.sleep(0.05)
            child.kill()
