from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from optimizer import rules
from teambuilder.api.resource import Resource, named_row
from teambuilder.api.serializers import Filters, Id, Ids, OptionalText, StrictSerializer, Uuid
from teambuilder.teams.kinds import KINDS
from teambuilder.teams.models import Build, Rule
from teambuilder.teams.rule_inputs import from_file, inputs_of
from teambuilder.teams.rules import add_rule, delete_rule


def _rule_classes() -> list[type[rules.Rule]]:
    return [rule_class for kind in KINDS.values() for rule_class in kind.rulebook.classes.values()]


def _first_of_each_kind() -> dict[str, type[rules.Rule]]:
    """Kinds of build can share a rule's name. The first of them describes it."""
    first: dict[str, type[rules.Rule]] = {}
    for rule_class in _rule_classes():
        first.setdefault(rule_class.kind(), rule_class)
    return first


def _meaning(rule_class: type[rules.Rule]) -> str:
    inputs = inputs_of(rule_class)
    required = {name for name, (key, _input) in inputs.items() if key in rule_class.required_keys()}
    parts = {"Needs": required, "May have": inputs.keys() - required}
    keys = (f"{verb}: {', '.join(sorted(names))}." for verb, names in parts.items() if names)
    return " ".join([gettext(rule_class.meaning), *keys])


def _field(asked: rules.Input) -> serializers.Field:
    match asked.of:
        case "students":
            return Ids(required=False)
        case "competition":
            return Id(required=False, allow_null=True, help_text="The one in which it holds; null for all.")
        case "competitions":
            return Ids(required=False, help_text="Those that clash.")
        case "team_number":
            return Id(
                required=False, allow_null=True, help_text="Within the competition, counted from 1; null for any."
            )
        case "team":
            return OptionalText(help_text="The id of one of the build's teams.")
        case "tag":
            return OptionalText(help_text="A student's tag, or such as `major: Physics` or `year: 2`.")
        case "number":
            return serializers.IntegerField(required=False, allow_null=True, min_value=0)


class RuleSerializer(StrictSerializer):
    id = Id(read_only=True)
    build = Uuid()
    is_for_everyone = serializers.BooleanField(read_only=True, help_text="An `entries` rule made with no students.")

    def get_fields(self) -> dict[str, serializers.Field]:
        """Has the inputs of every rule class. A rule gives null, or nothing, for those that are not its own."""
        fields = super().get_fields()
        fields["kind"] = serializers.ChoiceField(
            [(kind, _meaning(each)) for kind, each in _first_of_each_kind().items()]
        )
        for rule_class in _rule_classes():
            for name, (_key, asked) in inputs_of(rule_class).items():
                fields.setdefault(name, _field(asked))
        return fields

    def to_representation(self, rule: Rule) -> dict[str, Any]:
        values = {name: "" if isinstance(field, OptionalText) else None for name, field in self.fields.items()}
        for name, (key, asked) in inputs_of(KINDS[rule.build.kind].rulebook.classes[rule.kind]).items():
            if key in rule.values:
                values[name] = from_file(asked, rule.values[key])
        columns = {
            "id": rule.pk,
            "build": rule.build_id,
            "kind": rule.kind,
            "is_for_everyone": rule.is_for_everyone,
            "students": rule.students,
            "competition": rule.competition_id,
            "competitions": rule.competitions,
        }
        return super().to_representation(values | columns)


class RuleFilters(Filters):
    build = Uuid(required=False)
    student = Id(required=False, source="students")

    def get_fields(self) -> dict[str, serializers.Field]:
        titles = [(kind, gettext(rule_class.title)) for kind, rule_class in _first_of_each_kind().items()]
        return super().get_fields() | {"kind": serializers.ChoiceField(titles, required=False)}


class Rules(Resource):
    """Something that every plan of a competition build must keep to."""

    serializer_class = RuleSerializer
    filter_serializer = RuleFilters

    def get_queryset(self) -> QuerySet[Rule]:
        rows = Rule.objects.filter(build__in=Build.objects.visible_to(self.user)).select_related("build")
        return rows.prefetch_related("students", "competitions").order_by("pk")

    def create(self, request: Request) -> Response:
        """Add a rule.

        It holds from the build's next run.
        """
        given = self.body()
        build = named_row(Build.objects.visible_to(self.user), "build", given.pop("build"))
        return self.answer(add_rule(build, given.pop("kind"), given, by=self.user))

    def destroy(self, request: Request, pk: int) -> Response:
        """Delete a rule."""
        delete_rule(self.get_object(), by=self.user)
        return self.deleted()
