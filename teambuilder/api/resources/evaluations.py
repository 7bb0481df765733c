from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.db.models import Count, Q, QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from teambuilder.accounts.models import Student, User
from teambuilder.api.resource import Resource, named_row
from teambuilder.api.resources.evaluation_serializers import (
    DeadlineSerializer,
    EvaluationSerializer,
    ExcuseSerializer,
    ExtensionSerializer,
    MarkingSerializer,
    MarkSerializer,
    OverrideSerializer,
    ParticipantSerializer,
    ReleaseSerializer,
    ResultSerializer,
)
from teambuilder.api.serializers import Filters, Id, Search
from teambuilder.collection.models import Activity
from teambuilder.evaluations import marks, people, rounds
from teambuilder.evaluations.models import Participant, Round
from teambuilder.evaluations.questions import Question
from teambuilder.evaluations.results import team_results


class EvaluationFilters(Filters):
    competition = Id(required=False, source="activity")
    status = serializers.ChoiceField(Round.Status.choices, required=False)
    search = Search("name")


class Evaluations(Resource):
    """A round in which teammates rate each other. It goes from draft to open, closed and released."""

    serializer_class = EvaluationSerializer
    filter_serializer = EvaluationFilters

    def get_queryset(self) -> QuerySet[Round]:
        place = "teams__participants"
        present = Q(**{f"{place}__student__isnull": False}) | Q(**{f"{place}__coach__isnull": False})
        present &= Q(**{f"{place}__is_excused": False})
        counts = {"asked": Count(place, filter=present), "answered": Count(f"{place}__answered_at", filter=present)}
        return Round.objects.visible_to(self.user).annotate(**counts).order_by("pk")

    def create(self, request: Request) -> Response:
        """Draft a round.

        Nobody is asked until it is opened.
        """
        given = _with_questions(self.body())
        competition = named_row(Activity.objects.visible_to(self.user), "competition", given.pop("activity"))
        return self.answer(rounds.create_round(competition, **given))

    @extend_schema(request=DeadlineSerializer)
    @transaction.atomic
    def partial_update(self, request: Request, pk: int) -> Response:
        """Change the deadline, or a draft's questions and settings.

        A new deadline reopens a round that has closed.
        """
        round_, given = self.get_object(), _with_questions(self.body(DeadlineSerializer))
        if given.keys() == {"deadline"}:
            rounds.set_deadline(self.user, round_, given["deadline"])
        elif given:
            rounds.change_draft(round_, **given)
        return self.answer(round_)

    def destroy(self, request: Request, pk: int) -> Response:
        """Delete a round in which nobody has answered."""
        rounds.delete_round(self.user, self.get_object())
        return self.deleted()

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def open(self, request: Request, pk: int) -> Response:
        """Open a draft, and ask its members and coaches to rate."""
        return self._apply(rounds.open_round)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def close(self, request: Request, pk: int) -> Response:
        """Close a round now, and update the profiles."""
        return self._apply(rounds.close_round)

    @extend_schema(request=ReleaseSerializer)
    @action(detail=True, methods=["post"])
    def release(self, request: Request, pk: int) -> Response:
        """Show a closed round's results to the students who have enough raters.

        With no body, that is scores and comments. Do it again to change what they see.
        """
        round_ = self.get_object()
        rounds.release_round(self.user, round_, **self.body(ReleaseSerializer))
        return self.answer(round_)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def remind(self, request: Request, pk: int) -> Response:
        """Remind those who have not answered, unless they were reminded within the hour."""
        round_ = self.get_object()
        rounds.send_reminders(round_)
        return self.answer(round_)

    @extend_schema(request=ParticipantSerializer)
    @action(detail=True, methods=["post"])
    def add(self, request: Request, pk: int) -> Response:
        """Add a late joiner to an open round, in the team that they are in now."""
        round_, given = self.get_object(), self.body(ParticipantSerializer)
        people.add_student(
            self.user, round_, named_row(Student.objects.visible_to(self.user), "student", given["student"])
        )
        return self.answer(round_)

    @extend_schema(request=ExcuseSerializer)
    @action(detail=True, methods=["post"])
    def excuse(self, request: Request, pk: int) -> Response:
        """Excuse a student who left, or bring them back. No rating from or about an excused student counts."""
        round_, given = self.get_object(), self.body(ExcuseSerializer)
        people.excuse(self.user, _participant(round_, given["student"]), excused=given["excused"])
        return self.answer(round_)

    @extend_schema(request=ExtensionSerializer)
    @action(detail=True, methods=["post"])
    def extend(self, request: Request, pk: int) -> Response:
        """Give one student more time. Nothing changes for anyone else."""
        round_, given = self.get_object(), self.body(ExtensionSerializer)
        rounds.extend_deadline(self.user, _participant(round_, given["student"]), given["deadline"])
        return self.answer(round_)

    @extend_schema(request=MarkingSerializer, responses=MarkingSerializer)
    @action(detail=True, methods=["get", "patch"])
    def marking(self, request: Request, pk: int) -> Response:
        """Read or change the team marks, and how they become individual marks."""
        round_ = self.get_object()
        if request.method == "PATCH":
            given, teams = self.body(MarkingSerializer), dict(round_.teams.values_list("source", "pk"))
            listed = given.pop("team_marks", [])
            if not all(each.keys() == {"source", "mark"} and each["source"] in teams for each in listed):
                raise serializers.ValidationError({"team_marks": [_("Each needs a team of this round, and a mark.")]})
            marks.set_marking(self.user, round_, {teams[each["source"]]: each["mark"] for each in listed}, **given)
        shown = vars(marks.marking_of(round_)) | {"team_marks": round_.teams.all()}
        return Response(MarkingSerializer(shown).data)

    @extend_schema(responses=MarkSerializer(many=True))
    @action(detail=True, query_serializer=Filters, url_path="marks", url_name="marks")
    def individual_marks(self, request: Request, pk: int) -> Response:
        """List each student's mark with its working, beside the mark as last confirmed."""
        round_ = self.get_object()
        marks.check_marked(round_)
        participants = self.paginate_queryset(round_.participants.taking_part().filter(is_coach=False).order_by("pk"))
        teams = round_.teams.filter(pk__in={each.team_id for each in participants})
        workings = {each.member.participant: each for each in marks.work_out(round_, teams)}
        return self.get_paginated_response(MarkSerializer([workings[each] for each in participants], many=True).data)

    @extend_schema(request=OverrideSerializer)
    @action(detail=True, methods=["post"])
    def override(self, request: Request, pk: int) -> Response:
        """Give a student another mark, with a reason. It counts once the marks are confirmed."""
        round_, given = self.get_object(), self.body(OverrideSerializer)
        marks.override_mark(self.user, _participant(round_, given["student"]), given["mark"], given.get("reason", ""))
        return self.answer(round_)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: int) -> Response:
        """Confirm a closed round's marks as they now work out."""
        return self._apply(marks.confirm_marks)

    @extend_schema(responses=ResultSerializer(many=True))
    @action(detail=True, query_serializer=Filters)
    def results(self, request: Request, pk: int) -> Response:
        """List each student's results.

        Like the round's spreadsheet, they name no rater and hold no comment. They are for staff: with few raters, a
        mean can show a student who gave what.
        """
        round_ = self.get_object()
        participants = self.paginate_queryset(round_.participants.taking_part().filter(is_coach=False).order_by("pk"))
        teams = team_results(round_.teams.filter(pk__in={each.team_id for each in participants}))
        results = {member.participant: member for team in teams for member in team.members}
        return self.get_paginated_response(ResultSerializer([results[each] for each in participants], many=True).data)

    def _apply(self, step: Callable[[User, Round], object]) -> Response:
        round_ = self.get_object()
        step(self.user, round_)
        return self.answer(round_)


def _with_questions(given: dict[str, Any]) -> dict[str, Any]:
    if "questions" not in given:
        return given
    return given | {"questions": [Question(**{"text": "", **each}) for each in given["questions"]]}


def _participant(round_: Round, student: int) -> Participant:
    """A student's entry in the round. If they moved between teams, it is the one that counts."""
    participants = round_.participants.filter(student=student).order_by("is_excused", "-pk")
    if participant := participants.first():
        return participant
    raise serializers.ValidationError({"student": [_("This student is not in the round.")]})
