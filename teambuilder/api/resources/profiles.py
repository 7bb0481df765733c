from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from teambuilder.accounts.models import Cohort, Student
from teambuilder.api.resource import Resource
from teambuilder.api.serializers import Filters, Id, StrictSerializer
from teambuilder.attributes.models import Profile, Source
from teambuilder.attributes.profiles import current_profiles


class AttributeSerializer(StrictSerializer):
    value = serializers.FloatField(help_text="From 0 to 1.")
    source = serializers.ChoiceField(Source.choices)

    def get_attribute(self, profile: Profile) -> dict[str, Any]:
        name = self.field_name
        return {"value": getattr(profile, name), "source": profile.sources.get(name, Source.RECORDS.value)}


class ProfileSerializer(StrictSerializer):
    student = Id(help_text="Also the profile's own id.")
    cohort = Id(source="student.cohort_id")
    theory = AttributeSerializer()
    practice = AttributeSerializer()
    experience = AttributeSerializer()
    leadership = AttributeSerializer()
    cooperation = AttributeSerializer()
    energy = AttributeSerializer(help_text="What is left this academic year.")


class ProfileFilters(Filters):
    cohort = Id(required=False, source="student__cohort")


class Profiles(Resource):
    """A student's six attributes, as today's records give them. The id is the student's."""

    serializer_class = ProfileSerializer
    filter_serializer = ProfileFilters

    def get_queryset(self) -> QuerySet[Profile]:
        cohorts = Cohort.objects.visible_to(self.user)
        # Only the cohort that is asked for need be brought up to date.
        if cohort := self.query.get("student__cohort"):
            cohorts = cohorts.filter(pk=cohort)
        return current_profiles(cohorts).order_by("pk")

    def get_object(self) -> Profile:
        student = get_object_or_404(Student.objects.visible_to(self.user), pk=self.kwargs["pk"])
        return get_object_or_404(current_profiles([student.cohort]), student=student)
