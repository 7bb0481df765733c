from statistics import fmean
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from teambuilder.api.resource import Resource, named_row
from teambuilder.api.serializers import Filters, Id, StrictSerializer, Uuid
from teambuilder.jobs.models import Job
from teambuilder.teams.deleting_runs import delete_run
from teambuilder.teams.editing import rebuild
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Build, Plan, Run
from teambuilder.teams.running import cancel_run, settle, start_run


class StartSerializer(StrictSerializer):
    build = Uuid()
    from_plan = Uuid(
        required=False, help_text="A plan of that build: keep its locked seats, and leave out those who withdrew."
    )


class RunSummarySerializer(StrictSerializer):
    id = Uuid()
    build = Uuid()
    status = serializers.ChoiceField(Run.Status.choices, help_text="While it is `active`, ask again.")
    stopped_early = serializers.BooleanField(help_text="It was cancelled. It keeps any plans found by then.")
    is_comparison = serializers.BooleanField(help_text="It was started on the page that compares solvers.")
    started_by = Id(allow_null=True)
    created_at = serializers.DateTimeField()


class RunSerializer(RunSummarySerializer):
    progress = serializers.SerializerMethodField(help_text="From 0 to 1.")
    suggested_plan = serializers.SerializerMethodField(help_text="Null unless it is `optimal` or `feasible`.")
    reason = serializers.SerializerMethodField(help_text="Why it has no plan.")
    conflicting_rules = serializers.SerializerMethodField(help_text="Rules that cannot all hold, in words.")
    notes = serializers.SerializerMethodField()
    bound = serializers.SerializerMethodField(help_text="For a class: it is proven that no plan has less `shortfall`.")

    def get_bound(self, run: Run) -> float | None:
        return run.details.get("bound") if run.build.kind == "groups" else None

    def get_progress(self, run: Run) -> float:
        return fmean([job.progress if job.is_active else 1 for job in Job.objects.filter(search__run=run)] or [1])

    def get_suggested_plan(self, run: Run) -> UUID | None:
        return run.plans.filter(is_suggested=True).values_list("pk", flat=True).first() if run.has_plans else None

    def get_reason(self, run: Run) -> str:
        return run.inputs.names.word(run.reason)

    def get_conflicting_rules(self, run: Run) -> list[str]:
        return kind_of(run.build).adviser.conflict(run.inputs, run.conflict)

    def get_notes(self, run: Run) -> list[str]:
        return [*run.inputs.notes, *map(run.inputs.names.word, run.notes)]


class RunFilters(Filters):
    build = Uuid(required=False)
    status = serializers.ChoiceField(Run.Status.choices, required=False)


class Runs(Resource):
    """One search for a build's plans, on the records as they stood when it began."""

    lookup_value_converter = "uuid"
    serializer_class = RunSerializer
    summary_serializer = RunSummarySerializer
    filter_serializer = RunFilters

    def get_queryset(self) -> QuerySet[Run]:
        runs = Run.objects.visible_to(self.user).order_by("created_at", "pk")
        return runs.defer("details") if self.action == "list" else runs.with_inputs()

    def get_object(self) -> Run:
        run = super().get_object()
        settle(run)
        return run

    @extend_schema(request=StartSerializer)
    def create(self, request: Request) -> Response:
        """Start a run of any kind of build.

        What is plainly impossible is refused at once. Asking again while the same run is under way returns that run.
        """
        given = self.body(StartSerializer)
        build = named_row(Build.objects.visible_to(self.user), "build", given["build"])
        if "from_plan" not in given:
            return self.answer(start_run(build, self.user))
        plan = named_row(Plan.objects.visible_to(self.user).with_inputs(), "from_plan", given["from_plan"])
        if plan.build != build:
            raise ValidationError({"from_plan": _("This is a plan of another build.")})
        return self.answer(rebuild(plan, self.user))

    def destroy(self, request: Request, pk: UUID) -> Response:
        """Delete a run and its plans.

        Refused while it is `active`, or while teams from it are published.
        """
        delete_run(self.get_object(), self.user)
        return self.deleted()

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: UUID) -> Response:
        """Stop a run.

        It stays `active` until its worker has stopped. Harmless once it has ended.
        """
        run = self.get_object()
        cancel_run(run)
        return self.answer(run)
