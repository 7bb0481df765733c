from typing import Any

from django.db import migrations, models


def gather_values(apps: Any, schema_editor: Any) -> None:
    """The columns become the keys of a problem file, in which teams count from 0."""
    for rule in list(apps.get_model("teams", "Rule").objects.using(schema_editor.connection.alias)):
        keys = {"team": rule.team - 1 if rule.team else None, "tag": rule.tag, "min": rule.least, "max": rule.most}
        rule.values = {key: value for key, value in keys.items() if value not in (None, "")}
        rule.save(update_fields=["values"])
    if schema_editor.connection.vendor == "postgresql":
        # PostgreSQL will not alter a table while checks on its rows are pending.
        schema_editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [("teams", "0003_messages")]

    operations = [
        migrations.AlterField("rule", "kind", models.CharField(max_length=100)),
        migrations.AddField("rule", "values", models.JSONField(blank=True, default=dict)),
        migrations.RunPython(gather_values),
        migrations.RemoveField("rule", "team"),
        migrations.RemoveField("rule", "tag"),
        migrations.RemoveField("rule", "least"),
        migrations.RemoveField("rule", "most"),
    ]
