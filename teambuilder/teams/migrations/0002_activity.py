from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("collection", "0002_activity"), ("teams", "0001_initial")]

    operations = [
        migrations.RenameField("build", "competitions", "activities"),
        migrations.RenameField("publication", "competitions", "activities"),
    ]
