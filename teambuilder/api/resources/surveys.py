"""Surveys, their questions, and students' responses."""

from typing import Any

from django.db.models import F, QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from teambuilder.api.resource import Resource, named_row, renamed_errors
from teambuilder.api.resources.fields import TypedValue
from teambuilder.api.serializers import Filters, Id, Ids, OptionalText, Search, StrictSerializer, Texts
from teambuilder.collection.fields.names import sounds_sensitive
from teambuilder.collection.fields.values import MAX_ITEMS
from teambuilder.collection.models import Activity
from teambuilder.surveys import answering, models, questions, services
from teambuilder.surveys.models import Aim, Kind, Question, Survey


class SurveySerializer(StrictSerializer):
    id = Id(read_only=True)
    competition = Id(source="activity", help_text="The project or competition. It cannot be changed.")
    name = serializers.CharField(max_length=200, required=False)
    introduction = OptionalText(max_length=2_000)
    status = serializers.CharField(read_only=True, help_text="`draft`, `open` or `closed`.")
    deadline = serializers.DateTimeField(
        required=False, allow_null=True, help_text="A later one opens a closed survey again."
    )
    week = serializers.DateField(
        read_only=True, allow_null=True, help_text="The Monday of the week by whose clocks times are converted."
    )
    questions = Ids(read_only=True)


class OpeningSerializer(StrictSerializer):
    deadline = serializers.DateTimeField()
    invite = serializers.BooleanField(default=True, help_text="Whether to send invitations, where mail is on.")


class SurveyFilters(Filters):
    competition = Id(required=False, source="activity")
    search = Search("name")


class Surveys(Resource):
    """Questions for the students of a project or competition. The answers are values of their cohorts' fields."""

    serializer_class = SurveySerializer
    filter_serializer = SurveyFilters

    def get_queryset(self) -> QuerySet[Survey]:
        return Survey.objects.visible_to(self.user).prefetch_related("questions")

    def create(self, request: Request) -> Response:
        """Draft a survey."""
        given = self.body()
        if given.pop("deadline", None):
            raise ValidationError({"deadline": _("Give the deadline when you open the survey.")})
        activity = named_row(Activity.objects.visible_to(self.user), "competition", given.pop("activity"))
        return self.answer(services.create_survey(activity, by=self.user, **given))

    def partial_update(self, request: Request, pk: int) -> Response:
        """Change a survey."""
        survey, given = self.get_object(), self.body()
        if given.pop("activity", survey.activity_id) != survey.activity_id:
            raise ValidationError({"competition": _("This cannot be changed.")})
        return self.answer(services.change_survey(survey, by=self.user, **given))

    def destroy(self, request: Request, pk: int) -> Response:
        """Delete a survey.

        Its fields and every answer go with it, for good.
        """
        services.delete_survey(self.get_object(), by=self.user)
        return self.deleted()

    @extend_schema(request=OpeningSerializer)
    @action(detail=True, methods=["post"])
    def open(self, request: Request, pk: int) -> Response:
        """Open a draft."""
        survey = self.get_object()
        return self.answer(services.open_survey(survey, by=self.user, **self.body(OpeningSerializer)))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def remind(self, request: Request, pk: int) -> Response:
        """Write to those who have not answered, at most once an hour."""
        services.remind(survey := self.get_object(), by=self.user)
        return self.answer(survey)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def close(self, request: Request, pk: int) -> Response:
        """Close a survey now."""
        services.close_survey(survey := self.get_object(), by=self.user)
        return self.answer(survey)


class ProjectSizesSerializer(StrictSerializer):
    min = serializers.IntegerField(min_value=1)
    max = serializers.IntegerField(min_value=1)
    teams = serializers.IntegerField(min_value=1, required=False, allow_null=True, help_text="The most teams.")

    def to_representation(self, sizes: list[int | None]) -> dict[str, int | None]:
        return dict(zip(("min", "max", "teams"), sizes, strict=True))


class QuestionSerializer(StrictSerializer):
    id = Id(read_only=True)
    survey = Id(help_text="It cannot be changed.")
    type = serializers.ChoiceField(Kind.choices, source="kind", help_text="It cannot be changed.")
    text = serializers.CharField(max_length=500)
    name = serializers.CharField(max_length=60, help_text="Its fields' name, made longer where that is taken.")
    options = Texts(required=False, max_length=MAX_ITEMS, help_text="Its choices, projects, or a scale's two ends.")
    sizes = ProjectSizesSerializer(many=True, required=False, help_text="For a ranking: one for each project.")
    most = serializers.IntegerField(
        min_value=1, max_value=questions.MOST_NAMED, required=False, help_text="How many classmates or projects."
    )
    aim = serializers.ChoiceField(Aim.choices, required=False, help_text="The criterion that a build starts with.")
    is_required = serializers.BooleanField(required=False)
    is_sensitive = serializers.BooleanField(required=False, help_text="By default, the name decides.")
    stored_in = Ids(source="fields", read_only=True, help_text="The field of each cohort, once the survey is open.")


class QuestionFilters(Filters):
    survey = Id(required=False)


class Questions(Resource):
    """A question of a survey."""

    serializer_class = QuestionSerializer
    filter_serializer = QuestionFilters

    def get_queryset(self) -> QuerySet[Question]:
        own = Question.objects.filter(survey__in=Survey.objects.visible_to(self.user))
        return own.order_by("survey_id", "position", "pk").prefetch_related("fields")

    def create(self, request: Request) -> Response:
        """Add a question, after the others."""
        given = self.body()
        survey = named_row(Survey.objects.visible_to(self.user), "survey", given.pop("survey"))
        return self._save(Question(survey=survey, is_sensitive=sounds_sensitive(given["name"])), given)

    def partial_update(self, request: Request, pk: int) -> Response:
        """Change a question."""
        question, given = self.get_object(), self.body()
        if given.pop("survey", question.survey_id) != question.survey_id:
            raise ValidationError({"survey": _("This cannot be changed.")})
        return self._save(question, given)

    def destroy(self, request: Request, pk: int) -> Response:
        """Delete a question.

        Its fields and their values go with it, for good.
        """
        questions.delete_question(self.get_object(), by=self.user)
        return self.deleted()

    def _save(self, question: Question, given: dict[str, Any]) -> Response:
        if "sizes" in given:
            if not all("min" in each and "max" in each for each in given["sizes"]):
                raise ValidationError({"sizes": _("Give the sizes of every project.")})
            given["sizes"] = [[each["min"], each["max"], each.get("teams")] for each in given["sizes"]]
        for name, value in given.items():
            setattr(question, name, value)
        with renamed_errors({"kind": "type"}.get):
            return self.answer(questions.save_question(question, by=self.user))


class AnswerSerializer(StrictSerializer):
    question = Id()
    value = TypedValue(allow_null=True, help_text="As in `values/`, with hours in the site's time zone.")


@extend_schema_field(AnswerSerializer(many=True))
class Answers(serializers.ListField):
    child = AnswerSerializer()

    def get_attribute(self, response: models.Response) -> list[dict[str, Any]]:
        stored = answering.stored_answers(response.survey, response.student)
        return [{"question": question, "value": value} for question, value in sorted(stored.items())]


class SurveyResponseSerializer(StrictSerializer):
    id = Id(read_only=True)
    survey = Id()
    student = Id()
    sent_at = serializers.DateTimeField(read_only=True)
    entered_by = Id(read_only=True, allow_null=True, help_text="The teacher who answered for them, if one did.")
    time_zone = OptionalText(max_length=64, help_text="The student's own, such as `Asia/Kolkata`.")
    answers = Answers(max_length=questions.MOST_QUESTIONS)


class SurveyResponseSummarySerializer(SurveyResponseSerializer):
    answers = None  # type: ignore[assignment]


class ResponseFilters(Filters):
    survey = Id(required=False)
    student = Id(required=False)


class Responses(Resource):
    """What one student sent. Drafts are never shown. To read many answers, list `values/`."""

    serializer_class = SurveyResponseSerializer
    summary_serializer = SurveyResponseSummarySerializer
    filter_serializer = ResponseFilters

    def get_queryset(self) -> QuerySet[models.Response]:
        own = Survey.objects.visible_to(self.user)
        sent = models.Response.objects.exclude(sent_at=None)
        return sent.filter(survey__in=own, survey__activity__cohorts=F("student__cohort"))

    def create(self, request: Request) -> Response:
        """Answer for a student.

        A question that is left out keeps its answer, and null clears it.
        """
        given = self.body()
        survey = named_row(Survey.objects.visible_to(self.user), "survey", given["survey"])
        student = named_row(survey.activity.students, "student", given["student"])
        answers = {each["question"]: each["value"] for each in given["answers"]}
        places = {f"q{each['question']}": f"answers.{index}.value" for index, each in enumerate(given["answers"])}
        with renamed_errors(places.get):
            zone = given.get("time_zone", "")
            return self.answer(answering.send_answers(survey, student, answers, zone=zone, teacher=self.user))
