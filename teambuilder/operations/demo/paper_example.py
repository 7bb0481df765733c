"""The ten-student example of Qu et al. 2024 (doi:10.1109/TLT.2023.3343525), section III-C and Table II."""

from teambuilder.accounts.models import Cohort, School, Student, User
from teambuilder.collection.models import Activity, StatedValue

ATTRIBUTES = ("theory", "practice", "experience", "leadership", "cooperation")
STUDENTS = [
    (0.9263, 0.8684, 0.2658, 0.3600, 0.7300),
    (0.8886, 0.8763, 0.6819, 0.6819, 0.1648),
    (0.8748, 0.9096, 0.5746, 0.5746, 0.5560),
    (0.8731, 0.8886, 0.3766, 0.3766, 0.6045),
    (0.8721, 0.7634, 0.6530, 0.6530, 0.0593),
    (0.8699, 0.8963, 0.4541, 0.4541, 0.3836),
    (0.7458, 0.7985, 0.0819, 0.0819, 0.4907),
    (0.7452, 0.7633, 0.6064, 0.6064, 0.4437),
    (0.6984, 0.6832, 0.4475, 0.4475, 0.0706),
    (0.6963, 0.6532, 0.0516, 0.0516, 0.5415),
]
COMPETITIONS = {
    "ICPC (example)": {"theory": 0.42, "practice": 0.53, "experience": 0.36, "energy": 0.23, "team_sizes": [3, 3]},
    "CCSCDC (example)": {"theory": 0.38, "practice": 0.5, "experience": 0.3, "energy": 0.2, "team_sizes": [3]},
}


def create_paper_example(teacher: User) -> tuple[Cohort, list[Activity]]:
    cohort = Cohort.objects.create(name="Ten-student example (Qu et al. 2024)")
    cohort.teachers.add(teacher)
    stated = {"kind": StatedValue.Kind.ESTIMATE, "academic_year": School.current().academic_year()}
    for number, values in enumerate(STUDENTS, start=1):
        student = Student.objects.create(cohort=cohort, number=str(number))
        StatedValue.objects.bulk_create(
            StatedValue(student=student, attribute=attribute, value=value, **stated)
            for attribute, value in zip(ATTRIBUTES, values, strict=True)
        )
    competitions = [Activity.objects.create(name=name, owner=teacher, **needs) for name, needs in COMPETITIONS.items()]
    cohort.activities.set(competitions)
    return cohort, competitions
