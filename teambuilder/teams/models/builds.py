import uuid
from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Cohort, CohortsQuerySet, User
from teambuilder.collection.models import Activity
from teambuilder.teams.models.tables import CandidateTable


class Build(models.Model):
    """The saved settings for making teams.

    `kind` is a key of `kinds.KINDS`, and that kind's form decides what `options` holds.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    kind = models.CharField(max_length=20)
    name = models.CharField(_("name"), max_length=200)
    owner = models.ForeignKey(User, models.SET_NULL, null=True, related_name="builds")
    cohorts = models.ManyToManyField(Cohort, related_name="builds", blank=True)
    activities = models.ManyToManyField(Activity, related_name="builds", blank=True)
    table = models.ForeignKey(CandidateTable, models.PROTECT, null=True, blank=True, related_name="builds")
    options = models.JSONField(default=dict)
    created_at = models.DateTimeField(auto_now_add=True)

    objects = CohortsQuerySet.as_manager()

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("teams:build", args=[self.pk])

    @cached_property
    def project(self) -> Activity | None:
        """The project whose class this build splits. Other kinds of build have none."""
        return self.activities.projects().first() if self.kind == "groups" else None
