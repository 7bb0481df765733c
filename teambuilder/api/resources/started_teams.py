from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from teambuilder.api.resource import Resource, named_row
from teambuilder.api.serializers import Filters, Id, Search, StrictSerializer
from teambuilder.collection.models import Activity
from teambuilder.starters import approving
from teambuilder.starters.models import MOST_MEMBERS, Group, Terms
from teambuilder.starters.publishing import publish_groups


class StartingTermsSerializer(StrictSerializer):
    id = Id(read_only=True)
    competition = Id(read_only=True, source="activity", help_text="The competition or project.")
    is_allowed = serializers.BooleanField(required=False, help_text="Publishing the teams turns it off.")
    smallest = serializers.IntegerField(required=False, min_value=1, max_value=MOST_MEMBERS)
    largest = serializers.IntegerField(required=False, min_value=1, max_value=MOST_MEMBERS)
    closes_on = serializers.DateField(required=False, allow_null=True, help_text="The last day for students.")
    is_open = serializers.BooleanField(read_only=True, help_text="Students can start and change teams today.")


class NewStartingTermsSerializer(StartingTermsSerializer):
    competition = Id(help_text="The competition or project.")


class StartingTermsFilters(Filters):
    competition = Id(required=False, source="activity")


class StartingTerms(Resource):
    """How students may start their own teams for a competition or a project."""

    serializer_class = StartingTermsSerializer
    filter_serializer = StartingTermsFilters

    def get_queryset(self) -> QuerySet[Terms]:
        terms = Terms.objects.filter(activity__in=Activity.objects.visible_to(self.user))
        return terms.select_related("activity").order_by("pk")

    @extend_schema(request=NewStartingTermsSerializer)
    def create(self, request: Request) -> Response:
        """Let students start teams.

        Where the competition has terms already, this changes them.
        """
        given = self.body(NewStartingTermsSerializer)
        activity = named_row(Activity.objects.visible_to(self.user), "competition", given.pop("competition"))
        return self.answer(approving.set_terms(activity, by=self.user, **given))

    def partial_update(self, request: Request, pk: int) -> Response:
        """Change the sizes or the last day, or close it."""
        return self.answer(approving.set_terms(self.get_object().activity, by=self.user, **self.body()))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def publish(self, request: Request, pk: int) -> Response:
        """Publish the approved teams just as they are, with no build.

        Those who opted out are left out, and teams that the competition already has are not touched.
        """
        terms = self.get_object()
        publish_groups(terms.activity, by=self.user)
        return self.answer(terms)


class StartedMemberSerializer(StrictSerializer):
    student = Id()
    number = serializers.CharField(source="student.number")
    name = serializers.CharField(source="student.name")


class StartedTeamSerializer(StrictSerializer):
    id = Id()
    competition = Id(source="activity", help_text="The competition or project.")
    name = serializers.CharField()
    approval = serializers.ChoiceField(Group.Status.choices, source="status")
    reason = serializers.CharField(help_text="Why it was sent back.")
    has_room = serializers.BooleanField()
    coach = Id(allow_null=True, help_text="The member of staff whom it asked.")
    version = serializers.IntegerField(help_text="Rises with each change.")
    members = StartedMemberSerializer(many=True)


class ApprovalSerializer(StrictSerializer):
    version = serializers.IntegerField(min_value=0, help_text="The team's version, as you last read it.")


class SendBackSerializer(ApprovalSerializer):
    reason = serializers.CharField(max_length=approving.LONGEST_REASON, help_text="Every member reads this.")


class StartedTeamFilters(Filters):
    competition = Id(required=False, source="activity")
    student = Id(required=False, source="members__student")
    approval = serializers.ChoiceField(Group.Status.choices, required=False, source="status")
    search = Search("name")


class StartedTeams(Resource):
    """A team that students started. Builds keep an approved one together."""

    serializer_class = StartedTeamSerializer
    filter_serializer = StartedTeamFilters

    def get_queryset(self) -> QuerySet[Group]:
        return Group.objects.taught_by(self.user).with_members()

    def destroy(self, request: Request, pk: int) -> Response:
        """Dissolve it."""
        approving.dissolve(self.get_object(), by=self.user)
        return self.deleted()

    @extend_schema(request=ApprovalSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: int) -> Response:
        """Approve it.

        Refused if it has changed since `version`.
        """
        group = self.get_object()
        approving.approve(group, by=self.user, **self.body(ApprovalSerializer))
        return self.answer(group)

    @extend_schema(request=SendBackSerializer)
    @action(detail=True, methods=["post"], url_path="send-back")
    def send_back(self, request: Request, pk: int) -> Response:
        """Send it back, with a reason."""
        group = self.get_object()
        approving.send_back(group, by=self.user, **self.body(SendBackSerializer))
        return self.answer(group)
