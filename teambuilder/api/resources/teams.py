from functools import cached_property
from typing import Any

from django.db.models import Prefetch, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from teambuilder.api.resource import Resource
from teambuilder.api.serializers import Filters, Id, OptionalText, Search, StrictSerializer
from teambuilder.collection.activities import save_team
from teambuilder.collection.awards.lists import AwardLists, award_lists
from teambuilder.collection.models import Activity, Membership, Team


class TeamMemberSerializer(StrictSerializer):
    student = Id()
    number = serializers.CharField(source="student.number")
    name = serializers.CharField(source="student.name")
    is_captain = serializers.BooleanField()


class TeamSerializer(StrictSerializer):
    id = Id(read_only=True)
    competition = Id(read_only=True, source="activity")
    name = serializers.CharField(max_length=200)
    coach = Id(allow_null=True, help_text="A member of staff.")
    coach_name = OptionalText(max_length=200, help_text="A coach who has no account.")
    topic = OptionalText(max_length=200, help_text="The project that it works on.")
    award = OptionalText(max_length=200, help_text="In words. Text that surely names a level or a grade sets them.")
    award_level = OptionalText(max_length=20, help_text="A `key` from `teams/award-lists/`, or empty.")
    award_grade = OptionalText(max_length=20, help_text="Likewise.")
    members = TeamMemberSerializer(source="memberships", many=True, read_only=True)

    def to_representation(self, team: Team) -> dict[str, Any]:
        level, grade = self._lists.of(team)
        return super().to_representation(team) | {"award_level": level, "award_grade": grade}

    @cached_property
    def _lists(self) -> AwardLists:
        return award_lists()


class AwardEntrySerializer(StrictSerializer):
    key = serializers.CharField()
    name = serializers.CharField()
    rank = serializers.IntegerField(help_text="1 is the best. Entries of one rank count the same.")


class AwardListsSerializer(StrictSerializer):
    levels = AwardEntrySerializer(many=True)
    grades = AwardEntrySerializer(many=True)


class TeamFilters(Filters):
    competition = Id(required=False, source="activity")
    student = Id(required=False, source="memberships__student")
    coach = Id(required=False)
    search = Search("name")


class Teams(Resource):
    """A real team of a competition or a project: published from a plan, imported, or made by hand."""

    serializer_class = TeamSerializer
    filter_serializer = TeamFilters

    def get_queryset(self) -> QuerySet[Team]:
        teams = Team.objects.filter(activity__in=Activity.objects.visible_to(self.user))
        seats = Prefetch("memberships", Membership.objects.select_related("student"))
        return teams.prefetch_related(seats).order_by("pk")

    @extend_schema(responses=AwardListsSerializer)
    @action(detail=False, url_path="award-lists")
    def award_lists(self, request: Request) -> Response:
        """Read the school's award levels and grades.

        An admin edits them under School settings.
        """
        lists = award_lists()
        return Response(AwardListsSerializer({"levels": lists.levels.values(), "grades": lists.grades.values()}).data)

    def partial_update(self, request: Request, pk: int) -> Response:
        """Change a team's name, coach or award.

        To change its members, edit the plan and publish it again.
        """
        team = self.get_object()
        for name, value in self.body().items():
            setattr(team, "coach_id" if name == "coach" else name, value)
        return self.answer(save_team(team, by=self.user))
