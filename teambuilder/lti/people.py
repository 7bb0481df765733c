"""Which account a launch opens. People are known by registration and `sub`, and never by their address."""

import secrets
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from teambuilder.accounts import student_accounts
from teambuilder.accounts.models import AuditEntry, Role, User
from teambuilder.lti.launches import LaunchDetails, Refused
from teambuilder.lti.members import ACCOUNT_KIND
from teambuilder.lti.models import Course, Person, Platform
from teambuilder.lti.rosters import settle_rosters


def known_account(details: LaunchDetails, *, is_teacher: bool) -> User | None:
    people = Person.objects.filter(platform=details.platform_id, subject=details.subject, is_teacher=is_teacher)
    person = people.select_related("user").first()
    return person.user if person else None


@transaction.atomic
def student_account(details: LaunchDetails) -> User:
    """The account that a student's launch opens, made on first use. Raises Refused if they are not on the roster."""
    if not details.is_learner:
        raise Refused(_("Teambuilder opens only for a course’s teachers and students."))
    settle_rosters()
    linked = Course.objects.exclude(cohort=None)
    course = linked.filter(platform=details.platform_id, context_id=details.context_id).first()
    if not course:
        raise Refused(_("Your teacher has not set up Teambuilder for this course yet."))
    members = course.members.select_for_update().filter(student__cohort=course.cohort_id)
    member = members.filter(subject=details.subject).first()
    if not member:
        raise Refused(_("You are not on this course’s roster here yet. Ask your teacher to fetch the roster again."))
    account = known_account(details, is_teacher=False)
    if student_accounts.is_barred([member.student]) or (account and not account.is_active):
        raise Refused(_("This account cannot sign in. Ask an admin."))
    if not account:
        account = student_accounts.new_account(member.student, kind=ACCOUNT_KIND)
        Person.objects.create(platform=course.platform, subject=details.subject, is_teacher=False, user=account)
    return account


@transaction.atomic
def connect_teacher(details: LaunchDetails, account: User | None) -> User:
    """Ties a platform's teacher to `account`, whose holder has just signed in, or else to a new account."""
    platform = Platform.objects.select_for_update().get(pk=details.platform_id)
    if known := known_account(details, is_teacher=True):
        return known
    if not platform.is_active or not (account or platform.makes_teachers):
        raise Refused(_("Ask an admin of Teambuilder to invite you first."))
    summary = _("Connected the account of %(name)s to %(platform)s")
    if not account:
        name = details.name or _("A teacher of %s") % details.course["title"]
        account = User.objects.create_user(f"teacher-{secrets.token_hex(8)}", name=name[:200], role=Role.TEACHER)
        summary = _("Made %(name)s a teacher, by a launch from %(platform)s")
    Person.objects.create(platform=platform, subject=details.subject, is_teacher=True, user=account)
    AuditEntry.log(account, "staff", summary % {"name": account, "platform": platform})
    return account


@transaction.atomic
def note_teacher(details: LaunchDetails, account: User) -> Course:
    """Records a teacher's launch on its course.

    Only their first launch opens the course's cohort to them, so an admin who takes it away is not overruled.
    """
    if not account.is_active:
        raise Refused(_("This account cannot sign in. Ask an admin."))
    key: dict[str, Any] = {"platform_id": details.platform_id, "context_id": details.context_id}
    course = Course.objects.update_or_create(**key, defaults=details.course)[0]
    if not course.teachers.contains(account):
        course.teachers.add(account)
        if course.cohort and course.made_cohort:
            course.cohort.teachers.add(account)
            summary = _("Gave %(name)s the cohort %(cohort)s, as a teacher of its course")
            AuditEntry.log(account, "staff", summary % {"name": account, "cohort": course.cohort})
    return course


@transaction.atomic
def note_no_longer_teacher(details: LaunchDetails) -> None:
    """Takes from a former teacher, who has launched in another role, what the course gave them."""
    if not (account := known_account(details, is_teacher=True)):
        return
    for course in Course.objects.filter(platform=details.platform_id, context_id=details.context_id, teachers=account):
        course.teachers.remove(account)
        if course.cohort and course.made_cohort:
            course.cohort.teachers.remove(account)
        summary = _("Took the course %(course)s from %(name)s, who no longer teaches it")
        AuditEntry.log(account, "staff", summary % {"name": account, "course": course})
