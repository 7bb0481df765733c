"""A generated class with two sections, marks, and generated answers to a survey."""

from datetime import timedelta
from random import Random

from django.utils import timezone

from teambuilder.accounts.models import Cohort, Student, User
from teambuilder.collection.fields.times import DAYS
from teambuilder.collection.models import Activity, Course, Field, FieldType, FieldValue, Grade, Value
from teambuilder.operations.demo.generated_cohort import generated_names
from teambuilder.surveys.answering import send_answers
from teambuilder.surveys.ready import ready_questions
from teambuilder.surveys.services import create_survey, open_survey
from teambuilder.teams.kinds.groups.catalogue import Catalogue
from teambuilder.teams.kinds.groups.settings import CriterionSetting, Level
from teambuilder.teams.kinds.groups.starting_points import default_settings
from teambuilder.teams.models import Build

CLASS_SIZE = 58
SHARE_WHO_ANSWER = 0.85
MAJORS = ["Computing", "Design", "Business", "Engineering"]
SKILLS = {"Python": 0.35, "Writing": 0.5, "Presenting": 0.4}
SECTIONS = ["Monday lab", "Thursday lab"]
DAYS_OPEN = 14


def create_generated_class(teacher: User, random: Random) -> None:
    """Makes the demo's class, with a project whose build is ready to run."""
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
    section = Field.objects.create(cohort=cohort, name="Section", type=FieldType.CATEGORY)
    FieldValue.objects.bulk_create(
        FieldValue(field=section, student=student, value=SECTIONS[index % 2]) for index, student in enumerate(students)
    )
    project = Activity.objects.create(kind=Activity.Kind.PROJECT, name="Studio project", owner=teacher)
    project.cohorts.add(cohort)
    _survey(project, teacher, students, random)
    settings = default_settings(Catalogue([cohort], project))
    settings.criteria.append(CriterionSetting(criterion="mix", field="major", level=Level.NICE))
    build = Build.objects.create(
        kind="groups", name=project.name, owner=teacher, options=settings.model_dump(mode="json")
    )
    build.cohorts.add(cohort)
    build.activities.add(project)


def _survey(project: Activity, teacher: User, students: list[Student], random: Random) -> None:
    """Makes a survey that is still open, and that most of the class have answered."""
    ready = ready_questions()
    questions = [ready["skills"], ready["times"], ready["wanted"]]
    ready["skills"].options, ready["times"].is_required = list(SKILLS), False
    survey = create_survey(project, by=teacher, questions=questions)
    open_survey(survey, timezone.now() + timedelta(days=DAYS_OPEN), by=teacher, invite=False)
    for index, student in enumerate(students):
        if random.random() <= SHARE_WHO_ANSWER:
            answers = zip(questions, _answers(index, students, random), strict=True)
            send_answers(survey, student, {question.pk: value for question, value in answers})


def _answers(index: int, students: list[Student], random: Random) -> list[Value]:
    skills = [skill for skill, share in SKILLS.items() if random.random() < share]
    blocks = [(day, start) for day in DAYS[:5] for start in (9, 13, 16) if random.random() < 0.5]
    free = [f"{day}-{hour}" for day, start in blocks for hour in range(start, start + 3)]
    others = [other.pk for other in students[index % 2 :: 2] if other != students[index]]
    return [skills, free, random.sample(others, random.choice([0, 2, 3]))]
