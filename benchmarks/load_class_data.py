"""The large class's generated files and answers."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from random import Random
from typing import Any, NamedTuple

from django.utils import timezone

from teambuilder.accounts.models import Student
from teambuilder.collection.fields.times import DAYS
from teambuilder.collection.models import FieldValue
from teambuilder.evaluations.models import Answer, Participant, Round
from teambuilder.surveys.models import Kind, Question, Response, Survey
from teambuilder.web.downloads import csv_bytes, xlsx_bytes

SYLLABLES = ["".join(letters) for letters in product("bdfklmnprstvz", "aeiou")]
WORDS = ["meeting", "report", "always", "helped", "late", "with", "the", "design", "tests", "our", "plan", "clear"]
WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday"]
HOURS = ["9AM", "10AM", "11AM", "12PM", "1PM", "2PM", "3PM", "4PM", "5PM", "6PM"]
WORKING_SLOTS = [f"{day}-{hour}" for day in DAYS[:5] for hour in range(9, 19)]
SKILLS = ["Programming", "Writing", "Design", "Presenting", "Organising"]
MISSPELT_SHARE = 0.02
COMMENTED_SHARE = 0.5


class Person(NamedTuple):
    number: str
    name: str
    email: str


def people(count: int, random: Random) -> list[Person]:
    """Students with made-up names, all different."""
    names: dict[str, None] = {}
    while len(names) < count:
        names[" ".join("".join(random.choices(SYLLABLES, k=length)).title() for length in (2, 3))] = None
    return [Person(f"26{n:05d}", name, f"s{n}@example.org") for n, name in enumerate(names)]


def roster_file(roster: Sequence[Person], random: Random) -> bytes:
    heading = ["Student number", "Name", "E-mail", "Major", "Year"]
    majors = ["Physics", "Computing", "Design", "Economics"]
    return csv_bytes([heading, *([*person, random.choice(majors), random.randint(1, 4)] for person in roster)])


def survey_file(roster: Sequence[Person], random: Random, *, as_excel: bool) -> bytes:
    """Everyone's responses as Google Forms exports them. A few of the classmates whom they name are misspelt."""

    def classmate() -> str:
        name = random.choice(roster).name
        return f"{name}e" if random.random() < MISSPELT_SHARE else name

    heading = [
        *("Timestamp", "Email Address", "Your name"),
        *(f"When are you free? [{day}]" for day in WEEKDAYS),
        *("How much experience do you have?", "Select all your skills", "How would you rather meet?"),
        *("Who would you like to work with?", "Anything else?"),
    ]
    rows = [
        [
            *(f"2026/01/05 9:{random.randint(10, 59)}:00 AM", person.email, person.name),
            *(";".join(hour for hour in HOURS if random.random() < 0.4) for _day in WEEKDAYS),
            *(random.randint(1, 5), ";".join(random.sample(SKILLS, 2)), random.choice(["Online", "In person"])),
            *(f"{classmate()}, {classmate()}", _sentence(random) if random.random() < COMMENTED_SHARE else ""),
        ]
        for person in roster
    ]
    return xlsx_bytes({"Responses": [heading, *rows]}) if as_excel else csv_bytes([heading, *rows])


def survey_answer(question: Question, classmates: Sequence[int], random: Random) -> Any:
    if question.kind == Kind.TIMES:
        return [slot for slot in WORKING_SLOTS if random.random() < 0.4]
    if question.kind == Kind.SCALE:
        return random.randint(1, 5)
    return random.sample(classmates if question.kind == Kind.WANTED else question.options, 2)


def answer_survey(survey: Survey, students: Sequence[Student], random: Random) -> None:
    """Stores these students' answers directly, which is far quicker than sending each form."""
    Response.objects.bulk_create(Response(survey=survey, student=each, sent_at=timezone.now()) for each in students)
    ids = [student.pk for student in students]
    for question in survey.questions.all():
        field, values = question.fields.get(), {pk: survey_answer(question, ids, random) for pk in ids}
        if question.kind == Kind.WANTED:
            values = {pk: [other for other in named if other != pk] for pk, named in values.items()}
        FieldValue.objects.bulk_create(FieldValue(field=field, student_id=pk, value=v) for pk, v in values.items())


def rating_fields(round_: Round, rater: Participant, random: Random) -> dict[str, object]:
    """A whole rating form, as a student sends it."""
    members = rater.team.participants.values_list("pk", flat=True)
    levels = {f"{key}-{member}": random.randint(2, 5) for member in members for key in round_.scale_sizes}
    return levels | {f"comment-{member}": _sentence(random) for member in members}


def answer_round(round_: Round, random: Random) -> None:
    """Stores the ratings of everyone who has not yet answered directly. Half of them come with a comment."""
    teams = defaultdict(list)
    for place, team in round_.participants.values_list("pk", "team"):
        teams[team].append(place)
    silent = round_.participants.filter(answered_at=None)
    own_scales = [question["key"] for question in round_.questions if question["key"] in round_.scale_sizes]
    Answer.objects.bulk_create(
        Answer(
            rater_id=rater,
            rated_id=rated,
            leadership=random.randint(1, 5),
            cooperation=random.randint(1, 5),
            replies={key: random.randint(1, 5) for key in own_scales},
            comment=_sentence(random) if rater != rated and random.random() < COMMENTED_SHARE else "",
        )
        for rater, team in silent.values_list("pk", "team")
        for rated in teams[team]
    )
    own_texts = {question["key"]: _sentence(random) for question in round_.questions if question["about"] == "self"}
    silent.update(answered_at=timezone.now(), replies=own_texts)


def _sentence(random: Random) -> str:
    return " ".join(random.choices(WORDS, k=random.randint(8, 30))).capitalize() + "."
