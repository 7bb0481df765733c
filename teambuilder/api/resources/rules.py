from functools import partial

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from teambuilder.api.page_forms import submit
from teambuilder.api.resource import Resource, chosen
from teambuilder.api.shapes import Filters, Id, Ids, OptionalText, Shape, Uuid
from teambuilder.teams.kinds.competition.rule_forms import RULE_FIELDS, RuleForm
from teambuilder.teams.models import Build, Rule


def _meaning(required: set[str], optional: set[str], meaning: object) -> str:
    parts = {"Needs": required, "May have": optional}
    return " ".join([str(meaning), *(f"{verb}: {', '.join(sorted(names))}." for verb, names in parts.items() if names)])


class RuleSerializer(Shape):
    id = Id(read_only=True)
    build = Uuid()
    kind = serializers.ChoiceField([(str(kind), _meaning(*fields)) for kind, fields in RULE_FIELDS.items()])
    students = Ids(required=False)
    is_for_everyone = serializers.BooleanField(read_only=True, help_text="An `entries` rule made with no students.")
    competition = Id(required=False, allow_null=True, help_text="The one in which it holds; null for all.")
    competitions = Ids(required=False, help_text="Those that clash.")
    team = Id(required=False, allow_null=True, help_text="Within the competition, counted from 1; null for any.")
    tag = OptionalText(help_text="A student's tag, or such as `major: Physics` or `year: 2`.")
    least = serializers.IntegerField(required=False, allow_null=True, min_value=0)
    most = serializers.IntegerField(required=False, allow_null=True, min_value=0)


class RuleFilters(Filters):
    build = Uuid(required=False)
    kind = serializers.ChoiceField(Rule.Kind.choices, required=False)
    student = Id(required=False, source="students")


class Rules(Resource):
    """Something that every plan of a competition build must keep to."""

    serializer_class = RuleSerializer
    filter_shape = RuleFilters

    def get_queryset(self) -> QuerySet[Rule]:
        rules = Rule.objects.filter(build__in=Build.objects.visible_to(self.user))
        return rules.prefetch_related("students", "competitions").order_by("pk")

    def create(self, request: Request) -> Response:
        """Add a rule.

        It holds from the build's next run.
        """
        given = {name: value for name, value in self.body().items() if value not in (None, "", [])}
        build = chosen(Build.objects.visible_to(self.user), "build", given.pop("build"))
        if build.kind != "competition":
            raise ValidationError({"build": _("Only a competition build has rules.")})
        return self.answer(submit(partial(RuleForm, build=build, kind=given.pop("kind")), given).save())

    def destroy(self, request: Request, pk: int) -> Response:
        """Delete a rule."""
        self.get_object().delete()
        return self.deleted()
