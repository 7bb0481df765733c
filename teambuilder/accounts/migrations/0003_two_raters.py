import django.core.validators
from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def keep_three_after_an_upgrade(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """A school that is already running keeps the number that it had, even if it never saved its settings."""
    database = schema_editor.connection.alias
    if any(apps.get_model("accounts", name).objects.using(database).exists() for name in ("User", "Cohort")):
        apps.get_model("accounts", "School").objects.using(database).get_or_create(pk=1, defaults={"min_raters": 3})


class Migration(migrations.Migration):
    dependencies = [("accounts", "0002_own_classes")]

    operations = [
        migrations.AlterField(
            model_name="school",
            name="min_raters",
            field=models.PositiveSmallIntegerField(
                default=2,
                validators=[django.core.validators.MinValueValidator(2)],
                verbose_name="raters needed before a student sees a mean",
            ),
        ),
        migrations.RunPython(keep_three_after_an_upgrade, migrations.RunPython.noop),
    ]
