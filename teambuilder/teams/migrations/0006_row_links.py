import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("teams", "0005_published_teams"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="candidatetable",
            name="is_linked",
            field=models.BooleanField(db_index=True, default=False),
        ),
        migrations.AddField(
            model_name="candidatetable",
            name="uploaded_by",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.CreateModel(
            name="RowLink",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("email", "Their e-mail address"),
                            ("login", "Their user name"),
                            ("number", "Their number, with their name or in their own cohort"),
                            ("name", "Their full name"),
                            ("namesake", "Someone else has this name or address too"),
                            ("part_of_name", "Only part of their name"),
                            ("ordinary_words", "Their name, or ordinary words"),
                            ("number_only", "Only their number or user name"),
                            ("other_details", "Their name, with another number or address"),
                            ("other_cohort", "Their name, but not in their cohort"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "student",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="accounts.student"
                    ),
                ),
                (
                    "table",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="links", to="teams.candidatetable"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("table", "row", "student"), name="one_link_per_row_and_student")
                ],
            },
        ),
    ]
