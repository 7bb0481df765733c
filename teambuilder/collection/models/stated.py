"""The six attributes, and values of them that a person gave."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Record, RecordQuerySet, Student, User
from teambuilder.collection.models.ranges import ZERO_TO_ONE


class Attribute(models.TextChoices):
    THEORY = "theory", _("Theory")
    PRACTICE = "practice", _("Practice")
    EXPERIENCE = "experience", _("Experience")
    LEADERSHIP = "leadership", _("Leadership")
    COOPERATION = "cooperation", _("Cooperation")
    ENERGY = "energy", _("Energy")


class StatedValue(Record):
    """An attribute that a person gave. An estimate stands until there are records; an override beats them.

    A stated energy is what the student has for `academic_year`, before that year's competitions take their share.
    """

    class Kind(models.TextChoices):
        ESTIMATE = "estimate", _("The school’s estimate")
        OVERRIDE = "override", _("Set by a teacher")

    cohort_path = "student__cohort"

    student = models.ForeignKey(Student, models.CASCADE, related_name="stated_values")
    attribute = models.CharField(_("attribute"), max_length=12, choices=Attribute)
    kind = models.CharField(max_length=10, choices=Kind)
    value = models.FloatField(_("value"), validators=ZERO_TO_ONE)
    academic_year = models.PositiveSmallIntegerField()
    reason = models.CharField(_("reason"), max_length=500, blank=True)
    stated_by = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    stated_at = models.DateTimeField(auto_now=True)

    objects = RecordQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["student", "attribute", "kind"], name="one_value_per_kind")]

    def __str__(self) -> str:
        return f"{self.get_attribute_display()}: {self.value:.2f}"
