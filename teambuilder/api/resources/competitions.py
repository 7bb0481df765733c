from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from optimizer.schema import MAX_SEATS
from teambuilder.accounts.models import Cohort
from teambuilder.api.resource import Resource
from teambuilder.api.serializers import Filters, Fraction, Id, Ids, Search, StrictSerializer
from teambuilder.collection.activities import delete_activity, save_activity
from teambuilder.collection.forms.competitions import REQUIREMENT_HINTS
from teambuilder.collection.models import Activity
from teambuilder.collection.subjects import FIELD_NAMES


class CompetitionSerializer(StrictSerializer):
    id = Id(read_only=True)
    kind = serializers.ChoiceField(
        Activity.Kind.choices,
        required=False,
        help_text="By default, `competition`. A project takes no energy and gives no experience: it keeps `field`, "
        "`organiser`, `entry`, `history` and the four requirements, but ignores them.",
    )
    name = serializers.CharField(max_length=200)
    cohorts = Ids(help_text="Those whose students can take part.")
    team_sizes = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=MAX_SEATS),
        max_length=MAX_SEATS,
        required=False,
        help_text="One for each team, such as [5, 5, 4].",
    )
    starts_on = serializers.DateField(required=False, allow_null=True)
    ends_on = serializers.DateField(required=False, allow_null=True)
    marked_finished = serializers.BooleanField(required=False)
    is_finished = serializers.BooleanField(read_only=True, help_text="It is marked so, or its last day has passed.")
    sign_up_open = serializers.BooleanField(required=False)
    field = serializers.ChoiceField(list(FIELD_NAMES), required=False, help_text="Its subject.")
    organiser = serializers.ChoiceField(Activity.Organiser.choices, required=False)
    entry = serializers.ChoiceField(Activity.Entry.choices, required=False)
    history = serializers.ChoiceField(Activity.History.choices, required=False, help_text="How long it has run.")
    theory = Fraction(required=False, help_text=REQUIREMENT_HINTS["theory"])
    practice = Fraction(required=False, help_text=REQUIREMENT_HINTS["practice"])
    experience = Fraction(required=False, help_text=REQUIREMENT_HINTS["experience"])
    energy = Fraction(required=False, help_text=REQUIREMENT_HINTS["energy"])
    owner = Id(read_only=True, allow_null=True)


class CompetitionFilters(Filters):
    kind = serializers.ChoiceField(Activity.Kind.choices, required=False)
    cohort = Id(required=False, source="cohorts")
    name = serializers.CharField(required=False, max_length=200, help_text="The exact name.")
    search = Search("name")


class Competitions(Resource):
    """A project, or one edition of a competition. A teacher sees it if they teach every one of its cohorts."""

    serializer_class = CompetitionSerializer
    filter_serializer = CompetitionFilters

    def get_queryset(self) -> QuerySet[Activity]:
        return Activity.objects.visible_to(self.user).prefetch_related("cohorts").order_by("pk")

    def create(self, request: Request) -> Response:
        """Add a competition or a project."""
        return self._save(Activity())

    def partial_update(self, request: Request, pk: int) -> Response:
        """Change a competition or a project.

        A change of `kind` loses nothing, and its members' experience and energy follow at once.
        """
        return self._save(self.get_object())

    def destroy(self, request: Request, pk: int) -> Response:
        """Delete a competition or a project.

        Its teams go with it, and so does any experience or use of energy. Refused once they are rated.
        """
        delete_activity(self.get_object(), by=self.user)
        return self.deleted()

    def _save(self, activity: Activity) -> Response:
        given = self.body()
        cohorts = None
        if "cohorts" in given:
            # The service refuses a cohort that does not exist just as it does someone else's.
            cohorts = [Cohort(pk=key) for key in given.pop("cohorts")]
        for name, value in given.items():
            setattr(activity, name, value)
        return self.answer(save_activity(activity, by=self.user, cohorts=cohorts))
