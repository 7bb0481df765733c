from typing import Self

from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models.cohorts import Cohort
from teambuilder.accounts.models.records import Record, RecordQuerySet
from teambuilder.accounts.models.users import User


class StudentQuerySet(RecordQuerySet["Student"]):
    def visible_to(self, user: User) -> Self:
        """For staff pages. A student's own rows are `user.students`."""
        return self if user.is_admin else self.filter(cohort__in=Cohort.objects.visible_to(user))


class Student(Record):
    """A place on one cohort's roster. Numbers are unique only there: files from two sources both count from 1."""

    cohort_path = "cohort"

    cohort = models.ForeignKey(Cohort, models.CASCADE, verbose_name=_("cohort"), related_name="students")
    number = models.CharField(_("student number"), max_length=254)
    name = models.CharField(_("name"), max_length=200, blank=True)
    first_name = models.CharField(_("first name"), max_length=200, blank=True)
    last_name = models.CharField(_("last name"), max_length=200, blank=True)
    login = models.CharField(_("LMS user name"), max_length=254, blank=True)
    email = models.EmailField(_("e-mail"), blank=True, db_index=True)
    major = models.CharField(_("major"), max_length=120, blank=True)
    year = models.CharField(_("year"), max_length=40, blank=True)
    tags = models.JSONField(_("tags"), default=list, blank=True)
    user = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="students")

    objects = StudentQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(Lower("email"), name="student_address")]
        constraints = [models.UniqueConstraint(fields=["cohort", "number"], name="one_number_per_cohort")]

    def __str__(self) -> str:
        return self.name or _("Student %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("attributes:student", args=[self.pk])


def roster_size() -> models.Subquery:
    """Annotates cohorts. Unlike a join, it reads only an index, and only for the cohorts that are shown."""
    rows = Student.objects.filter(cohort=models.OuterRef("pk")).order_by()
    return models.Subquery(rows.values(size=models.Func(template="COUNT(*)", output_field=models.IntegerField())))
