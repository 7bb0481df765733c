import json
from typing import Any

from django.db import migrations, models

COLUMNS = {"Run": "reason", "Search": "remark"}


def quote_sentences(apps: Any, schema_editor: Any) -> None:
    """A finished sentence stays as it is, as a JSON string. An empty one becomes no message."""
    for model, column in COLUMNS.items():
        rows = apps.get_model("teams", model).objects.using(schema_editor.connection.alias)
        for pk, text in list(rows.values_list("pk", column)):
            rows.filter(pk=pk).update(**{column: json.dumps(text) if text else None})
    if schema_editor.connection.vendor == "postgresql":
        # PostgreSQL will not alter a table while checks on its rows are pending.
        schema_editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [("teams", "0002_activity")]

    operations = [
        migrations.AlterField("run", "reason", models.TextField(null=True, blank=True)),
        migrations.AlterField("search", "remark", models.TextField(null=True, blank=True)),
        migrations.RunPython(quote_sentences),
        migrations.AlterField("run", "reason", models.JSONField(null=True, blank=True)),
        migrations.AlterField("search", "remark", models.JSONField(null=True, blank=True)),
    ]
