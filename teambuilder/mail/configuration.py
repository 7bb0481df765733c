"""Reads EMAIL_URL. The settings import this, so it imports no model."""

from typing import Any
from urllib.parse import unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}


def smtp_settings(url: str) -> dict[str, Any]:
    """Django's EMAIL_HOST and its companions; none for an empty URL."""
    if not url:
        return {}
    # Split by hand at the last @, since a URL parser ends the password at a #, / or ?.
    scheme, _separator, rest = url.strip().partition("://")
    credentials, _at, server = rest.rpartition("@")
    user, _colon, password = credentials.partition(":")
    try:
        parts = urlsplit(f"{scheme}://{server}")
        port = parts.port or PORTS.get(parts.scheme)
        is_valid = parts.scheme in PORTS and bool(parts.hostname)
    except ValueError:
        is_valid = False
    if not is_valid:
        raise ImproperlyConfigured(
            "EMAIL_URL must look like smtp+tls://user:password@mail.example.org:587 (or smtp+ssl://, or smtp://)."
        )
    return {
        "EMAIL_HOST": parts.hostname,
        "EMAIL_PORT": port,
        "EMAIL_HOST_USER": unquote(user),
        "EMAIL_HOST_PASSWORD": unquote(password),
        "EMAIL_USE_TLS": parts.scheme == "smtp+tls",
        "EMAIL_USE_SSL": parts.scheme == "smtp+ssl",
    }
