"""A class build's settings, as the API reads and shows them. The service checks their ranges and their fields."""

from typing import Any, get_args

from rest_framework import serializers

from teambuilder.api.serializers import OptionalText, StrictSerializer, Texts
from teambuilder.teams.kinds.groups.settings import MOST_CRITERIA, MOST_TOPICS, CriterionName, Level, Settings
from teambuilder.teams.models import Build

OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}


class ClassCriterionSerializer(StrictSerializer):
    criterion = serializers.ChoiceField(get_args(CriterionName))
    field = serializers.CharField(
        help_text="A key such as `field:12`, `major`, `tags`, `attribute:leadership` or `course:theory:CS101`; "
        "or one that is worked out: `marks`, `answered`, `teammates` or `rather_not`."
    )
    level = serializers.ChoiceField(Level.choices, required=False, help_text="By default, `important`.")
    values = Texts(help_text="For `count` and `not_alone`: the values that count.", **OPTIONAL)
    at_least = serializers.FloatField(help_text="The same, for a number: the least that counts.", **OPTIONAL)
    min = serializers.IntegerField(help_text="For `count`: the fewest such members.", **OPTIONAL)
    max = serializers.IntegerField(help_text="For `count`: the most.", **OPTIONAL)
    slots = serializers.IntegerField(help_text="For `meet`: hours a week.", **OPTIONAL)
    within = serializers.FloatField(help_text="For `alike`, on a number: the widest range.", **OPTIONAL)
    tolerance = serializers.FloatField(help_text="For `balance`: in the class's standard deviations.", **OPTIONAL)


class TopicSerializer(StrictSerializer):
    name = serializers.CharField(max_length=200, help_text="As students ranked it.")
    min = serializers.IntegerField(help_text="Members in its smallest team.")
    max = serializers.IntegerField(help_text="Members in its largest.")
    teams = serializers.IntegerField(required=False, help_text="The most teams that it can have; by default, 1.")
    optional = serializers.BooleanField(required=False, help_text="It may stay closed. By default, true.")
    only = serializers.DictField(child=Texts(), required=False, help_text="By a field's key, the values that may join.")


class ClassSettingsSerializer(StrictSerializer):
    team_size = serializers.IntegerField(required=False, help_text="About how many in each team; by default, 4.")
    team_count = serializers.IntegerField(help_text="Or else, how many teams.", **OPTIONAL)
    section_field = OptionalText(help_text="The key of a category. Each team stays within one of its values.")
    topics = TopicSerializer(
        many=True,
        required=False,
        max_length=MOST_TOPICS,
        help_text="Projects to work on. They replace the sizes above.",
    )
    criteria = ClassCriterionSerializer(many=True, required=False, max_length=MOST_CRITERIA)
    new_teammates = serializers.BooleanField(required=False, help_text="Keep former teammates apart where possible.")
    signed_up_only = serializers.BooleanField(required=False)
    show_criteria = serializers.BooleanField(required=False, help_text="Students see those that are not sensitive.")

    def get_attribute(self, build: Build) -> dict[str, Any] | None:
        return Settings.of(build).model_dump(mode="json") if build.kind == "groups" else None
