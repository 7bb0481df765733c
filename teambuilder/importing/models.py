from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Cohort, User
from teambuilder.importing.layouts.choices import Kind
from teambuilder.jobs.models import Job


class Import(models.Model):
    """A line of the history. It holds counts and no student's data, which is all in its Draft or Journal.

    `cohort` is empty until an import into a new cohort is confirmed, and again once the cohort is deleted.
    `cohort_owner` is the teacher whose class it is for, and is empty for one of the school's cohorts.
    """

    class Status(models.TextChoices):
        READING = "reading", _("Being read")
        PREVIEW = "preview", _("Waiting for you")
        IMPORTING = "importing", _("Importing")
        DONE = "done", _("Imported")
        UNDONE = "undone", _("Undone")

    kind = models.CharField(_("kind"), max_length=12, choices=Kind)
    file_name = models.CharField(_("file"), max_length=200)
    cohort = models.ForeignKey(Cohort, models.SET_NULL, null=True, related_name="+")
    cohort_name = models.CharField(max_length=120)
    cohort_owner = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    owner = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    status = models.CharField(max_length=10, choices=Status, default=Status.PREVIEW, db_index=True)
    job = models.OneToOneField(Job, models.SET_NULL, null=True, related_name="+")
    counts = models.JSONField(default=dict)
    created_at = models.DateTimeField(auto_now_add=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("importing:detail", args=[self.pk])

    @property
    def is_finished(self) -> bool:
        return self.status in (self.Status.DONE, self.Status.UNDONE)

    @property
    def is_working(self) -> bool:
        return not self.is_finished and self.job is not None and self.job.is_active

    @property
    def has_stopped(self) -> bool:
        """True if its job failed or was cancelled."""
        return self.status in (self.Status.READING, self.Status.IMPORTING) and not self.is_working


class Draft(models.Model):
    """An import's file and preview, kept only until it is confirmed or abandoned."""

    of = models.OneToOneField(Import, models.CASCADE, primary_key=True, related_name="+")
    content = models.BinaryField()
    is_large = models.BooleanField()
    choices = models.JSONField(default=dict)
    preview = models.JSONField(default=dict)
    touched_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return f"draft of {self.of}"


class Journal(models.Model):
    """What undoes a cohort's latest import. See `changes.ledger` for its form."""

    cohort = models.OneToOneField(Cohort, models.CASCADE, related_name="+")
    of = models.OneToOneField(Import, models.CASCADE, related_name="+")
    entries = models.JSONField()

    class Meta:
        verbose_name = _("record for undoing an import")
        verbose_name_plural = _("records for undoing imports")

    def __str__(self) -> str:
        return f"journal of {self.of}"


class RememberedChoices(models.Model):
    """Corrections made to a file, for the next one with the same headings."""

    signature = models.CharField(max_length=64, unique=True)
    choices = models.JSONField()

    def __str__(self) -> str:
        return self.signature
