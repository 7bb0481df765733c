import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_own_classes"),
        ("collection", "0002_activity"),
    ]

    operations = [
        migrations.CreateModel(
            name="Field",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("category", "Category"),
                            ("number", "Number"),
                            ("choices", "Several choices"),
                            ("times", "Weekly times"),
                            ("classmates", "Classmates"),
                            ("ranking", "Ranked projects"),
                        ],
                        default="category",
                        max_length=12,
                        verbose_name="type",
                    ),
                ),
                (
                    "unit",
                    models.CharField(blank=True, choices=[("percent", "Per cent")], max_length=12, verbose_name="unit"),
                ),
                ("is_sensitive", models.BooleanField(default=False, verbose_name="sensitive")),
                (
                    "cohort",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="fields", to="accounts.cohort"
                    ),
                ),
            ],
            options={
                "verbose_name": "field",
                "verbose_name_plural": "fields",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="FieldValue",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("value", models.JSONField()),
                ("edited_at", models.DateTimeField(blank=True, null=True)),
                (
                    "field",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="values",
                        to="collection.field",
                    ),
                ),
                (
                    "student",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="field_values", to="accounts.student"
                    ),
                ),
            ],
            options={
                "verbose_name": "value of a field",
                "verbose_name_plural": "values of fields",
            },
        ),
        migrations.AddConstraint(
            model_name="field",
            constraint=models.UniqueConstraint(fields=("cohort", "name"), name="one_field_name_per_cohort"),
        ),
        migrations.AddConstraint(
            model_name="fieldvalue",
            constraint=models.UniqueConstraint(fields=("field", "student"), name="one_value_per_field"),
        ),
    ]
