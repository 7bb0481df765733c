from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("evaluations", "0006_drop_digests"),
    ]

    operations = [
        migrations.AddField(
            model_name="round",
            name="asks_coaches",
            field=models.BooleanField(default=True),
        ),
        migrations.AlterField(
            model_name="questionset",
            name="profile_scales",
            field=models.CharField(
                choices=[
                    ("counted", "Ask them, and count them towards marks"),
                    ("asked", "Ask them, but leave them out of the marks"),
                    ("off", "Do not ask them"),
                ],
                default="counted",
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="round",
            name="profile_scales",
            field=models.CharField(
                choices=[
                    ("counted", "Ask them, and count them towards marks"),
                    ("asked", "Ask them, but leave them out of the marks"),
                    ("off", "Do not ask them"),
                ],
                default="counted",
                max_length=10,
            ),
        ),
    ]
