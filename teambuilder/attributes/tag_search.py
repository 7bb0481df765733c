"""Lets a search look inside students' tags."""

from typing import Any

from django.db.models import Func, TextField


class ListAsText(Func):
    """A JSON list's items, for searching. SQLite stores letters beyond ASCII as escapes, so it must unpack them."""

    template = "CAST(%(expressions)s AS text)"
    output_field = TextField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        unpacked = "(SELECT group_concat(value, ' ') FROM json_each(%(expressions)s))"
        return self.as_sql(compiler, connection, template=unpacked, **context)
