"""Reads and checks the environment's settings. The settings import this, so it imports no model."""

import logging
import os
import re
import zoneinfo
from collections.abc import Collection
from pathlib import Path
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured

ADDRESS = re.compile(r"https?://(?P<host>[a-z0-9.-]+|\[[0-9a-f:]+\])(:\d{1,5})?")
# Seconds to wait for PostgreSQL, and before asking whether a quiet connection is still there.
POSTGRESQL_TIMEOUTS = {"connect_timeout": 5, "keepalives_idle": 30}
USUAL_PORT = re.compile(r"(http://.*):80|(https://.*):443")
# A password's #, / or ? ends the server's part of a URL early, and leaves the @ after it.
CUT_PASSWORD = re.compile(r"[^/]*://[^/?#@]*:(?:\d*[/#][^?@]*|(?!\d+[/?#])[^/?#@]*[/?#][^@]*)@")


def site_address(url: str) -> tuple[str, str]:
    """Checks TEAMBUILDER_URL, and returns its origin as a browser writes it, and its host."""
    url = url.strip().rstrip("/").lower()
    if not (address := ADDRESS.fullmatch(url)):
        raise ImproperlyConfigured("TEAMBUILDER_URL must look like https://teams.example.org, with no path.")
    usual = USUAL_PORT.fullmatch(url)
    origin = (usual[1] or usual[2]) if usual else url
    return origin, address["host"]


def database(url: str, default_file: Path) -> dict[str, Any]:
    """Django's settings for the database in DATABASE_URL, or for SQLite in `default_file` where that is empty."""
    kept_open = {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
    if url.startswith(("postgres://", "postgresql://")):
        _check_password("DATABASE_URL", url)
        try:
            given = environ.Env.db_url_config(url)
        except ValueError:
            given = {}
        if given.get("NAME"):
            return given | kept_open | {"OPTIONS": POSTGRESQL_TIMEOUTS | given.get("OPTIONS", {})}
    elif not url or url.startswith("sqlite:////"):
        # Without IMMEDIATE, a transaction that reads before it writes fails at once when another is writing.
        options = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON",
        }
        name = url.removeprefix("sqlite:///") or default_file
        return {"ENGINE": "django.db.backends.sqlite3", "NAME": name, "OPTIONS": options} | kept_open
    raise ImproperlyConfigured("DATABASE_URL must look like postgres://user:password@host/name, or be empty.")


def broker(url: str) -> str:
    """Checks CELERY_BROKER_URL and returns it."""
    if url and not url.startswith(("redis://", "rediss://", "redis+socket://")):
        raise ImproperlyConfigured("CELERY_BROKER_URL must look like redis://host:6379/0, or be empty.")
    _check_password("CELERY_BROKER_URL", url)
    return url


def _check_password(variable: str, url: str) -> None:
    if CUT_PASSWORD.match(url):
        raise ImproperlyConfigured(f"In the password in {variable}, write # as %23, / as %2F and ? as %3F.")


def language(code: str, known: Collection[str]) -> str:
    if code.lower() not in known:
        raise ImproperlyConfigured(f"TEAMBUILDER_LANGUAGE must be {' or '.join(known)}, not “{code}”.")
    return code.lower()


def time_zone(name: str) -> str:
    try:
        zoneinfo.ZoneInfo(name)
    except (LookupError, ValueError, OSError):
        raise ImproperlyConfigured(f"TEAMBUILDER_TIME_ZONE must be a name like Europe/London, not “{name}”.") from None
    return name


def log_level(name: str) -> str:
    if name.upper() not in logging.getLevelNamesMapping():
        raise ImproperlyConfigured(f"TEAMBUILDER_LOG_LEVEL must be INFO, WARNING or ERROR, not “{name}”.")
    return name.upper()


def whole_number(variable: str, default: int, least: int = 1) -> int:
    """Reads a whole number from an environment variable."""
    text = os.environ.get(variable, "").strip() or str(default)
    if not text.isdecimal() or int(text) < least:
        raise ImproperlyConfigured(f"{variable} must be a whole number from {least}, not “{text}”.")
    return int(text)
