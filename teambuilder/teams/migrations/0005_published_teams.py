from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("teams", "0004_rule_values")]

    operations = [
        migrations.AddField("publication", "teams", models.JSONField(default=list)),
        migrations.AddField("publication", "is_changed_by_hand", models.BooleanField(default=False)),
    ]
