"""A person at a site on loopback, without a browser: keeps cookies, and sends forms as their page filled them in."""

import http.client
import secrets
from contextlib import closing
from html.parser import HTMLParser
from http.cookies import SimpleCookie
from typing import Any, NamedTuple
from urllib.parse import urlencode

TIMEOUT_SECONDS = 120


class Page(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    text: str

    @property
    def location(self) -> str:
        if self.status != 302:
            raise RuntimeError(f"Expected a redirect, and got {self.status}: {self.text[-3000:]}")
        return self.headers["Location"]

    def fields(self) -> dict[str, str]:
        return form_fields(self.text)


def form_fields(html: str) -> dict[str, str]:
    """What the page's forms would send, with the last value of each name."""
    return {name: values[-1] for name, values in form_values(html).items()}


def form_values(html: str) -> dict[str, list[str]]:
    """What the page's forms would send, with every value of each name. A box that must be ticked is ticked."""
    parser = _FormParser()
    parser.feed(html)
    return parser.values


class _FormParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.values: dict[str, list[str]] = {}
        self.select: dict[str, str] = {}

    def handle_starttag(self, tag: str, attributes: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attributes}
        if tag == "select":
            self.select = given
        elif tag == "option":
            self._add_option(given)
        elif tag == "input" and "name" in given:
            is_choice = given.get("type") in ("checkbox", "radio")
            must_be_ticked = given.get("type") == "checkbox" and "required" in given
            if not is_choice or "checked" in given or must_be_ticked:
                self.values.setdefault(given["name"], []).append(given.get("value", "on" if is_choice else ""))

    def _add_option(self, option: dict[str, str]) -> None:
        name, value, is_selected = self.select.get("name", ""), option.get("value", ""), "selected" in option
        if "multiple" in self.select:
            if is_selected:
                self.values.setdefault(name, []).append(value)
        elif is_selected or name not in self.values:
            self.values[name] = [value]


class Visitor:
    """One person's requests, with their cookies. `headers` go with every request, as a proxy's would."""

    def __init__(self, port: int, headers: dict[str, str] | None = None) -> None:
        self.port, self.headers = port, headers or {}
        self.cookies = SimpleCookie()

    def get(self, path: str) -> Page:
        return self._ask("GET", path, None, {})

    def post(self, path: str, fields: dict[str, Any] | None = None) -> Page:
        body = urlencode(fields or {}, doseq=True).encode()
        return self._ask("POST", path, body, {"Content-Type": "application/x-www-form-urlencoded"})

    def submit(self, path: str, **changes: Any) -> Page:
        return self.post(path, self.get(path).fields() | changes)

    def upload(self, path: str, file_name: str, content: bytes, **fields: str) -> Page:
        boundary = secrets.token_hex()
        start = f"--{boundary}\r\nContent-Disposition: form-data; name="
        head = "".join(f'{start}"{name}"\r\n\r\n{value}\r\n' for name, value in fields.items())
        head += f'{start}"file"; filename="{file_name}"\r\n\r\n'
        body = head.encode() + content + f"\r\n--{boundary}--\r\n".encode()
        return self._ask("POST", path, body, {"Content-Type": f"multipart/form-data; boundary={boundary}"})

    def sign_in(self, login: str, password: str) -> "Visitor":
        self.get(self.submit("/accounts/login/", login=login, password=password).location)
        return self

    def _ask(self, method: str, path: str, body: bytes | None, headers: dict[str, str]) -> Page:
        headers = self.headers | headers | {"Cookie": "; ".join(f"{k}={c.value}" for k, c in self.cookies.items())}
        if token := self.cookies.get("csrftoken"):
            headers["X-CSRFToken"] = token.value
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=TIMEOUT_SECONDS)) as connection:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            for cookie in response.headers.get_all("Set-Cookie", []):
                self.cookies.load(cookie)
            return Page(response.status, response.headers, response.read().decode(errors="replace"))
