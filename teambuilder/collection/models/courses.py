"""Courses and their grades."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from teambuilder.accounts.models import Cohort, Record, RecordQuerySet, Student
from teambuilder.collection.models.ranges import CREDITS, ZERO_TO_ONE


class Course(Record):
    """One of a cohort's courses. One with both a written and a laboratory grade is two rows with one code."""

    class Kind(models.TextChoices):
        THEORY = "theory", pgettext_lazy("kind of course", "Theory")
        LABORATORY = "laboratory", _("Laboratory")

    cohort_path = "cohort"

    cohort = models.ForeignKey(Cohort, models.CASCADE, related_name="courses")
    code = models.CharField(_("code"), max_length=200)
    name = models.CharField(_("name"), max_length=200, blank=True)
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.THEORY)
    credits = models.FloatField(_("credits"), null=True, blank=True, validators=CREDITS)

    objects = RecordQuerySet.as_manager()

    class Meta:
        ordering = ["code", "kind"]
        constraints = [models.UniqueConstraint(fields=["cohort", "code", "kind"], name="one_code_per_cohort_and_kind")]

    def __str__(self) -> str:
        return self.name or self.code

    def get_absolute_url(self) -> str:
        return reverse("collection:course", args=[self.pk])


class Grade(Record):
    """A student's grade in a course, from 0 to 1. A student with no grade in it has no row."""

    cohort_path = "course__cohort"

    student = models.ForeignKey(Student, models.CASCADE, related_name="grades", db_index=False)
    course = models.ForeignKey(Course, models.CASCADE, related_name="grades")
    value = models.FloatField(_("grade"), validators=ZERO_TO_ONE)
    evaluation = models.FloatField(_("classroom evaluation"), null=True, blank=True, validators=ZERO_TO_ONE)

    objects = RecordQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["student", "course"], name="one_grade_per_course")]

    def __str__(self) -> str:
        return f"{self.course}: {self.value:.0%}"
