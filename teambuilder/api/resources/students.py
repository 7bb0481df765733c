from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from teambuilder.accounts.models import Cohort, Student
from teambuilder.api.resource import Resource, named_row
from teambuilder.api.serializers import Filters, Id, OptionalText, Search, StrictSerializer, Texts
from teambuilder.collection import rosters


class StudentSerializer(StrictSerializer):
    id = Id(read_only=True)
    cohort = Id(help_text="It cannot be changed.")
    number = serializers.CharField(max_length=254, help_text="The school's own. It is unique within the cohort.")
    name = OptionalText(max_length=200)
    email = OptionalText(max_length=254, help_text="Where their sign-in codes and reminders go.")
    login = OptionalText(max_length=254, help_text="Their user name on the learning platform.")
    major = OptionalText(max_length=120)
    year = OptionalText(max_length=40)
    tags = Texts(required=False, help_text="At most 20, each of up to 40 characters with no comma.")


class StudentFilters(Filters):
    cohort = Id(required=False)
    number = serializers.CharField(required=False, max_length=254, help_text="The exact student number.")
    email = serializers.CharField(required=False, max_length=254, source="email__iexact")
    search = Search("name", "number", "email", help_text="Words in the name, number or e-mail address.")


class Students(Resource):
    """A place on one cohort's roster. Erasing a student is left to the pages."""

    serializer_class = StudentSerializer
    filter_serializer = StudentFilters

    def get_queryset(self) -> QuerySet[Student]:
        return Student.objects.visible_to(self.user).order_by("pk")

    def create(self, request: Request) -> Response:
        """Add a student.

        To add many, import a roster.
        """
        return self._save(Student(), self.body())

    def partial_update(self, request: Request, pk: int) -> Response:
        """Change a student."""
        return self._save(self.get_object(), self.body())

    def _save(self, student: Student, given: dict[str, Any]) -> Response:
        if "cohort" in given:
            student.cohort = named_row(Cohort.objects.visible_to(self.user), "cohort", given.pop("cohort"))
        for name, value in given.items():
            setattr(student, name, value)
        return self.answer(rosters.save_student(student, by=self.user))
