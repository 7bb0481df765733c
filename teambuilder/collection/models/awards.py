from django.db import models
from django.utils.translation import gettext_lazy as _


class AwardSettings(models.Model):
    """The one row with the school's award levels and grades. An empty list stands for the built-in one.

    Each entry has the `key` that teams store, a `rank`, and a `name` unless it keeps its built-in one.
    """

    levels = models.JSONField(default=list)
    grades = models.JSONField(default=list)

    def __str__(self) -> str:
        return str(_("Award lists"))
