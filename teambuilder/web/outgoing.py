"""Requests to a school's other systems. The settings import this, so it imports no model."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import urlsplit

import requests

TIMEOUT_SECONDS = 10
LOOPBACK = ("127.0.0.1", "localhost", "::1")


class UnregisteredHost(requests.RequestException):
    """A request that was not sent, since its host is not registered. Its one argument is that origin."""


def origin_of(url: str) -> str:
    """An address's scheme, host and port. Empty for one that two parsers might read differently."""
    try:
        parts = urlsplit(url)
        port = parts.port or {"http": 80, "https": 443}[parts.scheme]
    except (KeyError, ValueError):
        return ""
    is_plain = parts.hostname and not set("@\\") & set(parts.netloc) and url.isprintable()
    return f"{parts.scheme}://{parts.hostname}:{port}" if is_plain else ""


def is_protected(url: str) -> bool:
    """Whether what is sent there is safe on its way: by TLS, or by staying on this machine."""
    return bool(origin_of(url)) and (urlsplit(url).scheme == "https" or urlsplit(url).hostname in LOOPBACK)


class RegisteredHosts(requests.Session):
    """A session that calls only the origins of `urls`, also when redirected, and never waits long."""

    def __init__(self, urls: Iterable[str]) -> None:
        super().__init__()
        self.origins = {origin_of(url) for url in urls} - {""}
        self.headers["User-Agent"] = "Teambuilder"

    def send(self, request: requests.PreparedRequest, **options: Any) -> requests.Response:
        if (origin := origin_of(request.url or "")) not in self.origins:
            raise UnregisteredHost(origin or "?")
        return super().send(request, **options | {"timeout": TIMEOUT_SECONDS})
