"""Delphi panels and their answers."""

from typing import Self

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import User
from teambuilder.collection.models import Activity
from teambuilder.collection.models.ranges import ZERO_TO_ONE


class PanelQuerySet(models.QuerySet["Panel"]):
    def of_competitions(self) -> Self:
        """Leaves out the panels of what is now a project. They are on hold until it is turned back."""
        return self.filter(competition__kind=Activity.Kind.COMPETITION)

    def run_by(self, user: User) -> Self:
        """Whoever may edit a competition may run its panels."""
        return self.of_competitions().filter(competition__in=Activity.objects.visible_to(user))

    def visible_to(self, user: User) -> Self:
        if not user.is_staff:
            return self.none()
        invited = Panel.objects.filter(panellists=user).values("pk")
        own = models.Q(competition__in=Activity.objects.visible_to(user))
        return self.of_competitions().filter(models.Q(pk__in=invited) | own)


class Panel(models.Model):
    """A Delphi panel on one competition's four requirements."""

    class Status(models.TextChoices):
        ASKING = "asking", _("Waiting for answers")
        REVIEW = "review", _("Round closed")
        ADOPTED = "adopted", _("Adopted")
        ENDED = "ended", _("Ended with no result")

    competition = models.ForeignKey(Activity, models.CASCADE, related_name="panels")
    owner = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    panellists = models.ManyToManyField(User, verbose_name=_("panellists"), related_name="panels")
    note = models.TextField(_("note to the panel"), max_length=2000, blank=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.ASKING)
    round = models.PositiveSmallIntegerField(default=1)
    created_at = models.DateTimeField(auto_now_add=True)

    objects = PanelQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return _("Panel on %s") % self.competition

    def get_absolute_url(self) -> str:
        return reverse("analysis:panel", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.status in (self.Status.ASKING, self.Status.REVIEW)


class PanelAnswer(models.Model):
    """One panellist's answer in one round. Only its author ever sees it with their name."""

    panel = models.ForeignKey(Panel, models.CASCADE, related_name="answers")
    round = models.PositiveSmallIntegerField()
    panellist = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    theory = models.FloatField(_("theory"), validators=ZERO_TO_ONE)
    practice = models.FloatField(_("practice"), validators=ZERO_TO_ONE)
    experience = models.FloatField(_("experience"), validators=ZERO_TO_ONE)
    energy = models.FloatField(_("energy"), validators=ZERO_TO_ONE)
    reason = models.TextField(_("your reasons"), max_length=2000, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["panel", "round", "panellist"], name="one_answer_per_round")]

    def __str__(self) -> str:
        return f"answer in round {self.round}"
