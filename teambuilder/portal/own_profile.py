from teambuilder.accounts.models import Student
from teambuilder.attributes.computing import NEUTRAL
from teambuilder.attributes.evidence import Evidence, student_evidence
from teambuilder.attributes.models import Source


def own_evidence(student: Student) -> Evidence:
    """With no cohort's mean, however large the cohort: its before and after gives away the one record that changed."""
    evidence = student_evidence(student, as_students_see=True)
    for attribute in evidence.attributes:
        if attribute.source == Source.COHORT:
            attribute.source, attribute.value = Source.NEUTRAL, NEUTRAL
    return evidence
