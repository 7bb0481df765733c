from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("attributes", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="cohortprofile",
            name="erased_values",
            field=models.JSONField(default=dict),
        ),
    ]
