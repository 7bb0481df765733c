"""Who has answered, who has not, and what they chose."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from teambuilder.accounts.matching import Rosters
from teambuilder.accounts.models import Student
from teambuilder.surveys import storage
from teambuilder.surveys.models import Kind, Question, Response, Survey


@dataclass(frozen=True)
class Turnout:
    """Who has answered a survey, who has not, and who has opted out.

    Each person appears once, by a roster row: the one with their answers, or else their first. `person` leads from each
    row to that person's first.
    """

    answered: set[int]
    waiting: set[int]
    opted_out: set[int]
    person: dict[int, int]

    @classmethod
    def of(cls, survey: Survey) -> "Turnout":
        activity = survey.activity
        if activity.cohorts.count() > 1:
            person = Rosters(activity.students).first_rows()
        else:
            person = {pk: pk for pk in activity.students.values_list("pk", flat=True)}
        refusals = activity.sign_ups.filter(wants_in=False).values_list("student", flat=True)
        out = {person[pk] for pk in refusals if pk in person}
        sent = survey.responses.exclude(sent_at=None).order_by("sent_at").values_list("student", flat=True)
        rows = {person[pk]: pk for pk in sent if pk in person and person[pk] not in out}
        return cls(set(rows.values()), set(person.values()) - rows.keys() - out, out, person)

    @property
    def asked(self) -> int:
        return len(self.answered) + len(self.waiting)


@dataclass(frozen=True)
class Demand:
    """How many students want one project. `seats` is None where it has as many teams as it needs."""

    name: str
    first: int
    listed: int
    smallest: int | None
    seats: int | None

    @property
    def is_oversubscribed(self) -> bool:
        return self.seats is not None and self.first > self.seats

    @property
    def is_short(self) -> bool:
        return self.listed < (self.smallest or 1)


@dataclass(frozen=True)
class Summary:
    """One question's answers in figures, for the survey's page."""

    question: Question
    answers: int
    counts: Sequence[tuple[str, int]] = ()
    mean: float | None = None
    demand: Sequence[Demand] = ()


def summarise(question: Question, turnout: Turnout) -> Summary:
    """Sums up the answers of those who answered and take part."""
    given = storage.answers_to(question)
    if question.kind in (Kind.TIMES, Kind.WANTED, Kind.UNWANTED):
        return Summary(question, len(turnout.answered.intersection(given.values_list("student", flat=True))))
    values = [value for student, value in given.values_list("student", "value") if student in turnout.answered]
    if question.kind in (Kind.SCALE, Kind.NUMBER):
        return Summary(question, len(values), mean=fmean(values) if values else None)
    counts = Counter(item for value in values for item in (value if isinstance(value, list) else [value]))
    if question.kind != Kind.RANKING:
        return Summary(question, len(values), counts.most_common(12))
    firsts = Counter(value[0] for value in values)
    sizes = question.sizes or [(None, None, None)] * len(question.options)
    demand = [
        Demand(name, firsts[name], counts[name], least, most * teams if teams else None)
        for name, (least, most, teams) in zip(question.options, sizes, strict=True)
    ]
    return Summary(question, len(values), demand=sorted(demand, key=lambda each: (-each.first, -each.listed)))


@dataclass(frozen=True)
class OpenSurvey:
    """A survey on a student's home page."""

    survey: Survey
    student: Student
    response: Response | None


def open_to(students: Sequence[Student]) -> list[OpenSurvey]:
    """The open surveys of one person, whose roster rows these are, each once."""
    found = []
    surveys = Survey.objects.taking_answers().filter(activity__cohorts__in=[each.cohort_id for each in students])
    for survey in surveys.distinct().select_related("activity").order_by("deadline"):
        rows = list(survey.activity.students.filter(pk__in=[each.pk for each in students]))
        if rows and not survey.activity.sign_ups.filter(student__in=rows, wants_in=False).exists():
            begun = survey.responses.filter(student__in=rows).select_related("student")
            response = max(begun, key=lambda each: each.sent_at is not None, default=None)
            found.append(OpenSurvey(survey, response.student if response else rows[0], response))
    return found
