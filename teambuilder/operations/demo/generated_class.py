"""A generated class with two sections, marks, and what its students would say in a survey."""

from random import Random

from teambuilder.accounts.models import Cohort, Student, User
from teambuilder.collection.fields.times import DAYS
from teambuilder.collection.models import Activity, Course, Field, FieldType, FieldValue, Grade, Value
from teambuilder.operations.demo.generated_cohort import generated_names
from teambuilder.teams.kinds.groups.catalogue import Catalogue
from teambuilder.teams.kinds.groups.settings import Level, Wish
from teambuilder.teams.kinds.groups.starting_points import default_settings
from teambuilder.teams.models import Build

CLASS_SIZE = 58
SHARE_WHO_ANSWER = 0.85
MAJORS = ["Computing", "Design", "Business", "Engineering"]
SKILLS = {"Python": 0.35, "Writing": 0.5, "Presenting": 0.4}
FIELDS = {
    "Section": FieldType.CATEGORY,
    "Skills": FieldType.CHOICES,
    "Free times": FieldType.TIMES,
    "Wants to work with": FieldType.CLASSMATES,
}


def create_generated_class(teacher: User, random: Random) -> None:
    """With a project whose build is ready to run."""
    cohort = Cohort.objects.create(name="Software Studio", is_generated=True, owner=teacher)
    cohort.teachers.add(teacher)
    students = Student.objects.bulk_create(
        Student(cohort=cohort, number=f"S{n:03d}", name=name, major=random.choice(MAJORS))
        for n, name in enumerate(generated_names(random, CLASS_SIZE), start=1)
    )
    course = Course.objects.create(cohort=cohort, code="SS101", name="Midterm")
    Grade.objects.bulk_create(
        Grade(student=student, course=course, value=round(random.betavariate(7, 3), 2)) for student in students
    )
    fields = [Field.objects.create(cohort=cohort, name=name, type=type_) for name, type_ in FIELDS.items()]
    FieldValue.objects.bulk_create(
        FieldValue(field=field, student=student, value=value)
        for index, student in enumerate(students)
        for field, value in zip(fields, _values(index, students, random), strict=False)
        if value
    )
    project = Activity.objects.create(kind=Activity.Kind.PROJECT, name="Studio project", owner=teacher)
    project.cohorts.add(cohort)
    settings = default_settings(Catalogue([cohort], project))
    settings.criteria += [
        Wish(criterion="count", field=f"field:{fields[1].pk}", values=["Python"], min=1),
        Wish(criterion="mix", field="major", level=Level.NICE),
    ]
    build = Build.objects.create(
        kind="groups", name=project.name, owner=teacher, options=settings.model_dump(mode="json")
    )
    build.cohorts.add(cohort)
    build.activities.add(project)


def _values(index: int, students: list[Student], random: Random) -> list[Value]:
    """In the order of FIELDS. Someone who did not answer has only a section."""
    section = ["Monday lab", "Thursday lab"][index % 2]
    if random.random() > SHARE_WHO_ANSWER:
        return [section]
    skills = [skill for skill, share in SKILLS.items() if random.random() < share]
    blocks = [(day, start) for day in DAYS[:5] for start in (9, 13, 16) if random.random() < 0.5]
    free = [f"{day}-{hour}" for day, start in blocks for hour in range(start, start + 3)]
    others = [other.pk for other in students[index % 2 :: 2] if other != students[index]]
    return [section, skills, free, random.sample(others, random.choice([0, 2, 3]))]
