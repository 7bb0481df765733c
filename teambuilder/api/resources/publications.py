from dataclasses import replace
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from optimizer.schema import MAX_SEATS
from teambuilder.api.resource import Resource, named_row
from teambuilder.api.serializers import Filters, Id, Ids, OptionalText, StrictSerializer, Uuid
from teambuilder.teams.editing import StalePlan
from teambuilder.teams.models import Plan, Publication
from teambuilder.teams.published import catch_up
from teambuilder.teams.publishing import mistakes_in, possible_coaches, publish_plan, review_plan, withdraw


class TeamChoiceSerializer(StrictSerializer):
    """Whatever is left out stays as the plan's review proposes."""

    number = Id(help_text="The team's `number` in the plan.")
    name = serializers.CharField(required=False, max_length=200)
    coach = Id(required=False, allow_null=True, help_text="A member of staff.")
    captain = Id(required=False, allow_null=True, help_text="One of the team's students.")


class NotifySerializer(StrictSerializer):
    notify = serializers.BooleanField(default=False, help_text="E-mail the students whose team changes, if mail is on.")


class PublishSerializer(NotifySerializer):
    plan = Uuid()
    version = serializers.IntegerField(min_value=0, help_text="The plan's version, as you last read it.")
    confirmation = OptionalText(help_text="From the plan's review. It is needed only where that has warnings.")
    teams = TeamChoiceSerializer(many=True, required=False, max_length=MAX_SEATS)


class PublicationSerializer(StrictSerializer):
    id = Uuid()
    plan = Uuid()
    version = serializers.IntegerField(source="plan_version", help_text="The plan's version at the time.")
    competitions = Ids(source="activities", help_text="Those whose teams still come from it.")
    published_by = Id(allow_null=True)
    published_at = serializers.DateTimeField()
    ended_by = Id(allow_null=True)
    ended_at = serializers.DateTimeField(allow_null=True, help_text="When it was withdrawn or replaced.")
    was_withdrawn = serializers.BooleanField()


class PublicationFilters(Filters):
    build = Uuid(required=False, source="plan__run__build")
    plan = Uuid(required=False)
    competition = Id(required=False, source="activities")
    is_standing = serializers.BooleanField(
        required=False, source="ended_at__isnull", help_text="It has been neither withdrawn nor replaced."
    )


class Publications(Resource):
    """A plan made into real teams, which students can see."""

    lookup_value_converter = "uuid"
    serializer_class = PublicationSerializer
    filter_serializer = PublicationFilters

    def get_queryset(self) -> QuerySet[Publication]:
        return Publication.objects.visible_to(self.user).prefetch_related("activities").order_by("published_at", "pk")

    @extend_schema(request=PublishSerializer)
    def create(self, request: Request) -> Response:
        """Publish a plan.

        Its teams replace any that its competitions have. Where there are warnings that `confirmation` does not cover,
        the answer is 409 `needs_confirming`, with an error for each. Publishing the same teams twice publishes once.
        """
        given = self.body(PublishSerializer)
        plan = named_row(Plan.objects.visible_to(self.user).with_inputs(), "plan", given["plan"])
        catch_up(plan)
        if plan.version != given["version"]:
            raise StalePlan("")
        sheets = review_plan(plan, self.user).sheets
        for position, team in enumerate(given.get("teams", [])):
            index = team.pop("number") - 1
            if index >= len(sheets) or not sheets[index].members:
                raise ValidationError({f"teams.{position}.number": _("This plan has no such team, or it is empty.")})
            sheets[index] = replace(sheets[index], **team)
            if mistakes := mistakes_in(sheets[index], possible_coaches([sheets[index]])):
                raise ValidationError({f"teams.{position}.{name}": text for name, text in mistakes.items()})
        choices = {"confirmed": given.get("confirmation", ""), "notify": given["notify"]}
        return self.answer(publish_plan(plan, self.user, version=plan.version, sheets=sheets, **choices))

    @extend_schema(request=NotifySerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: UUID) -> Response:
        """Withdraw the teams.

        Their members get their energy back. Refused once they have been evaluated; harmless once it has ended.
        """
        publication = self.get_object()
        withdraw(publication, self.user, **self.body(NotifySerializer))
        return self.answer(publication)
