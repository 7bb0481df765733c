"""Keeping classmates' profiles as they were when a student is erased."""

from django.db import transaction

from teambuilder.accounts.models import Student
from teambuilder.attributes.computing import known_values
from teambuilder.attributes.models import CohortProfile, Source
from teambuilder.attributes.profiles import current_profiles


@transaction.atomic
def forget_student(student: Student) -> None:
    """Where the cohort's mean stands in for a classmate's missing value, their share of it stays, tied to nobody."""
    sources = current_profiles([student.cohort]).exclude(student=student).values_list("sources", flat=True)
    relied_on = {attribute for each in sources for attribute, source in each.items() if source == Source.COHORT}
    summary = CohortProfile.objects.select_for_update().get(cohort=student.cohort_id)
    for attribute, values in known_values(student.cohort).items():
        if attribute in relied_on and student.pk in values:
            # Sorted, so that positions do not join one student's values together again.
            summary.erased_values[attribute] = sorted([*summary.erased_values.get(attribute, []), values[student.pk]])
    summary.save(update_fields=["erased_values"])
