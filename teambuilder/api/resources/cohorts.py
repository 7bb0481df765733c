from django.db.models import Count, QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from teambuilder.accounts import links
from teambuilder.accounts.models import Cohort
from teambuilder.accounts.ownership import require_manager
from teambuilder.api.resource import Resource
from teambuilder.api.serializers import Filters, Id, Ids, Search, StrictSerializer
from teambuilder.collection import rosters


class CohortSerializer(StrictSerializer):
    id = Id(read_only=True)
    name = serializers.CharField(max_length=120, help_text="No other cohort of the same `owner` has it.")
    owner = Id(read_only=True, allow_null=True, help_text="The teacher who made it. Null for the school's own.")
    teachers = Ids(required=False, help_text="Staff who see and edit its records. Only an admin can set this.")
    student_count = serializers.IntegerField(read_only=True)
    is_generated = serializers.BooleanField(read_only=True, help_text="It is the demo's made-up data.")
    created_at = serializers.DateTimeField(read_only=True)


class LinksWantedSerializer(StrictSerializer):
    who = serializers.ChoiceField(
        ["locked_out", "all"], default="locked_out", help_text="Those with no way to sign in, or everyone."
    )
    days = serializers.IntegerField(min_value=1, max_value=links.MAX_DAYS, default=30, help_text="How long they last.")


class LinkSerializer(StrictSerializer):
    student = Id(source="student.pk")
    url = serializers.CharField(help_text="Whoever has it is this student. It cannot be read again.")
    expires_at = serializers.DateTimeField()


class LinksSerializer(StrictSerializer):
    links = LinkSerializer(many=True)


class CohortFilters(Filters):
    name = serializers.CharField(required=False, max_length=120, help_text="The exact name.")
    search = Search("name")


class Cohorts(Resource):
    """A class or year group. A teacher sees only those that they teach."""

    serializer_class = CohortSerializer
    filter_serializer = CohortFilters
    manager_actions = ("create", "destroy", "hand_out_links", "withdraw_links")

    def get_queryset(self) -> QuerySet[Cohort]:
        own = Cohort.objects.visible_to(self.user).annotate(student_count=Count("students"))
        return own.prefetch_related("teachers").order_by("pk")

    def create(self, request: Request) -> Response:
        """Add a cohort.

        A teacher who adds one owns and teaches it.
        """
        return self._save(Cohort())

    def partial_update(self, request: Request, pk: int) -> Response:
        """Change a cohort."""
        return self._save(self.get_object())

    def destroy(self, request: Request, pk: int) -> Response:
        """Delete a cohort.

        Its students, courses and grades go with it, for good.
        """
        rosters.delete_cohort(self.get_object(), by=self.user)
        return self.deleted()

    @extend_schema(request=LinksWantedSerializer, responses=LinksSerializer)
    @action(detail=True, methods=["post"], url_path="links", url_name="links")
    def hand_out_links(self, request: Request, pk: int) -> Response:
        """Make personal sign-in links.

        They replace those students' earlier links.
        """
        require_manager(self.user, cohort := self.get_object())
        given = self.body(LinksWantedSerializer)
        students = cohort.students.all() if given["who"] == "all" else links.locked_out(cohort)
        handed = links.hand_out_links(self.user, cohort, students, given["days"])
        return Response(LinksSerializer({"links": handed}).data)

    @extend_schema(request=None, responses={204: None})
    @action(detail=True, methods=["post"], url_path="withdraw-links", url_name="withdraw-links")
    def withdraw_links(self, request: Request, pk: int) -> Response:
        """Withdraw all of a cohort's personal links."""
        links.withdraw_links(self.user, self.get_object())
        return self.deleted()

    def _save(self, cohort: Cohort) -> Response:
        given = self.body()
        if "teachers" in given and not self.user.is_admin:
            raise PermissionDenied({"teachers": _("Only an admin can choose a cohort’s teachers.")})
        teachers = None
        if "teachers" in given:
            teachers = list(rosters.possible_teachers(cohort).filter(pk__in=given["teachers"]))
            if len(teachers) < len(set(given["teachers"])):
                raise ValidationError({"teachers": _("Give the ids of teachers who can sign in.")})
        cohort.name = given.get("name", cohort.name)
        return self.answer(rosters.save_cohort(cohort, by=self.user, teachers=teachers))
