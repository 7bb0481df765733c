"""A signed-in person whose requests go through Django's test client, and are timed."""

import time
from collections.abc import Callable, Mapping
from statistics import median
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from benchmarks.visitor import form_values
from teambuilder.accounts.models import User


class Timing(NamedTuple):
    """The median of `repeats` measurements of one request."""

    request: str
    seconds: float
    cpu_seconds: float
    repeats: int


class TimedClient:
    """Each method takes the request's name in the table. `answer` is the response to the latest request."""

    def __init__(self, user: User, repeats: int) -> None:
        self.user, self.repeats = user, repeats
        self.client = Client(headers={"Host": "localhost"})
        self.client.force_login(user)
        # The first request of a process loads the templates.
        self.answer = self.client.get("/")

    @property
    def redirected_to(self) -> str:
        return self.answer["Location"]

    def get(self, name: str, path: str) -> Timing:
        return self._timed(name, lambda: self.client.get(path), 200, self.repeats)

    def post(
        self, name: str, path: str, fields: Mapping[str, Any] | None = None, *, status: int = 302, repeat: bool = False
    ) -> Timing:
        """With `repeat`, it is a request that does the same work every time."""
        body, encoding = urlencode(fields or {}, doseq=True), "application/x-www-form-urlencoded"
        return self._timed(name, lambda: self.client.post(path, body, encoding), status, self.repeats if repeat else 1)

    def submit(self, name: str, path: str, **changes: Any) -> Timing:
        """Sends the form of the page that was fetched last, as that page filled it in."""
        return self.post(name, path, form_values(self.answer.text) | changes)

    def upload(self, name: str, path: str, file_name: str, content: bytes, fields: Mapping[str, Any]) -> Timing:
        data = {**fields, "file": SimpleUploadedFile(file_name, content)}
        return self._timed(name, lambda: self.client.post(path, data), 302, 1)

    def _timed(self, name: str, send: Callable[[], Any], status: int, repeats: int) -> Timing:
        seconds, cpu_seconds = [], []
        for _repeat in range(repeats):
            clock, processor = time.perf_counter(), time.process_time()
            self.answer = send()
            seconds.append(time.perf_counter() - clock)
            cpu_seconds.append(time.process_time() - processor)
            require(self.answer.status_code == status, f"“{name}” answered {self.answer.status_code}")
        return Timing(name, median(seconds), median(cpu_seconds), repeats)


def require(holds: object, error: str) -> None:
    """Stops the benchmark where a request had no effect, since a refusal is quick and would look like speed."""
    if not holds:
        raise RuntimeError(error)
