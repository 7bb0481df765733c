"""Runs, their searches, and the frozen inputs that they work on."""

import uuid
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Self, TypeVar

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from optimizer import Problem, parse_problem
from teambuilder.accounts.models import User
from teambuilder.jobs.models import Job
from teambuilder.ordered_json import OrderedJSONField
from teambuilder.teams.models.builds import Build
from teambuilder.teams.names import Names

PROBLEMS_KEPT_PARSED = 4
ModelProblem = TypeVar("ModelProblem", bound=Problem)


class Inputs(models.Model):
    """A build as it stood when a run began. Only erasing a student changes it.

    `labels` name the ids that are not students; `origins` says where each of the problem's rules came from;
    `pins` holds the seats that were locked or given up for a rebuild; and `notes` say which rows were left out.
    `facts` has what a problem file has no key for, such as which of each student's values are `estimated`.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    build = models.ForeignKey(Build, models.CASCADE, related_name="+")
    problem = OrderedJSONField()
    labels = models.JSONField(default=dict)
    origins = models.JSONField(default=list)
    pins = models.JSONField(default=dict)
    notes = models.JSONField(default=list)
    facts = models.JSONField(default=dict)
    erasures = models.PositiveIntegerField(default=0)

    # Not stored: what freezing has to say, before a search, about the teams that students started.
    started_notes: Sequence[str] = ()

    def __str__(self) -> str:
        return f"inputs {self.pk}"

    @cached_property
    def parsed(self) -> Problem:
        return parse_problem(self.problem) if self._state.adding else _parse_stored(self.pk, self.erasures)

    def parsed_as(self, problem_class: type[ModelProblem]) -> ModelProblem:
        if not isinstance(self.parsed, problem_class):
            raise TypeError(f"{self} hold a {self.parsed.model} problem")
        return self.parsed

    @cached_property
    def names(self) -> Names:
        return Names(self.build_id, self.labels)


@lru_cache(maxsize=PROBLEMS_KEPT_PARSED)
def _parse_stored(inputs_id: uuid.UUID, erasures: int) -> Problem:
    return parse_problem(Inputs.objects.values_list("problem", flat=True).get(pk=inputs_id))


class RunQuerySet(models.QuerySet["Run"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(build__in=Build.objects.visible_to(user))

    def with_inputs(self) -> Self:
        return self.select_related("build", "inputs").defer("inputs__problem")


class Run(models.Model):
    """One attempt at a build: one or more searches, whose plans are merged once the last has ended."""

    class Status(models.TextChoices):
        ACTIVE = "active", _("Running")
        OPTIMAL = "optimal", _("Proven best")
        FEASIBLE = "feasible", _("Plans found")
        INFEASIBLE = "infeasible", _("Impossible")
        UNKNOWN = "unknown", _("No plan found")
        CANCELLED = "cancelled", _("Cancelled")
        FAILED = "failed", _("Failed")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    build = models.ForeignKey(Build, models.CASCADE, related_name="runs")
    inputs = models.OneToOneField(Inputs, models.CASCADE, related_name="run")
    started_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="runs")
    is_comparison = models.BooleanField(default=False)
    status = models.CharField(max_length=10, choices=Status, default=Status.ACTIVE, db_index=True)
    stopped_early = models.BooleanField(default=False)
    # `reason` is a stored message, and `notes` a list of them. `Names.word` shows one.
    reason = models.JSONField(null=True, blank=True)
    conflict = models.JSONField(default=list)
    notes = models.JSONField(default=list)
    details = OrderedJSONField(default=dict)
    created_at = models.DateTimeField(auto_now_add=True)

    objects = RunQuerySet.as_manager()

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return f"run {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("teams:run", args=[self.pk])

    @property
    def is_active(self) -> bool:
        return self.status == self.Status.ACTIVE

    @property
    def has_plans(self) -> bool:
        return self.status in (self.Status.OPTIMAL, self.Status.FEASIBLE)


class Search(models.Model):
    """One solver and seed on one worker. `result` waits here to be merged; the rest stays, to compare solvers.

    `variation` overrides keys of the problem, such as a budget. Such a search gives points to look at, but no plans.
    """

    run = models.ForeignKey(Run, models.CASCADE, related_name="searches")
    job = models.OneToOneField(Job, models.CASCADE, related_name="search")
    position = models.PositiveSmallIntegerField()
    solver = models.CharField(max_length=20)
    seed = models.PositiveIntegerField()
    time_limit = models.FloatField()
    variation = models.JSONField(default=dict)
    result = models.JSONField(null=True)
    points = models.JSONField(default=list)
    scores = models.JSONField(default=dict)
    seconds = models.FloatField(null=True)
    # A stored message: why the search found no plan.
    remark = models.JSONField(null=True, blank=True)

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return f"{self.solver}, seed {self.seed}"
