"""Plans, and the record of publishing them."""

import uuid
from typing import Any, Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from optimizer import Team
from teambuilder.accounts.models import User
from teambuilder.collection.models import Activity
from teambuilder.teams.models.builds import Build
from teambuilder.teams.models.runs import Inputs, Run

EDITS_KEPT = 200


class PlanQuerySet(models.QuerySet["Plan"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(run__build__in=Build.objects.visible_to(user))

    def with_inputs(self) -> Self:
        return self.select_related("run__build", "run__inputs").defer("run__inputs__problem")

    def found(self) -> Self:
        """The plans that a search found, without the adjusted copies."""
        return self.filter(origin=None)

    def worth_comparing(self) -> Self:
        """All but the copies that nobody has changed, which are the same as their origins."""
        return self.exclude(origin__isnull=False, version=0)

    def without_teams(self) -> Self:
        return self.defer("teams", "history", "pins")


class Plan(models.Model):
    """One way to make the teams. A plan that a search found never changes; a teacher edits a copy, with an `origin`.

    `teams` is as in a result file. `pins` lists `locked` and `withdrawn` seats as [team index, member], and `history`
    holds what undoes each edit. `version` rises with every edit, so a stale one can be refused.
    """

    class Landmark(models.TextChoices):
        """The labels of the notable plans on a front."""

        STRONGEST = "strongest", _("Strongest")
        BALANCED = "balanced", _("Balanced")
        FAIREST = "fairest", _("Fairest")
        BEST_OVERALL = "best_overall", _("Best on average")
        BEST_WORST_TEAM = "best_worst_team", _("Best for the worst team")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    run = models.ForeignKey(Run, models.CASCADE, related_name="plans")
    number = models.PositiveSmallIntegerField()
    landmarks = models.JSONField(default=list)
    is_suggested = models.BooleanField(default=False)
    objectives = models.JSONField()
    teams = models.JSONField()
    origin = models.OneToOneField("self", models.CASCADE, null=True, related_name="adjusted")
    pins = models.JSONField(default=dict)
    history = models.JSONField(default=list)
    version = models.PositiveIntegerField(default=0)
    edited_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    edited_at = models.DateTimeField(auto_now=True)

    objects = PlanQuerySet.as_manager()

    class Meta:
        ordering = ["number", "edited_at"]

    def __str__(self) -> str:
        text = _("Plan %(number)d, adjusted") if self.origin_id else _("Plan %(number)d")
        return text % {"number": self.number}

    def get_absolute_url(self) -> str:
        return f"{self.run.get_absolute_url()}?plan={self.pk}"

    @property
    def inputs(self) -> Inputs:
        return self.run.inputs

    @property
    def build(self) -> Build:
        return self.run.build

    @property
    def is_from_search(self) -> bool:
        """Whether a search found this plan as it is, so that it is sure to keep every rule."""
        return not self.origin_id and self.run.searches.exists()

    @property
    def lineup(self) -> list[Team]:
        """`teams` as the optimizer's objects."""
        return [Team.model_validate(team) for team in self.teams]

    @property
    def members(self) -> set[str]:
        return {member for team in self.teams for member in team["members"]}

    @property
    def landmark_labels(self) -> list[str]:
        return [str(self.Landmark(landmark).label) for landmark in self.landmarks]

    def note_edit(self, teams: list[dict[str, Any]], pins: dict[str, Any]) -> None:
        """Adds to the history what leads back to these earlier teams and pins."""
        changed = [[index, team["members"]] for index, team in enumerate(teams) if team != self.teams[index]]
        self.history = [*self.history, {"teams": changed, "pins": pins}][-EDITS_KEPT:]


class PublicationQuerySet(models.QuerySet["Publication"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(plan__run__build__in=Build.objects.visible_to(user))

    def standing(self) -> Self:
        """Those that have been neither withdrawn nor replaced."""
        return self.filter(ended_at=None)


class Publication(models.Model):
    """Who published a plan, and when. `activities` are those whose teams still come from it.

    `teams` has, for each of the plan's teams, the real `team` that it became and the `members` that it was last seen to
    have. It is emptied when the publication ends.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="publications")
    plan_version = models.PositiveIntegerField()
    activities = models.ManyToManyField(Activity, related_name="publications")
    teams = models.JSONField(default=list)
    is_changed_by_hand = models.BooleanField(default=False)
    # False until a publication from release 1.0.0 has had its teams' strengths worked out.
    has_strengths = models.BooleanField(default=False)
    published_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    published_at = models.DateTimeField(auto_now_add=True)
    ended_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    ended_at = models.DateTimeField(null=True)
    was_withdrawn = models.BooleanField(default=False)

    objects = PublicationQuerySet.as_manager()

    class Meta:
        ordering = ["-published_at"]

    def __str__(self) -> str:
        return f"publication of {self.plan}"
