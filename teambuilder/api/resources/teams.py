from django.db.models import Prefetch, QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from teambuilder.api.resource import Resource
from teambuilder.api.shapes import Filters, Id, OptionalText, Search, Shape
from teambuilder.collection.activities import save_team
from teambuilder.collection.models import Activity, Membership, Team


class TeamMemberSerializer(Shape):
    student = Id()
    number = serializers.CharField(source="student.number")
    name = serializers.CharField(source="student.name")
    is_captain = serializers.BooleanField()


class TeamSerializer(Shape):
    id = Id(read_only=True)
    competition = Id(read_only=True, source="activity")
    name = serializers.CharField(max_length=200)
    coach = Id(allow_null=True, help_text="A member of staff.")
    coach_name = OptionalText(max_length=200, help_text="A coach who has no account.")
    topic = OptionalText(max_length=200, help_text="The project that it works on.")
    award = OptionalText(max_length=200)
    members = TeamMemberSerializer(source="memberships", many=True, read_only=True)


class TeamFilters(Filters):
    competition = Id(required=False, source="activity")
    student = Id(required=False, source="memberships__student")
    coach = Id(required=False)
    search = Search("name")


class Teams(Resource):
    """A real team of a competition or a project: published from a plan, imported, or made by hand."""

    serializer_class = TeamSerializer
    filter_shape = TeamFilters

    def get_queryset(self) -> QuerySet[Team]:
        teams = Team.objects.filter(activity__in=Activity.objects.visible_to(self.user))
        seats = Prefetch("memberships", Membership.objects.select_related("student"))
        return teams.prefetch_related(seats).order_by("pk")

    def partial_update(self, request: Request, pk: int) -> Response:
        """Change a team's name, coach or award.

        To change its members, edit the plan and publish it again.
        """
        team = self.get_object()
        for name, value in self.body().items():
            setattr(team, "coach_id" if name == "coach" else name, value)
        return self.answer(save_team(team, by=self.user))
