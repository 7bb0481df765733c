"""Keeping a student's draft, and storing their answers. The caller has checked who is asking."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Student, User
from teambuilder.collection.fields.clocks import Clock, monday_of, zone_names
from teambuilder.collection.fields.services import store_values
from teambuilder.collection.fields.values import clean_value
from teambuilder.collection.models import FieldType, FieldValue
from teambuilder.collection.permissions import require_access
from teambuilder.surveys import storage
from teambuilder.surveys.models import SCALE_STEPS, Kind, Question, Response, Survey
from teambuilder.surveys.questions import LISTED

SENT = "sent "


@dataclass(frozen=True)
class Tab:
    """An open form: a name of its own, and the response's revision when it was drawn."""

    name: str
    revision: int


class OlderTab(ValidationError):
    """The answers were saved from another tab or device after this form was opened."""

    def __init__(self) -> None:
        super().__init__(
            _(
                "These answers were changed somewhere else after this page was opened. "
                "Send again to replace them with what is here, or open the survey afresh to see them."
            )
        )


def clock_for(survey: Survey, zone: str) -> Clock:
    """The clock of a time zone in the survey's week."""
    return Clock.in_week(zone, survey.week or monday_of(timezone.localdate()))


def stored_answers(survey: Survey, student: Student) -> dict[int, Any]:
    """The answers that a student has sent, by their question's pk."""
    rows = FieldValue.objects.filter(student=student, field__questions__survey=survey)
    types = {question.pk: question.field_type for question in survey.questions.all()}
    held = rows.values_list("field__questions", "field__type", "value")
    return {question: value for question, type_, value in held if types.get(question) == type_}


def refusal(survey: Survey, student: Student) -> str:
    """Why this student cannot send answers now, if they cannot."""
    activity = survey.activity
    if activity.sign_ups.filter(student=student, wants_in=False).exists():
        return _("You have opted out of %s, so there is nothing to answer.") % activity
    if not survey.is_open:
        return _("This survey has closed. If you still need to answer, ask your teacher.")
    return ""


@transaction.atomic
def save_draft(survey: Survey, student: Student, typed: Mapping[str, list[str]], tab: Tab) -> None:
    response = _locked_response(survey, student)
    if response.revision != tab.revision and response.tab != tab.name:
        raise OlderTab
    response.draft, response.tab = dict(typed), tab.name
    response.revision += 1
    response.save()


@transaction.atomic
def send_answers(
    survey: Survey,
    student: Student,
    given: Mapping[int, Any],
    *,
    zone: str = "",
    tab: Tab | None = None,
    teacher: User | None = None,
) -> Response:
    """Checks and stores a student's answers. `given` is by question, with times as the site's slots.

    A question that is left out keeps its answer. A `teacher` may answer for a student after the deadline, and may skip
    any question. Errors are keyed like "q12".
    """
    storage.lock(survey)
    if teacher:
        require_access(teacher, survey)
    if survey.is_draft or not survey.activity.students.filter(pk=student.pk).exists():
        raise ValidationError(_("This survey is not open to this student."))
    if not teacher and (reason := refusal(survey, student)):
        raise ValidationError(reason)
    if zone and zone not in zone_names():
        raise ValidationError({"time_zone": _("Choose a time zone from the list.")})
    response = _locked_response(survey, student)
    if tab and response.revision != tab.revision and response.tab not in (tab.name, SENT + tab.name):
        raise OlderTab
    _store(survey, student, given, teacher)
    if zone:
        response.time_zone, response.shift = zone, clock_for(survey, zone).shift
    response.sent_at, response.entered_by, response.draft = timezone.now(), teacher, {}
    response.revision, response.tab = response.revision + 1, SENT + tab.name if tab else ""
    response.save()
    # Someone on two rosters has one set of answers: the later.
    if twins := survey.activity.other_rows_of([student.pk]):
        FieldValue.objects.filter(student__in=twins, field__questions__survey=survey).delete()
        survey.responses.filter(student__in=twins).delete()
    if teacher:
        AuditEntry.log(teacher, "survey", _("Answered the survey %s for a student") % survey, student)
    return response


def _locked_response(survey: Survey, student: Student) -> Response:
    return Response.objects.select_for_update().get_or_create(survey=survey, student=student)[0]


def _store(survey: Survey, student: Student, given: Mapping[int, Any], teacher: User | None) -> None:
    questions = {question.pk: question for question in survey.questions.all()}
    if given.keys() - questions.keys():
        raise ValidationError(_("This survey has no such question."))
    classmates = set(student.cohort.students.exclude(pk=student.pk).values_list("pk", flat=True))
    before = stored_answers(survey, student)
    after, errors = dict(before), {}
    for pk, question in questions.items():
        try:
            if pk in given and given[pk] != before.get(pk):
                after[pk] = _cleaned(question, given[pk], classmates)
            if question.is_required and not teacher and after.get(pk) is None:
                raise ValidationError(_("Please answer this question."))
        except ValidationError as error:
            errors[f"q{pk}"] = error.messages
    wanted = {other for pk, each in questions.items() if each.kind == Kind.WANTED for other in after.get(pk) or []}
    for pk, question in questions.items():
        if question.kind == Kind.UNWANTED and wanted.intersection(after.get(pk) or []):
            errors[f"q{pk}"] = [_("You also asked to work with someone named here.")]
    if errors:
        raise ValidationError(errors)
    fields = storage.provide_fields(survey)
    store_values(student, {fields[pk][student.cohort_id]: after.get(pk) for pk in given}, by=teacher)


def _cleaned(question: Question, given: Any, classmates: set[int]) -> Any:
    value = clean_value(question.field_type, given, classmates)
    if value is None:
        return None
    items: list[Any] = value if isinstance(value, list) else [value]
    if question.kind in LISTED and not set(items) <= set(question.options):
        raise ValidationError(_("That is not one of the choices."))
    if question.kind == Kind.SCALE and value not in range(1, SCALE_STEPS + 1):
        raise ValidationError(_("Give a number from 1 to %d.") % SCALE_STEPS)
    if question.kind == Kind.RANKING and len(items) < len(given):
        raise ValidationError(_("Choose each project only once."))
    if question.field_type in (FieldType.CLASSMATES, FieldType.RANKING) and len(items) > question.most:
        raise ValidationError(_("Choose at most %d.") % question.most)
    return value
