from collections.abc import Callable

from django.db.models import Count, Q, QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from teambuilder.accounts.models import User
from teambuilder.api.resource import Resource, chosen
from teambuilder.api.shapes import Filters, Id, OptionalText, Search, Shape
from teambuilder.collection.models import Activity
from teambuilder.evaluations import rounds
from teambuilder.evaluations.flags import FLAGS
from teambuilder.evaluations.models import Round
from teambuilder.evaluations.results import MemberResult, team_results


class DeadlineSerializer(Shape):
    deadline = serializers.DateTimeField(help_text="In the future, and within a year.")


class EvaluationSerializer(DeadlineSerializer):
    id = Id(read_only=True)
    competition = Id(source="activity", help_text="A competition or a project. It must have teams.")
    name = OptionalText(max_length=200, help_text="By default, the competition's.")
    status = serializers.ChoiceField(Round.Status.choices, read_only=True)
    asked = serializers.IntegerField(read_only=True, help_text="How many members and coaches were asked to rate.")
    answered = serializers.IntegerField(read_only=True)


class ResultSerializer(Shape):
    """Means run from 1 to 5, and are null where no rating counts."""

    student = Id(source="participant.student_id")
    team = Id(source="participant.team.source_id")
    answered_at = serializers.DateTimeField(source="participant.answered_at", allow_null=True)
    raters = serializers.IntegerField(help_text="Teammates and the coach, less any ratings that were set aside.")
    leadership = serializers.FloatField(allow_null=True)
    cooperation = serializers.FloatField(allow_null=True)
    teammates_mean = serializers.FloatField(source="peers_mean", allow_null=True, help_text="Without the coach.")
    own_rating = serializers.FloatField(allow_null=True)
    contribution_factor = serializers.FloatField(
        source="factor", allow_null=True, help_text="Their teammates' mean, over the team's mean of those."
    )
    flags = serializers.SerializerMethodField()

    @extend_schema_field(serializers.ListField(child=serializers.ChoiceField([(f.key, f.meaning) for f in FLAGS])))
    def get_flags(self, result: MemberResult) -> list[str]:
        return [flag.key for flag in result.flags]


class EvaluationFilters(Filters):
    competition = Id(required=False, source="activity")
    status = serializers.ChoiceField(Round.Status.choices, required=False)
    search = Search("name")


class Evaluations(Resource):
    """A round in which teammates rate each other. It goes from draft to open, closed and released."""

    serializer_class = EvaluationSerializer
    filter_shape = EvaluationFilters

    def get_queryset(self) -> QuerySet[Round]:
        place = "teams__participants"
        present = Q(**{f"{place}__student__isnull": False}) | Q(**{f"{place}__coach__isnull": False})
        counts = {"asked": Count(place, filter=present), "answered": Count(f"{place}__answered_at", filter=present)}
        return Round.objects.visible_to(self.user).annotate(**counts).order_by("pk")

    def create(self, request: Request) -> Response:
        """Draft a round.

        Nobody is asked until it is opened.
        """
        given = self.body()
        competition = chosen(Activity.objects.visible_to(self.user), "competition", given.pop("activity"))
        return self.answer(rounds.create_round(competition, **given))

    @extend_schema(request=DeadlineSerializer)
    def partial_update(self, request: Request, pk: int) -> Response:
        """Change the deadline.

        This reopens a round that has closed.
        """
        round_, given = self.get_object(), self.body(DeadlineSerializer)
        if given:
            rounds.set_deadline(self.user, round_, given["deadline"])
        return self.answer(round_)

    def destroy(self, request: Request, pk: int) -> Response:
        """Delete a round in which nobody has answered."""
        rounds.delete_round(self.user, self.get_object())
        return self.deleted()

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def open(self, request: Request, pk: int) -> Response:
        """Open a draft, and ask its members and coaches to rate."""
        return self._take(rounds.open_round)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def close(self, request: Request, pk: int) -> Response:
        """Close a round now, and update the profiles."""
        return self._take(rounds.close_round)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def release(self, request: Request, pk: int) -> Response:
        """Show a closed round's results to the students who have enough raters."""
        return self._take(rounds.release_round)

    @extend_schema(responses=ResultSerializer(many=True))
    @action(detail=True, query_shape=Filters)
    def results(self, request: Request, pk: int) -> Response:
        """List each student's results.

        Like the round's spreadsheet, they name no rater and hold no comment. They are for staff: with few raters, a
        mean can show a student who gave what.
        """
        round_ = self.get_object()
        places = self.paginate_queryset(round_.participants.exclude(student=None).order_by("pk"))
        teams = team_results(round_.teams.filter(pk__in={place.team_id for place in places}))
        results = {member.participant: member for team in teams for member in team.members}
        return self.get_paginated_response(ResultSerializer([results[place] for place in places], many=True).data)

    def _take(self, step: Callable[[User, Round], None]) -> Response:
        round_ = self.get_object()
        step(self.user, round_)
        return self.answer(round_)
