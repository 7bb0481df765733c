"""Cohorts' fields, and students' values in them."""

from django.db import transaction
from django.db.models import Count, QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from teambuilder.accounts.models import Cohort, Student
from teambuilder.api.resource import Resource, named_row, renamed_errors
from teambuilder.api.serializers import Filters, Id, Search, StrictSerializer
from teambuilder.collection.fields import services
from teambuilder.collection.models import PERCENT, Field, FieldType, FieldValue
from teambuilder.collection.models.fields import MAX_NAME_LENGTH


class FieldSerializer(StrictSerializer):
    id = Id(read_only=True)
    cohort = Id(help_text="It cannot be changed.")
    name = serializers.CharField(max_length=MAX_NAME_LENGTH, help_text="Unique within the cohort, whatever its case.")
    type = serializers.ChoiceField(FieldType.choices, help_text="A new one converts every value, or is refused.")
    unit = serializers.ChoiceField([PERCENT], required=False, allow_blank=True, help_text="Only for a number.")
    is_sensitive = serializers.BooleanField(
        required=False, help_text="Students are never shown that it was used. By default, the name decides."
    )
    value_count = serializers.IntegerField(read_only=True, help_text="How many students' values are known.")


class FieldFilters(Filters):
    cohort = Id(required=False)
    search = Search("name")


class Fields(Resource):
    """A typed column of a cohort's roster."""

    serializer_class = FieldSerializer
    filter_serializer = FieldFilters

    def get_queryset(self) -> QuerySet[Field]:
        own = Field.objects.filter(cohort__in=Cohort.objects.visible_to(self.user))
        return own.annotate(value_count=Count("values")).order_by("pk")

    def create(self, request: Request) -> Response:
        """Add a field."""
        given = self.body()
        cohort = named_row(Cohort.objects.visible_to(self.user), "cohort", given.pop("cohort"))
        return self.answer(services.create_field(cohort, **given, by=self.user))

    def partial_update(self, request: Request, pk: int) -> Response:
        """Change a field."""
        field, given = self.get_object(), self.body()
        if given.pop("cohort", field.cohort_id) != field.cohort_id:
            raise ValidationError({"cohort": _("A field cannot move to another cohort.")})
        return self.answer(services.change_field(field, **given, by=self.user))

    def destroy(self, request: Request, pk: int) -> Response:
        """Delete a field.

        Its values go with it, for good.
        """
        services.delete_field(self.get_object(), by=self.user)
        return self.deleted()


@extend_schema_field(
    {"anyOf": [{"type": "string"}, {"type": "number"}, {"type": "array", "items": {"type": ["string", "integer"]}}]}
)
class TypedValue(serializers.JSONField):
    pass


class ValueSerializer(StrictSerializer):
    id = Id(read_only=True)
    field = Id(help_text="It cannot be changed.")
    student = Id(help_text="It cannot be changed.")
    value = TypedValue(
        help_text="By the field's type: a text; a number; a list of texts; a list of hours such as `mon-9`, in the "
        "site's time zone; a list of students' ids; or a list of projects' names, the first choice first."
    )


class ValueFilters(Filters):
    cohort = Id(required=False, source="field__cohort")
    field = Id(required=False)
    student = Id(required=False)


class Values(Resource):
    """One student's value in one field. A student whose value is unknown has none."""

    serializer_class = ValueSerializer
    filter_serializer = ValueFilters

    def get_queryset(self) -> QuerySet[FieldValue]:
        return FieldValue.objects.filter(field__cohort__in=Cohort.objects.visible_to(self.user)).order_by("pk")

    def create(self, request: Request) -> Response:
        """Set a value.

        It replaces any that the student has in this field. To set many, import a roster.
        """
        given = self.body()
        student = named_row(Student.objects.visible_to(self.user), "student", given["student"])
        return self._set(student, named_row(student.cohort.fields.all(), "field", given["field"]), given["value"])

    def partial_update(self, request: Request, pk: int) -> Response:
        """Change a value."""
        row, given = self.get_object(), self.body()
        for name, present in {"field": row.field_id, "student": row.student_id}.items():
            if given.get(name, present) != present:
                raise ValidationError({name: _("This cannot be changed. Set a new value instead.")})
        return self._set(row.student, row.field, given.get("value", row.value))

    def destroy(self, request: Request, pk: int) -> Response:
        """Make a value unknown."""
        row = self.get_object()
        services.set_values(row.student, {row.field: None}, by=self.user)
        return self.deleted()

    @transaction.atomic
    def _set(self, student: Student, field: Field, value: object) -> Response:
        with renamed_errors({str(field.pk): "value"}.get):
            services.set_values(student, {field: value}, by=self.user)
        if row := field.values.filter(student=student).first():
            return self.answer(row)
        raise ValidationError({"value": _("It is empty. To make a value unknown, delete it.")})
