"""An empty PostgreSQL database that is dropped afterwards."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg


@contextmanager
def scratch_database() -> Iterator[str]:
    """Makes the database and yields its URL. The server is TEST_DATABASE_URL's, or else this machine's."""
    server = urlsplit(os.environ.get("TEST_DATABASE_URL") or "postgres://127.0.0.1")
    name = f"teambuilder_scratch_{secrets.token_hex(4)}"

    def url(database: str) -> str:
        return f"{server.scheme}://{server.netloc}/{database}" + (f"?{server.query}" if server.query else "")

    with psycopg.connect(url("postgres"), autocommit=True, connect_timeout=5) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield url(name)
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")
