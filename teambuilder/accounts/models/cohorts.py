from typing import Self, TypeVar

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models.users import User

Row = TypeVar("Row", bound=models.Model)


class CohortQuerySet(models.QuerySet["Cohort"]):
    def visible_to(self, user: User) -> Self:
        if user.is_admin:
            return self
        return self.filter(teachers=user) if user.is_staff else self.none()


class Cohort(models.Model):
    """A class or year group: the unit in which teachers are given access.

    `owner` is the teacher who made it, and is empty for the school's own. Each owner has names of their own, so a
    teacher can neither learn another's nor catch an import that is meant for the school's cohort of that name.
    """

    name = models.CharField(_("name"), max_length=120)
    owner = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    teachers = models.ManyToManyField(User, verbose_name=_("teachers"), related_name="cohorts", blank=True)
    is_generated = models.BooleanField(_("generated data"), default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    objects = CohortQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["name"], condition=models.Q(owner=None), name="one_name_in_the_school"),
            models.UniqueConstraint(fields=["owner", "name"], name="one_name_per_owner"),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        """A teacher's own class seldom has the records behind profiles, so it opens on its roster."""
        return reverse("attributes:roster" if self.owner_id else "attributes:cohort", args=[self.pk])


class CohortsQuerySet(models.QuerySet[Row]):
    """The query set of a model that has an `owner` and several `cohorts`."""

    def visible_to(self, user: User) -> Self:
        """The rows that the user may see. A teacher needs all of a row's cohorts, as it names students of each."""
        if user.is_admin:
            return self
        if not user.is_staff:
            return self.none()
        rows = self.model._base_manager
        taught = rows.filter(cohorts__teachers=user).values("pk")
        foreign = rows.filter(cohorts__in=Cohort.objects.exclude(teachers=user)).values("pk")
        return self.filter(models.Q(pk__in=taught) | models.Q(owner=user)).exclude(pk__in=foreign)
