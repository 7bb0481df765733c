"""What builds need to know about surveys. These functions are connected to the hooks in `teams.asking`."""

from collections.abc import Sequence

from teambuilder.accounts.models import Cohort
from teambuilder.attributes.fields import key_of
from teambuilder.collection.fields.clocks import Clock
from teambuilder.collection.models import Activity, Field
from teambuilder.surveys.models import Question, Response
from teambuilder.teams.asking import Asked, SurveyFacts


def surveys_of(activity: Activity) -> list[SurveyFacts]:
    found = []
    for survey in activity.surveys.prefetch_related("questions__fields"):
        if answered := set(survey.responses.exclude(sent_at=None).values_list("student", flat=True)):
            questions = [_asked(question) for question in survey.questions.all()]
            found.append(SurveyFacts(survey.pk, survey.name, questions, answered | activity.other_rows_of(answered)))
    return found


def _asked(question: Question) -> Asked:
    keys = [key_of(field) for field in question.fields.all() if field.type == question.field_type]
    projects = [(name, *sizes) for name, sizes in zip(question.options, question.sizes, strict=False)]
    return Asked(keys, question.aim, projects)


def surveyed_fields(cohorts: Sequence[Cohort]) -> dict[str, int]:
    links = Question.fields.through.objects.filter(field__cohort__in=cohorts)
    return {key_of(Field(pk=field)): survey for field, survey in links.values_list("field", "question__survey")}


def clocks_of(keys: Sequence[str], students: Sequence[int]) -> dict[int, Clock]:
    fields = [int(key.removeprefix("field:")) for key in keys]
    responses = Response.objects.filter(survey__questions__fields__in=fields, student__in=students)
    given = responses.exclude(time_zone="").values_list("student", "time_zone", "shift")
    return {student: Clock(zone, shift) for student, zone, shift in given}
