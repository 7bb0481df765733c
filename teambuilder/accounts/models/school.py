from datetime import date

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.dates import MONTHS
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models.records import Record, RecordQuerySet
from teambuilder.ordered_json import OrderedJSONField


class School(Record):
    """The one row of settings that admins change. Empty JSON stands for the built-in defaults."""

    class Repeats(models.TextChoices):
        BEST = "best", _("The best attempt")
        LATEST = "latest", _("The latest attempt")

    grade_weight = models.FloatField(
        _("weight of the grade in theory"), default=0.7, validators=[MinValueValidator(0), MaxValueValidator(1)]
    )
    first_month = models.PositiveSmallIntegerField(
        _("the academic year starts in"), default=9, choices=list(MONTHS.items())
    )
    repeats = models.CharField(_("of repeated attempts, count"), max_length=10, choices=Repeats, default=Repeats.BEST)
    min_raters = models.PositiveSmallIntegerField(
        _("raters needed before a student sees a mean"), default=2, validators=[MinValueValidator(2)]
    )
    teachers_make_classes = models.BooleanField(_("teachers can make classes of their own"), default=True)
    days_to_keep_runs = models.PositiveSmallIntegerField(
        _("days to keep unpublished runs"), null=True, blank=True, validators=[MinValueValidator(1)]
    )
    grade_scales = OrderedJSONField(default=dict, blank=True)
    level_matrices = models.JSONField(default=dict, blank=True)

    objects = RecordQuerySet.as_manager()

    def __str__(self) -> str:
        return str(_("School settings"))

    @classmethod
    def current(cls) -> "School":
        return cls.objects.filter(pk=1).first() or cls(pk=1)

    def academic_year(self, day: date | None = None) -> int:
        """The calendar year in which the day's academic year began."""
        day = day or timezone.localdate()
        return day.year - (day.month < self.first_month)
