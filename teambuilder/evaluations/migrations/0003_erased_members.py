from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("evaluations", "0002_activity"),
    ]

    operations = [
        migrations.AddField(
            model_name="participant",
            name="rated_erased_far_below",
            field=models.BooleanField(null=True),
        ),
        migrations.AddField(
            model_name="roundteam",
            name="erased_means",
            field=models.JSONField(default=list),
        ),
    ]
