import django.db.models.deletion
from django.apps.registry import Apps
from django.conf import settings
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def keep_off_after_an_upgrade(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """A school that is already running decides for itself whether teachers may make classes."""
    database = schema_editor.connection.alias
    if any(apps.get_model("accounts", name).objects.using(database).exists() for name in ("User", "Cohort", "School")):
        schools = apps.get_model("accounts", "School").objects.using(database)
        schools.update_or_create(pk=1, defaults={"teachers_make_classes": False})


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="cohort",
            name="owner",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="school",
            name="teachers_make_classes",
            field=models.BooleanField(default=True, verbose_name="teachers can make classes of their own"),
        ),
        migrations.AlterField(
            model_name="cohort",
            name="name",
            field=models.CharField(max_length=120, verbose_name="name"),
        ),
        migrations.AddConstraint(
            model_name="cohort",
            constraint=models.UniqueConstraint(
                condition=models.Q(("owner", None)), fields=("name",), name="one_name_in_the_school"
            ),
        ),
        migrations.AddConstraint(
            model_name="cohort",
            constraint=models.UniqueConstraint(fields=("owner", "name"), name="one_name_per_owner"),
        ),
        migrations.RunPython(keep_off_after_an_upgrade, migrations.RunPython.noop),
    ]
