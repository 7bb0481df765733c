from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

from teambuilder.accounts.namesakes import Named, changed_marks


def mark_namesakes(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    students, cohorts = (apps.get_model("accounts", name).objects for name in ("Student", "Cohort"))
    waiting = set(cohorts.values_list("pk", flat=True))
    while waiting:
        linked = {waiting.pop()}
        while more := set(cohorts.filter(activities__cohorts__in=linked).values_list("pk", flat=True)) - linked:
            linked |= more
        waiting -= linked
        rows = students.filter(cohort__in=linked).order_by("pk").values_list("pk", "cohort", "name", "email")
        for pk, mark in changed_marks(Named._make((*row, "", "")) for row in rows).items():
            students.filter(pk=pk).update(namesake_mark=mark)


class Migration(migrations.Migration):
    dependencies = [("accounts", "0003_two_raters"), ("collection", "0002_activity")]

    operations = [
        migrations.AddField(
            model_name="student",
            name="nickname",
            field=models.CharField(blank=True, max_length=40, verbose_name="nickname"),
        ),
        migrations.AddField(
            model_name="student",
            name="namesake_mark",
            field=models.CharField(blank=True, editable=False, max_length=40),
        ),
        migrations.RunPython(mark_namesakes, migrations.RunPython.noop),
    ]
