from django.db.models import QuerySet
from rest_framework import serializers

from teambuilder.accounts.models import Role, User
from teambuilder.accounts.staff import staff_members
from teambuilder.api.resource import Resource
from teambuilder.api.serializers import Filters, Id, Search, StrictSerializer


class ColleagueSerializer(StrictSerializer):
    id = Id()
    name = serializers.CharField(source="__str__")
    role = serializers.ChoiceField([Role.ADMIN.value, Role.TEACHER.value])


class StaffFilters(Filters):
    search = Search("name")


class Staff(Resource):
    """Teachers and admins who can sign in: the ids to give as a cohort's teachers or a team's coach."""

    serializer_class = ColleagueSerializer
    filter_serializer = StaffFilters

    def get_queryset(self) -> QuerySet[User]:
        return staff_members().filter(is_active=True).order_by("pk")
