from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from teambuilder.accounts.models import Student
from teambuilder.api.resource import Resource, named_rows
from teambuilder.api.resources.plan_serializers import (
    EditSerializer,
    ExportSerializer,
    MendSerializer,
    PlanSerializer,
    PlanSummarySerializer,
    ReviewSerializer,
)
from teambuilder.api.serializers import Filters, Uuid
from teambuilder.teams import editing
from teambuilder.teams.editing import Position
from teambuilder.teams.exports import export_plan
from teambuilder.teams.mending import mend_plan
from teambuilder.teams.models import Plan
from teambuilder.teams.names import competition_key
from teambuilder.teams.published import catch_up
from teambuilder.teams.publishing import review_plan
from teambuilder.web.downloads import XLSX_TYPE


class PlanFilters(Filters):
    run = Uuid(required=False)
    build = Uuid(required=False, source="run__build")
    is_suggested = serializers.BooleanField(required=False)


class Plans(Resource):
    """One answer to a build. A plan that a search found never changes: adjust it to get a copy that does."""

    lookup_value_converter = "uuid"
    serializer_class = PlanSerializer
    summary_serializer = PlanSummarySerializer
    filter_serializer = PlanFilters

    def get_queryset(self) -> QuerySet[Plan]:
        plans = Plan.objects.visible_to(self.user).order_by("run__created_at", "run_id", "number", "pk")
        return plans.without_teams().prefetch_related("run__build") if self.action == "list" else plans.with_inputs()

    def get_object(self) -> Plan:
        plan = super().get_object()
        # A found plan reads as it was found. Its downloads, review and copy follow the real teams.
        if plan.origin_id or self.action != "retrieve":
            catch_up(plan)
        return plan

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def adjust(self, request: Request, pk: UUID) -> Response:
        """Get the plan's editable copy.

        A plan has one copy, which colleagues share. It has an id of its own.
        """
        return self.answer(editing.adjustable(self.get_object(), self.user))

    @extend_schema(request=EditSerializer)
    @action(detail=True, methods=["post"])
    def edit(self, request: Request, pk: UUID) -> Response:
        """Make one edit to an editable copy.

        An edit may break a rule, which `faults` then lists. If `version` is out of date, the answer is 409 `stale`.
        """
        plan = self.get_object()
        edit = self.body(EditSerializer, plan=plan)
        source, seen = edit.get("source", Position()), {"version": edit["version"], "by": self.user}
        match edit["action"]:
            case "place":
                editing.place(plan, source, edit.get("destination", Position()), withdrew=edit["withdrew"], **seen)
            case "lock" | "unlock":
                editing.set_lock(plan, source, locked=edit["action"] == "lock", **seen)
            case "undo":
                editing.undo(plan, **seen)
            case "start_over":
                editing.start_over(plan, **seen)
        return self.answer(plan)

    @extend_schema(request=MendSerializer)
    @action(detail=True, methods=["post"])
    def mend(self, request: Request, pk: UUID) -> Response:
        """Fit a class plan to late students and leavers.

        Everyone on the roster who has no team gets one, and others move only where they must. The answer is a new plan,
        whose run's `notes` list the moves.
        """
        plan = self.get_object()
        if plan.build.kind != "groups":
            raise ValidationError(_("Only a class plan can be fitted to late changes."))
        students = Student.objects.filter(cohort__builds=plan.build)
        leavers = named_rows(students, "left", self.body(MendSerializer).get("left", []), Student.objects)
        return self.answer(mend_plan(plan, leavers, self.user))

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.STR, (200, XLSX_TYPE): OpenApiTypes.BINARY})
    @action(detail=True, query_serializer=ExportSerializer)
    def export(self, request: Request, pk: UUID) -> HttpResponse:
        """Download the teams.

        `xlsx` and `sign-up` are Excel files, and the others CSV. Each download is audited. The header
        `Teambuilder-Left-Out` counts the students whom a platform's file leaves out, for want of a user name or number.
        """
        plan = self.get_object()
        target = competition_key(self.query["competition"]) if "competition" in self.query else ""
        if target and all(team["for"] != target for team in plan.teams):
            raise ValidationError({"competition": _("This plan has no teams for that competition.")})
        try:
            given = {name: self.query[name] for name in ("course", "codes", "numbers_are_logins") if name in self.query}
            return export_plan(plan, self.query["format"], self.user, target, may_be_empty=True, **given)
        except ValidationError as error:
            raise ValidationError({"format": error.messages}) from error

    @extend_schema(responses=ReviewSerializer)
    @action(detail=True)
    def review(self, request: Request, pk: UUID) -> Response:
        """See what publishing would do.

        It gives the warnings, and the names, coaches and captains that the teams would get. It changes nothing.
        """
        plan = self.get_object()
        review = review_plan(plan, self.user)
        teams = [
            vars(sheet) | {"number": number, "students": sorted(sheet.members)}
            for number, sheet in enumerate(review.sheets, start=1)
            if sheet.members
        ]
        facts = {"version": plan.version, "warnings": review.warnings, "confirmation": review.token, "teams": teams}
        return Response(ReviewSerializer(facts).data)
