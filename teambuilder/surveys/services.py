"""A survey's life: drafting, opening, reminding, closing and deleting."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, User
from teambuilder.collection.fields.clocks import monday_of
from teambuilder.collection.models import Activity, Field
from teambuilder.collection.permissions import require_access
from teambuilder.surveys import storage
from teambuilder.surveys.models import Question, Survey
from teambuilder.surveys.questions import save_question

MOST_SURVEYS = 20
MOST_DAYS = 366
BETWEEN_REMINDERS = timedelta(hours=1)


@transaction.atomic
def create_survey(
    activity: Activity, *, by: User, name: str = "", introduction: str = "", questions: Iterable[Question] = ()
) -> Survey:
    require_access(by, activity)
    if (count := activity.surveys.count()) >= MOST_SURVEYS:
        raise ValidationError(_("A project or competition can have at most %d surveys.") % MOST_SURVEYS)
    name = name or (_("Survey %d") % (count + 1) if count else _("Team survey"))
    survey = Survey(activity=activity, name=name, introduction=introduction)
    survey.full_clean()
    survey.save()
    for question in questions:
        question.survey = survey
        save_question(question, by=by)
    _log(by, _("Added the survey %(survey)s to %(activity)s"), survey)
    return survey


@transaction.atomic
def change_survey(
    survey: Survey,
    *,
    by: User,
    name: str | None = None,
    introduction: str | None = None,
    deadline: datetime | None = None,
) -> Survey:
    """Changes what is given, and leaves the rest. A new deadline opens a closed survey again."""
    _authorise_and_lock(survey, by)
    if deadline and deadline != survey.deadline:
        _set_deadline(survey, deadline)
    survey.name = survey.name if name is None else name
    survey.introduction = survey.introduction if introduction is None else introduction
    survey.full_clean()
    survey.save()
    _log(by, _("Changed the survey %(survey)s of %(activity)s"), survey)
    return survey


@transaction.atomic
def open_survey(survey: Survey, deadline: datetime, *, by: User, invite: bool = True) -> Survey:
    """Opens a draft until the deadline. The worker sends the invitations, also to students who join later."""
    _authorise_and_lock(survey, by)
    if not survey.is_draft:
        raise ValidationError(_("This survey has already been opened."))
    if not survey.questions.exists():
        raise ValidationError(_("Add a question first."))
    if not survey.activity.students.exists():
        raise ValidationError(_("There are no students to ask yet."))
    _set_deadline(survey, deadline)
    survey.opened_at = timezone.now()
    survey.asked_at = survey.opened_at if invite and settings.MAIL_ENABLED else None
    survey.week = first_week(survey.activity, timezone.localdate(deadline))
    survey.save()
    storage.provide_fields(survey)
    _log(by, _("Opened the survey %(survey)s of %(activity)s"), survey)
    return survey


def first_week(activity: Activity, earliest: date) -> date:
    """The Monday of the week in which the teams will first meet."""
    return monday_of(max(earliest, activity.starts_on or earliest))


@transaction.atomic
def remind(survey: Survey, *, by: User) -> None:
    """Has the worker write to everyone who has not answered."""
    _authorise_and_lock(survey, by)
    if not settings.MAIL_ENABLED:
        raise ValidationError(_("Mail is off, so remind them in your own way."))
    if not survey.is_open:
        raise ValidationError(_("This survey is not open."))
    if survey.asked_at and timezone.now() < survey.asked_at + BETWEEN_REMINDERS:
        raise ValidationError(_("They were written to less than an hour ago. Try again later."))
    survey.asked_at = timezone.now()
    survey.save()
    _log(by, _("Sent reminders of the survey %(survey)s of %(activity)s"), survey)


@transaction.atomic
def close_survey(survey: Survey, *, by: User) -> None:
    _authorise_and_lock(survey, by)
    if not survey.is_open:
        raise ValidationError(_("This survey is not open."))
    survey.deadline = timezone.now()
    survey.save()
    _log(by, _("Closed the survey %(survey)s of %(activity)s"), survey)


@transaction.atomic
def delete_survey(survey: Survey, *, by: User) -> None:
    """Deletes a survey, with its fields and their answers."""
    _authorise_and_lock(survey, by)
    _log(by, _("Deleted the survey %(survey)s of %(activity)s"), survey)
    Field.objects.filter(questions__survey=survey).delete()
    survey.delete()


def _authorise_and_lock(survey: Survey, by: User) -> None:
    require_access(by, survey)
    storage.lock(survey)


def _set_deadline(survey: Survey, deadline: datetime) -> None:
    if not timezone.now() < deadline <= timezone.now() + timedelta(days=MOST_DAYS):
        raise ValidationError({"deadline": _("Choose a time in the future, and within a year.")})
    survey.deadline = deadline


def _log(by: User, summary: str, survey: Survey) -> None:
    AuditEntry.log(by, "survey", summary % {"survey": survey, "activity": survey.activity})
