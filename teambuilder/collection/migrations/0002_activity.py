from django.db import migrations, models


class Migration(migrations.Migration):
    # Every app that refers to the model must know it by its old name first.
    dependencies = [
        ("analysis", "0001_initial"),
        ("collection", "0001_initial"),
        ("evaluations", "0001_initial"),
        ("teams", "0001_initial"),
    ]

    operations = [
        migrations.RenameModel("Competition", "Activity"),
        migrations.AlterModelOptions(
            "activity",
            {
                "ordering": ["name", "pk"],
                "verbose_name": "competition or project",
                "verbose_name_plural": "competitions and projects",
            },
        ),
        migrations.AlterField(
            "activity",
            "cohorts",
            models.ManyToManyField(related_name="activities", to="accounts.cohort", verbose_name="cohorts"),
        ),
        migrations.AddField(
            "activity",
            "kind",
            models.CharField(
                choices=[("competition", "Competition"), ("project", "Project")],
                default="competition",
                max_length=12,
                verbose_name="kind",
            ),
        ),
        migrations.RenameField("team", "competition", "activity"),
        migrations.RemoveConstraint("signup", "one_sign_up_each"),
        migrations.RenameField("signup", "competition", "activity"),
        migrations.AddConstraint(
            "signup", models.UniqueConstraint(fields=("activity", "student"), name="one_sign_up_each")
        ),
    ]
