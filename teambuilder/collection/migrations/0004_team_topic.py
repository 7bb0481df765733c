from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("collection", "0003_fields")]

    operations = [
        migrations.AddField("team", "topic", models.CharField(blank=True, max_length=200, verbose_name="works on")),
    ]
