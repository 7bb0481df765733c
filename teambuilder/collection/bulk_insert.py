"""Inserts thousands of rows without making a model instance for each."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db import connections, models, router

# The database driver takes these fields' values as they are. A foreign key is given as its whole-number id.
PLAIN_FIELDS = (models.ForeignKey, models.CharField, models.IntegerField, models.FloatField)


def insert_rows(model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]], **shared: Any) -> None:
    """Each row has a value for each field in `names`. Other fields get their `shared` value, or else their default.

    It is several times quicker than `bulk_create`, which prepares every default of every row again. It returns no ids
    and bypasses the model's manager, so a caller who writes the records behind profiles must note the change.
    """
    connection = connections[router.db_for_write(model)]
    fields = {field.name: field for field in model._meta.concrete_fields if not field.primary_key}
    varying = [fields.pop(name) for name in names]
    fixed = [each.get_db_prep_save(shared.get(name, each.get_default()), connection) for name, each in fields.items()]
    columns = [connection.ops.quote_name(str(field.column)) for field in (*varying, *fields.values())]
    table, blanks = connection.ops.quote_name(model._meta.db_table), ", ".join(["%s"] * len(columns))
    values = [[*row, *fixed] for row in rows]
    for index, field in enumerate(varying):
        if not isinstance(field, PLAIN_FIELDS):
            for row in values:
                row[index] = field.get_db_prep_save(row[index], connection)
    with connection.cursor() as cursor:
        cursor.executemany(f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({blanks})", values)
