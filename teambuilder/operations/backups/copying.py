"""Copies tables between SQLite and PostgreSQL, value for value: no model code runs, and no timestamp changes."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.apps.registry import Apps
from django.db import DataError, connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper as Database
from django.db.backends.sqlite3.base import DatabaseWrapper as SQLite
from django.db.models import AutoField, Field, JSONField, Model, QuerySet

Table = type[Model]
ROWS_AT_ONCE = 200


@contextmanager
def sqlite_file(path: Path) -> Iterator[Database]:
    """Opens a SQLite file as a second database, under the alias `backup`."""
    settings = connection.settings_dict | {"ENGINE": "django.db.backends.sqlite3", "NAME": path, "OPTIONS": {}}
    database = connections["backup"] = SQLite(settings, "backup")
    try:
        yield database
    finally:
        database.close()
        del connections["backup"]


def tables_of(apps: Apps) -> list[Table]:
    """Every model that has a table, with those behind many-to-many fields."""
    return [m for m in apps.get_models(include_auto_created=True) if m._meta.managed and not m._meta.proxy]


def copy_table(table: Table, source: Database, target: Database) -> None:
    fields = table._meta.local_concrete_fields
    every: QuerySet[Model] = QuerySet(table, using=source.alias)
    stored = every.order_by("pk").values_list(*(field.attname for field in fields))
    rows = (
        [_prepared(*pair, target) for pair in zip(fields, row, strict=True)] for row in stored.iterator(ROWS_AT_ONCE)
    )
    quote = target.ops.quote_name
    columns = f"{quote(table._meta.db_table)} ({', '.join(quote(str(field.column)) for field in fields)})"
    try:
        with target.cursor() as cursor, target.wrap_database_errors:
            if target.vendor == "postgresql":
                with cursor.copy(f"COPY {columns} FROM STDIN") as copy:
                    for row in rows:
                        copy.write_row(row)
            else:
                cursor.executemany(f"INSERT INTO {columns} VALUES ({', '.join(['%s'] * len(fields))})", rows)  # type: ignore[arg-type]
    except DataError as error:
        raise DataError(f"{table._meta.db_table}: {error}") from error
    if isinstance(table._meta.pk, AutoField):
        # Runs name students by id, so a deleted student's id must not go to a new one.
        _set_last_id(table, target, _last_id(table, source))


def _prepared(field: "Field[Any, Any]", value: Any, target: Database) -> Any:
    is_json_null = value is None and isinstance(field, JSONField) and not field.null
    return field.get_db_prep_value(value, target) if is_json_null else field.get_db_prep_save(value, target)


def _last_id(table: Table, database: Database) -> int:
    with database.cursor() as cursor:
        if database.vendor == "postgresql":
            cursor.execute(f"SELECT last_value - (NOT is_called)::int FROM {_sequence(table, database)}")
        else:
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table._meta.db_table])
        return cursor.fetchone()[0] or 0


def _set_last_id(table: Table, database: Database, last: int) -> None:
    with database.cursor() as cursor:
        if database.vendor == "postgresql":
            # Unlike setval(), this rolls back with the transaction.
            cursor.execute(f"ALTER SEQUENCE {_sequence(table, database)} RESTART WITH {last + 1:d}")
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table._meta.db_table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table._meta.db_table, last])


def _sequence(table: Table, database: Database) -> str:
    with database.cursor() as cursor:
        cursor.execute("SELECT pg_get_serial_sequence(%s, %s)", [table._meta.db_table, table._meta.pk.column])
        return cursor.fetchone()[0]
