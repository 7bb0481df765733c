from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("collection", "0002_activity"), ("evaluations", "0001_initial")]

    operations = [migrations.RenameField("round", "competition", "activity")]
