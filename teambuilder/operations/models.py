from datetime import timedelta
from typing import Self

from django.db import models
from django.db.models.functions import Now
from django.utils.translation import gettext_lazy as _

SILENCE = timedelta(minutes=1)


class ServiceQuerySet(models.QuerySet["Service"]):
    def alive(self) -> Self:
        return self.filter(seen_at__gt=Now() - SILENCE)


class Service(models.Model):
    """A running worker or scheduler, which says so here every few seconds. `slots` is how many jobs it runs at once."""

    class Role(models.TextChoices):
        WORKER = "worker", _("Worker")
        SCHEDULER = "scheduler", _("Scheduler")

    role = models.CharField(max_length=10, choices=Role)
    machine = models.CharField(max_length=255)
    process = models.PositiveIntegerField()
    slots = models.PositiveSmallIntegerField(default=0)
    seen_at = models.DateTimeField()

    objects = ServiceQuerySet.as_manager()

    class Meta:
        ordering = ["-role", "machine", "process"]

    def __str__(self) -> str:
        return f"{self.role} on {self.machine}"
