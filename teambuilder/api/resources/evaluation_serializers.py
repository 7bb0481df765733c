"""The bodies of evaluation rounds, their questions and their marks."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from teambuilder.api.serializers import Id, OptionalText, StrictSerializer, Texts
from teambuilder.evaluations.flags import RATING_FLAGS
from teambuilder.evaluations.models import Round
from teambuilder.evaluations.questions import MOST_QUESTIONS, About, Kind, ProfileScales
from teambuilder.evaluations.results import MemberResult
from teambuilder.evaluations.rounds import MAX_INSTRUCTIONS


class Figure(serializers.DecimalField):
    """A number with at most two decimals."""

    def __init__(self, **options: Any) -> None:
        super().__init__(max_digits=7, decimal_places=2, coerce_to_string=False, **options)


class RoundQuestionSerializer(StrictSerializer):
    key = serializers.CharField(read_only=True, help_text="Names it in a result's `means`.")
    text = serializers.CharField()
    answered_by = serializers.ChoiceField(Kind.choices, source="kind", default="scale")
    about = serializers.ChoiceField(About.choices, default="teammates")
    levels = Texts(required=False, help_text="A scale's 3 to 7 levels, from the weakest.")
    counts = serializers.BooleanField(default=False, help_text="Whether it goes into the marking factor.")
    is_required = serializers.BooleanField(default=False, help_text="Scales and points always are.")


class DeadlineSerializer(StrictSerializer):
    deadline = serializers.DateTimeField(help_text="In the future, and within a year.")
    name = OptionalText(max_length=200, help_text="By default, the competition's.")
    opens_at = serializers.DateTimeField(required=False, allow_null=True, help_text="When a draft opens by itself.")
    instructions = OptionalText(max_length=MAX_INSTRUCTIONS)
    questions = RoundQuestionSerializer(many=True, required=False, max_length=MOST_QUESTIONS)
    profile_scales = serializers.ChoiceField(
        ProfileScales.choices, required=False, help_text="Whether leadership and cooperation are asked, and count."
    )
    is_marked = serializers.BooleanField(required=False, help_text="Whether the form says that marks may follow.")
    min_raters = serializers.IntegerField(required=False, help_text="At least the school's, which 0 in a draft means.")
    only_answerers_see = serializers.BooleanField(required=False)


class EvaluationSerializer(DeadlineSerializer):
    id = Id(read_only=True)
    competition = Id(source="activity", help_text="A competition or a project. It must have teams.")
    status = serializers.ChoiceField(Round.Status.choices, read_only=True)
    asked = serializers.IntegerField(read_only=True, help_text="How many members and coaches were asked to rate.")
    answered = serializers.IntegerField(read_only=True)
    shows_scores = serializers.BooleanField(read_only=True)
    shows_comments = serializers.BooleanField(read_only=True)
    shows_marks = serializers.BooleanField(read_only=True)


class ResultSerializer(StrictSerializer):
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
    marking_factor = serializers.FloatField(help_text="The sum of the shares that their teammates gave them.")
    means = serializers.SerializerMethodField(help_text="On each scale and split of points, by its question's key.")
    rests_on_few = serializers.BooleanField(help_text="Fewer than three teammates' ratings count.")
    is_far_from_others = serializers.BooleanField(
        source="outlier_direction", help_text="As a rater. It raises no flag on others."
    )

    def get_means(self, result: MemberResult) -> dict[str, float]:
        return {key: total / result.raters for key, total in result.totals.items()}

    @extend_schema_field(
        serializers.ListField(child=serializers.ChoiceField([(f.key, f.meaning) for f in RATING_FLAGS]))
    )
    def get_flags(self, result: MemberResult) -> list[str]:
        return [flag.key for flag in result.flags if flag in RATING_FLAGS]


class ReleaseSerializer(StrictSerializer):
    scores = serializers.BooleanField(default=True)
    comments = serializers.BooleanField(default=True)
    marks = serializers.BooleanField(default=False, help_text="They must be confirmed.")


class ParticipantSerializer(StrictSerializer):
    student = Id()


class ExcuseSerializer(ParticipantSerializer):
    excused = serializers.BooleanField(default=True)


class ExtensionSerializer(ParticipantSerializer):
    deadline = serializers.DateTimeField(help_text="After the round's own.")


class OverrideSerializer(ParticipantSerializer):
    mark = Figure(allow_null=True, help_text="Null removes the override.")
    reason = OptionalText()


class TeamMarkSerializer(StrictSerializer):
    team = Id(source="source")
    mark = Figure(allow_null=True)


class MarkingSerializer(StrictSerializer):
    """Mark = team mark × (1 − weight + weight × factor) − penalty, between 0 and the maximum."""

    maximum = Figure()
    weight = Figure(help_text="From 0 to 1.")
    floor = Figure(allow_null=True, help_text="The lowest factor that counts.")
    ceiling = Figure(allow_null=True, help_text="The highest factor that counts.")
    penalty = Figure(help_text="Marks taken off for not answering.")
    decimals = serializers.IntegerField(min_value=0, max_value=2)
    team_marks = TeamMarkSerializer(many=True, help_text="A change lists only the teams whose mark it sets.")
    confirmed_at = serializers.DateTimeField(read_only=True, allow_null=True)


class MarkSerializer(StrictSerializer):
    student = Id(source="member.participant.student_id")
    team = Id(source="member.participant.team.source_id")
    team_mark = Figure(source="member.participant.team.mark", allow_null=True)
    marking_factor = serializers.FloatField(source="factor")
    held_factor = serializers.FloatField(help_text="Between the floor and the ceiling.")
    penalty = Figure()
    override = Figure(allow_null=True)
    mark = Figure(source="value", allow_null=True, help_text="As it would be confirmed now.")
    confirmed = Figure(allow_null=True, help_text="As last confirmed. Only this is a student's mark.")
