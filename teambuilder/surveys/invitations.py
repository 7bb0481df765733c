"""Invitations and reminders by mail, and their links. A link opens one student's form, and signs nobody in."""

import hashlib
import secrets
from collections.abc import Sequence
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from teambuilder.accounts.links import needing_links
from teambuilder.accounts.models import Student
from teambuilder.mail.letters import Letter, Text, send_letters
from teambuilder.surveys.models import Invitation, Survey
from teambuilder.surveys.progress import Turnout

LINK_DAYS = 21
# On SQLite nobody else can write meanwhile, so a large class is written to in turns.
MESSAGES_AT_ONCE = 250


def find_invitation(student_id: int, secret: str) -> Invitation | None:
    """The invitation that a link stands for. It is None once it expires, or the student leaves or changes address."""
    if not (student := Student.objects.filter(pk=student_id).first()):
        return None
    live = student.survey_invitations.filter(made_at__gt=timezone.now() - timedelta(days=LINK_DAYS))
    return live.filter(digest=_digest(secret, student), survey__activity__cohorts=student.cohort_id).first()


def send_due_mail() -> None:
    """Queues one batch of each open survey's invitations and reminders. The scheduler calls this."""
    if not settings.MAIL_ENABLED:
        return
    for survey in Survey.objects.taking_answers().exclude(asked_at=None).select_related("activity"):
        if _due(survey).exists():
            _write_to_some(survey)


def _due(survey: Survey) -> QuerySet[Student]:
    written_to = survey.invitations.filter(made_at__gte=survey.asked_at).values("student")
    answered = survey.responses.exclude(sent_at=None).values("student")
    opted_out = survey.activity.sign_ups.filter(wants_in=False).values("student")
    return survey.activity.students.exclude(pk__in=written_to).exclude(pk__in=answered).exclude(pk__in=opted_out)


@transaction.atomic
def _write_to_some(survey: Survey) -> None:
    if not Survey.objects.select_for_update().filter(pk=survey.pk).first():
        return
    turnout, recipient = Turnout.of(survey), dict[int, int]()
    unreachable = {
        pk for cohort in survey.activity.cohorts.all() for pk in needing_links(cohort).values_list("pk", flat=True)
    }
    for row, person in turnout.person.items():
        if person in turnout.waiting and row not in unreachable:
            recipient.setdefault(person, row)
    students, recipients = list(_due(survey)[:MESSAGES_AT_ONCE]), set(recipient.values())
    links = {student: secrets.token_urlsafe(24) for student in students if student.pk in recipients}
    invited = set(survey.invitations.filter(student__in=students).exclude(digest="").values_list("student", flat=True))
    Invitation.objects.bulk_create(
        Invitation(survey=survey, student=each, digest=_digest(links[each], each) if each in links else "")
        for each in students
    )
    _send(survey, [(student, secret, student.pk in invited) for student, secret in links.items()])


def _send(survey: Survey, messages: Sequence[tuple[Student, str, bool]]) -> None:
    """Queues the letters. Each message has its student, their link's secret, and whether it is a reminder."""
    send_letters(
        Letter(
            student.email,
            "surveys.invitation",
            {"survey": survey.pk, "student": student.pk, "secret": secret, "is_reminder": is_reminder},
        )
        for student, secret, is_reminder in messages
    )


def write_invitation(survey: int, student: int, secret: str, is_reminder: bool) -> Text | None:
    """Puts a queued invitation into words, or returns None if the survey has closed or the link has ended."""
    found = Survey.objects.taking_answers().filter(pk=survey).select_related("activity").first()
    if not found or not found.deadline or not find_invitation(student, secret):
        return None
    facts = {
        "activity": found.activity,
        "deadline": date_format(timezone.localtime(found.deadline), "DEADLINE_FORMAT"),
        "link": settings.SITE_URL + reverse("surveys:invited", args=[student, secret]),
        "days": LINK_DAYS,
    }
    subjects = {False: _("A few questions for %(activity)s"), True: _("Reminder: a few questions for %(activity)s")}
    body = _(
        "Your teacher is making the teams for %(activity)s, and would like to hear from you first. "
        "It takes a few minutes:\n\n%(link)s\n\nPlease answer by %(deadline)s.\n\n"
        "The link is yours alone, so do not pass it on. It works for %(days)d days.\n"
    )
    return Text(subjects[is_reminder] % facts, body % facts)


def _digest(secret: str, student: Student) -> str:
    """The stored form of a link's secret.

    It covers the address, so correcting a wrong one ends the links sent to it.
    """
    return hashlib.sha256(f"{secret} {student.email.lower()}".encode()).hexdigest()
