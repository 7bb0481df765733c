from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from teambuilder.accounts.models import Cohort
from teambuilder.api.resource import Resource, named_rows, renamed_errors
from teambuilder.api.resources.class_settings import ClassSettingsSerializer
from teambuilder.api.serializers import Filters, Id, Ids, OptionalText, Search, StrictSerializer, Texts, Uuid
from teambuilder.collection.models import Attribute
from teambuilder.teams.building import delete_build, open_activities
from teambuilder.teams.forms import EFFORT_SECONDS
from teambuilder.teams.kinds import KINDS
from teambuilder.teams.kinds.competition.forms import CompetitionBuildForm
from teambuilder.teams.kinds.competition.settings import DEFAULTS, save_competition_build
from teambuilder.teams.kinds.groups.settings import save_class_build
from teambuilder.teams.models import Build

COMPETITION, GROUPS = "competition", "groups"
# The kinds that the API can set up, and the key of each one's settings.
SETTINGS = {COMPETITION: "competition_settings", GROUPS: "class_settings"}
FORM_FIELDS = CompetitionBuildForm.base_fields


class Weight(serializers.IntegerField):
    def __init__(self, attribute: str) -> None:
        super().__init__(min_value=0, max_value=10, required=False, source=f"weight_{attribute}")


class WeightsSerializer(StrictSerializer):
    """How much each attribute counts, from 0 to 10. Each starts at 5."""

    theory = Weight("theory")
    practice = Weight("practice")
    experience = Weight("experience")
    leadership = Weight("leadership")
    cooperation = Weight("cooperation")
    energy = Weight("energy")


class CompetitionSettingsSerializer(StrictSerializer):
    place_everyone = serializers.BooleanField(
        required=False, help_text="Split the whole class into teams, in place of the competition's team sizes."
    )
    team_size = serializers.IntegerField(required=False, help_text="With `place_everyone`: about how many in each.")
    team_count = serializers.IntegerField(required=False, allow_null=True, help_text="Or else, how many teams.")
    tags = Texts(required=False, help_text="If any are given, only students with one of them take part.")
    majors = Texts(required=False, help_text="Likewise.")
    years = Texts(required=False, help_text="Likewise.")
    signed_up_only = serializers.BooleanField(required=False)
    most_students = serializers.BooleanField(
        required=False, help_text="Give a seat to as many different students as the rules allow."
    )
    no_repeats = serializers.BooleanField(required=False, help_text="Keep former teammates apart.")
    allow_overcommit = serializers.BooleanField(required=False, help_text="Give seats beyond a student's energy.")
    teamwork = serializers.ChoiceField(
        FORM_FIELDS["utility"].choices,  # type: ignore[attr-defined]
        required=False,
        source="utility",
    )
    weights = WeightsSerializer(required=False, source="*")

    def get_attribute(self, build: Build) -> dict[str, Any] | None:
        return DEFAULTS | build.options if build.kind == COMPETITION else None


API_NAMES = {
    **{field.source: f"competition_settings.{name}" for name, field in CompetitionSettingsSerializer().fields.items()},
    **{f"weight_{name}": f"competition_settings.weights.{name}" for name in Attribute.values},
}


def _class_name(place: str) -> str | None:
    is_setting = place.partition(".")[0] in ClassSettingsSerializer().fields
    return f"class_settings.{place}" if is_setting else None


class BuildSerializer(StrictSerializer):
    id = Uuid(read_only=True)
    kind = serializers.ChoiceField(
        list(KINDS),
        required=False,
        help_text="A new one can be `competition`, the default, or `groups` for class teams.",
    )
    name = OptionalText(max_length=200, help_text="By default, its competitions' names.")
    cohorts = Ids(help_text="Where its students come from. Empty where they come from an uploaded table.")
    competitions = Ids(source="activities", help_text="What the teams are for. A new one must not have finished.")
    effort = serializers.ChoiceField(
        [(name, f"about {seconds} seconds") for name, seconds in EFFORT_SECONDS.items()], required=False
    )
    solver = serializers.CharField(required=False, help_text="`auto`, or a paper's method, such as `mopso-ddi`.")
    competition_settings = CompetitionSettingsSerializer(
        required=False, allow_null=True, help_text="Null for the other kinds. Whatever is left out stays as it is."
    )
    class_settings = ClassSettingsSerializer(
        required=False, allow_null=True, help_text="Null for the other kinds. Whatever is left out stays as it is."
    )
    owner = Id(read_only=True, allow_null=True)
    created_at = serializers.DateTimeField(read_only=True)

    def to_representation(self, build: Build) -> dict[str, Any]:
        search = {name: build.options.get(name) or DEFAULTS[name] for name in ("effort", "solver")}
        return super().to_representation(build) | search


class BuildFilters(Filters):
    kind = serializers.ChoiceField(list(KINDS), required=False)
    cohort = Id(required=False, source="cohorts")
    competition = Id(required=False, source="activities")
    search = Search("name")


class Builds(Resource):
    """The question: who, for what, and how. A teacher sees it if they teach every one of its cohorts."""

    lookup_value_converter = "uuid"
    serializer_class = BuildSerializer
    filter_serializer = BuildFilters

    def get_queryset(self) -> QuerySet[Build]:
        own = Build.objects.visible_to(self.user)
        return own.prefetch_related("cohorts", "activities").order_by("created_at", "pk")

    def create(self, request: Request) -> Response:
        """Add a competition build or a class build.

        Skills and squad builds are set up on the pages.
        """
        given = self.body()
        kind = given.get("kind") or (GROUPS if given.get("class_settings") else COMPETITION)
        if kind not in SETTINGS:
            raise ValidationError({"kind": _("Skills and squad builds are set up on the pages.")})
        return self._save(Build(kind=kind, owner=self.user), given)

    def partial_update(self, request: Request, pk: UUID) -> Response:
        """Change a competition build or a class build.

        The changes hold from its next run.
        """
        build = self.get_object()
        if build.kind not in SETTINGS:
            raise ValidationError(_("Only a competition or class build can be changed here. Use this build’s page."))
        return self._save(build, self.body())

    def destroy(self, request: Request, pk: UUID) -> Response:
        """Delete a build.

        Its rules, runs and plans go with it. Teams that were published from it stay.
        """
        delete_build(self.get_object(), self.user)
        return self.deleted()

    def _save(self, build: Build, given: dict[str, Any]) -> Response:
        if given.pop("kind", build.kind) != build.kind:
            raise ValidationError({"kind": _("A build’s kind cannot be changed.")})
        for kind, key in SETTINGS.items():
            if (settings := given.pop(key, None)) and kind != build.kind:
                raise ValidationError({key: _("This does not apply here.")})
            given |= settings or {}
        build.name = given.pop("name", build.name)
        cohorts, activities = Cohort.objects.visible_to(self.user), open_activities(build, self.user)
        save = save_class_build if build.kind == GROUPS else save_competition_build
        with renamed_errors(_class_name if build.kind == GROUPS else API_NAMES.get):
            chosen_rows: dict[str, Any] = {
                "cohorts": named_rows(cohorts, "cohorts", given.pop("cohorts", None), build.cohorts),
                "activities": named_rows(activities, "competitions", given.pop("activities", None), build.activities),
            }
            return self.answer(save(build, given, by=self.user, **chosen_rows))
