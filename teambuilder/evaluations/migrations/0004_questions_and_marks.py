from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("evaluations", "0003_erased_members"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="answer",
            name="is_corrected",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="answer",
            name="is_skipped",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="answer",
            name="released_words",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="answer",
            name="replies",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="participant",
            name="comments_withdrawn",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="participant",
            name="drafted_on",
            field=models.UUIDField(null=True),
        ),
        migrations.AddField(
            model_name="participant",
            name="given_to_erased",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="participant",
            name="has_new_teammate",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="participant",
            name="is_excused",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="participant",
            name="is_result_lost",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="participant",
            name="notice_due",
            field=models.CharField(
                blank=True,
                choices=[
                    ("invitation", "Invitation"),
                    ("reminder", "Reminder"),
                    ("deadline", "Deadline"),
                    ("newcomer", "Newcomer"),
                    ("result", "Result"),
                ],
                db_index=True,
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="participant",
            name="released_raters",
            field=models.PositiveSmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="participant",
            name="released_totals",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="participant",
            name="replies",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="participant",
            name="revision",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="round",
            name="instructions",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="round",
            name="is_marked",
            field=models.BooleanField(default=True),
        ),
        migrations.AddField(
            model_name="round",
            name="only_answerers_see",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="round",
            name="opens_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="round",
            name="predates_marks",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="round",
            name="profile_scales",
            field=models.CharField(
                choices=[
                    ("counted", "Ask them, for the profiles and for marks"),
                    ("asked", "Ask them, for the profiles only"),
                    ("off", "Do not ask them"),
                ],
                default="counted",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="round",
            name="questions",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="round",
            name="shows_comments",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="round",
            name="shows_marks",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="round",
            name="shows_scores",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="roundteam",
            name="mark",
            field=models.DecimalField(decimal_places=2, max_digits=7, null=True),
        ),
        migrations.AddField(
            model_name="roundteam",
            name="needs_recount",
            field=models.BooleanField(db_index=True, default=False),
        ),
        migrations.AddField(
            model_name="roundteam",
            name="needs_release",
            field=models.BooleanField(db_index=True, default=False),
        ),
        migrations.AlterField(
            model_name="answer",
            name="cooperation",
            field=models.PositiveSmallIntegerField(null=True),
        ),
        migrations.AlterField(
            model_name="answer",
            name="leadership",
            field=models.PositiveSmallIntegerField(null=True),
        ),
        migrations.CreateModel(
            name="Mark",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("override", models.DecimalField(decimal_places=2, max_digits=7, null=True)),
                ("reason", models.CharField(blank=True, max_length=500)),
                ("value", models.DecimalField(decimal_places=2, max_digits=7, null=True)),
                ("working", models.JSONField(default=dict)),
                (
                    "participant",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="mark", to="evaluations.participant"
                    ),
                ),
            ],
            options={
                "verbose_name": "individual mark",
                "verbose_name_plural": "individual marks",
            },
        ),
        migrations.CreateModel(
            name="Marking",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "maximum",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("100"),
                        max_digits=7,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="marks are out of",
                    ),
                ),
                (
                    "weight",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0.5"),
                        max_digits=7,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1),
                        ],
                        verbose_name="weight of the peer ratings",
                    ),
                ),
                (
                    "floor",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=7,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1),
                        ],
                        verbose_name="lowest factor",
                    ),
                ),
                (
                    "ceiling",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=7,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="highest factor",
                    ),
                ),
                (
                    "penalty",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=7,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="penalty for not answering",
                    ),
                ),
                (
                    "decimals",
                    models.PositiveSmallIntegerField(
                        choices=[(0, "0"), (1, "1"), (2, "2")], default=1, verbose_name="decimals"
                    ),
                ),
                ("confirmed_at", models.DateTimeField(editable=False, null=True)),
                (
                    "round",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="marking", to="evaluations.round"
                    ),
                ),
            ],
            options={
                "verbose_name": "marking of an evaluation",
                "verbose_name_plural": "markings of evaluations",
            },
        ),
        migrations.CreateModel(
            name="QuestionSet",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120)),
                ("questions", models.JSONField(default=list)),
                (
                    "profile_scales",
                    models.CharField(
                        choices=[
                            ("counted", "Ask them, for the profiles and for marks"),
                            ("asked", "Ask them, for the profiles only"),
                            ("off", "Do not ask them"),
                        ],
                        default="counted",
                        max_length=10,
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "verbose_name": "set of questions",
                "verbose_name_plural": "sets of questions",
                "ordering": ["name"],
                "constraints": [models.UniqueConstraint(fields=("owner", "name"), name="one_question_set_per_name")],
            },
        ),
    ]
