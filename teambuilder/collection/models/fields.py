"""What a cohort records about each student beyond the roster's own columns."""

from collections.abc import Iterable
from typing import Any

from django.db import models
from django.db.models.signals import post_delete, pre_delete
from django.dispatch import receiver
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Cohort, Student

MAX_NAME_LENGTH = 100
PERCENT = "percent"
# Text, a number, a list of texts or hour slots, or a list of students' ids.
Value = str | float | list[str] | list[int]


class FieldType(models.TextChoices):
    CATEGORY = "category", _("Category")
    NUMBER = "number", _("Number")
    CHOICES = "choices", _("Several choices")
    TIMES = "times", _("Weekly times")
    CLASSMATES = "classmates", _("Classmates")
    RANKING = "ranking", _("Ranked projects")


class Field(models.Model):
    """A typed column of a cohort's roster. No student's page or message may show that a sensitive one was used."""

    cohort = models.ForeignKey(Cohort, models.CASCADE, related_name="fields")
    name = models.CharField(_("name"), max_length=MAX_NAME_LENGTH)
    type = models.CharField(_("type"), max_length=12, choices=FieldType, default=FieldType.CATEGORY)
    unit = models.CharField(_("unit"), max_length=12, choices=[(PERCENT, _("Per cent"))], blank=True)
    is_sensitive = models.BooleanField(_("sensitive"), default=False)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("field")
        verbose_name_plural = _("fields")
        constraints = [models.UniqueConstraint(fields=["cohort", "name"], name="one_field_name_per_cohort")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("collection:field_edit", args=[self.pk])

    @property
    def suffix(self) -> str:
        """What is written after each of its numbers."""
        return "%" if self.unit == PERCENT else ""


class FieldValue(models.Model):
    """One student's value in a field. An unknown value has no row, so `value` is never empty."""

    field = models.ForeignKey(Field, models.CASCADE, related_name="values", db_index=False)
    student = models.ForeignKey(Student, models.CASCADE, related_name="field_values")
    value = models.JSONField()
    # Imports leave this alone, so that undoing one can tell what a person has set since.
    edited_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name = _("value of a field")
        verbose_name_plural = _("values of fields")
        constraints = [models.UniqueConstraint(fields=["field", "student"], name="one_value_per_field")]

    def __str__(self) -> str:
        return f"{self.field} of {self.student}"


def drop_departed_classmates(cohort_ids: Iterable[int]) -> None:
    """Takes students who are no longer on the roster out of these cohorts' lists of classmates."""
    cohort_ids = list(cohort_ids)
    lists = FieldValue.objects.filter(field__cohort__in=cohort_ids, field__type=FieldType.CLASSMATES)
    # Locked, so that two deletions at once do not each put back the other's student.
    if not (rows := list(lists.select_for_update(of=["self"]).order_by("pk"))):
        return
    present = set(Student.objects.filter(cohort__in=cohort_ids).values_list("pk", flat=True))
    for row in rows:
        remaining = [pk for pk in row.value if pk in present]
        if not remaining:
            row.delete()
        elif remaining != row.value:
            lists.filter(pk=row.pk).update(value=remaining)


@receiver(pre_delete, sender=Student)
def _note_departure(instance: Student, origin: Any, **details: Any) -> None:
    """Notes the cohort on whatever began the deletion, so that deleting many students reads its lists only once."""
    vars(instance if origin is None else origin).setdefault("_cohorts_left", set()).add(instance.cohort_id)


@receiver(post_delete, sender=Student)
def _drop_departed(instance: Student, origin: Any, **details: Any) -> None:
    if cohort_ids := vars(instance if origin is None else origin).pop("_cohorts_left", None):
        drop_departed_classmates(cohort_ids)
