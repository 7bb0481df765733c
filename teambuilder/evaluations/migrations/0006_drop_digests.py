from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("evaluations", "0005_copy_what_was_released")]

    operations = [
        migrations.RemoveField(model_name="participant", name="first_comments"),
        migrations.RemoveField(model_name="participant", name="first_ratings"),
    ]
