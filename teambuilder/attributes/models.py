"""Stored profiles, which are derived from the records."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Cohort, Student
from teambuilder.collection.models import Attribute


class Source(models.TextChoices):
    """Where a value came from."""

    RECORDS = "records", _("From records")
    OVERRIDE = "override", _("Set by a teacher")
    ESTIMATE = "estimate", _("The school’s estimate")
    COHORT = "cohort", _("Estimated: the cohort’s mean")
    NEUTRAL = "neutral", _("Estimated: nobody has records yet")


ESTIMATED = (Source.ESTIMATE, Source.COHORT, Source.NEUTRAL)


class Profile(models.Model):
    """A student's six attributes. Read it through `profiles.current_profiles`, which brings it up to date."""

    student = models.OneToOneField(Student, models.CASCADE, primary_key=True, related_name="+")
    theory = models.FloatField()
    practice = models.FloatField()
    experience = models.FloatField()
    leadership = models.FloatField()
    cooperation = models.FloatField()
    energy = models.FloatField()
    # By attribute, where it is not Source.RECORDS.
    sources = models.JSONField(default=dict)

    class Meta:
        ordering = ["student_id"]

    def __str__(self) -> str:
        return f"profile of {self.student}"

    @property
    def values(self) -> list[float]:
        return [getattr(self, attribute) for attribute in Attribute.values]

    @property
    def cells(self) -> list[tuple[float, str]]:
        """Each value with its source."""
        return [(getattr(self, name), self.sources.get(name, Source.RECORDS)) for name in Attribute.values]

    @property
    def estimated(self) -> list[str]:
        return [attribute for attribute in Attribute.values if self.sources.get(attribute) in ESTIMATED]


class CohortProfile(models.Model):
    """A summary of a cohort's profiles, and the day on which they were worked out.

    The day matters, since competitions finish and academic years turn with no change to any record.
    """

    cohort = models.OneToOneField(Cohort, models.CASCADE, primary_key=True, related_name="profile")
    computed_on = models.DateField(null=True)
    # Kept with the profiles, so that the pages which show them need not read the whole cohort.
    distributions = models.JSONField(default=list)
    courses = models.JSONField(default=dict)
    # Not derived: by attribute, erased students' values that stay in the mean which stands in for missing ones.
    erased_values = models.JSONField(default=dict)

    def __str__(self) -> str:
        return f"profiles of {self.cohort}"
