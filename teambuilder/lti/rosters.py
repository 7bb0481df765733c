"""Linking a course to a cohort, and bringing its roster in through the import preview."""

import csv
import hashlib
import io
from collections import Counter
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Cohort, Student, User
from teambuilder.accounts.ownership import require_manager
from teambuilder.collection.rosters import is_address, save_cohort
from teambuilder.importing.layouts.choices import Kind
from teambuilder.importing.models import Import
from teambuilder.importing.services import discard_import, start_import
from teambuilder.jobs.execution import Claim, JobFailed
from teambuilder.jobs.queue import enqueue
from teambuilder.lti.launches import IN_COURSE, LONGEST_ID, learns, text_of
from teambuilder.lti.models import Course, Member, WaitingRoster
from teambuilder.lti.platform_calls import CallFailed, fetch_members

# Read by the importer, which knows them in any language of the pages.
HEADINGS = ["Student number", "Name", "Email"]


@transaction.atomic
def link_course(course: Course, cohort: Cohort, *, by: User) -> None:
    """An unsaved `cohort` is made for the course."""
    course = _locked(course)
    if course.cohort:
        raise ValidationError(_("This course is already linked to a cohort."))
    course.made_cohort = cohort.pk is None
    if course.made_cohort:
        save_cohort(cohort, by=by)
        cohort.teachers.add(*course.teachers.all())
    require_manager(by, cohort)
    course.cohort = cohort
    course.save()
    AuditEntry.log(by, "cohort", _("Linked the course %(course)s to %(cohort)s") % {"course": course, "cohort": cohort})
    if course.members_url:
        request_roster(course, by=by)


@transaction.atomic
def unlink_course(course: Course, *, by: User) -> None:
    """The cohort and its records stay."""
    course = _locked(course)
    if course.cohort:
        require_manager(by, course.cohort)
        for rows in (course.members, course.columns, WaitingRoster.objects.filter(course=course)):
            rows.all().delete()
        Course.objects.filter(pk=course.pk).update(cohort=None, made_cohort=False, roster_job=None)
        AuditEntry.log(by, "cohort", _("Unlinked the course %s") % course)


@transaction.atomic
def request_roster(course: Course, *, by: User) -> None:
    course = _locked(course)
    if not (course.cohort and course.members_url):
        raise ValidationError(_("This course is not linked, or its platform does not share its roster."))
    require_manager(by, course.cohort)
    if not (course.roster_job and course.roster_job.is_active):
        course.roster_job = enqueue("lti_roster", by)
        course.save()


def execute_fetch(claim: Claim) -> None:
    """A job: reads the whole roster, and leaves it as an import that waits for the teacher."""

    course, by = Course.objects.filter(roster_job=claim.job).first(), claim.job.owner
    if not (course and course.cohort and by):
        raise JobFailed(_("This course is no longer linked."))
    try:
        members = fetch_members(course)
        with claim.finishing():
            if _locked(course).cohort_id == course.cohort_id:
                offer_roster(course, members, by=by)
    except CallFailed as failure:
        raise JobFailed(str(failure)) from None
    except ValidationError as error:
        raise JobFailed(" ".join(error.messages)) from None
    except PermissionDenied:
        raise JobFailed(_("You can no longer import into this cohort.")) from None


def offer_roster(course: Course, members: list[dict[str, Any]], *, by: User) -> Import:
    assert course.cohort
    settle_rosters()
    students = {
        text_of(member.get("user_id")): member
        for member in members
        if learns(_full_roles(member)) and member.get("status", "Active") == "Active"
    }
    lines = _lines(course, {subject: each for subject, each in students.items() if 0 < len(subject) <= LONGEST_ID})
    if not lines:
        raise ValidationError(_("The platform lists no students in this course yet."))
    for earlier in WaitingRoster.objects.filter(course=course):
        earlier.delete()
        if earlier.upload.owner == by and not earlier.upload.is_finished:
            discard_import(earlier.upload, by=by)
    table = io.StringIO()
    csv.writer(table, quoting=csv.QUOTE_ALL).writerows([HEADINGS, *lines.values()])
    content, name = table.getvalue().encode("utf-8-sig"), f"{course.platform}.csv"
    upload = start_import(content, name, cohort=course.cohort, by=by, kind=Kind.ROSTER)
    WaitingRoster.objects.create(course=course, upload=upload, numbers={key: line[0] for key, line in lines.items()})
    return upload


def settle_rosters() -> None:
    """A scheduled task: once a roster's import is confirmed, its students are tied to their rows."""
    done = WaitingRoster.objects.filter(upload__status=Import.Status.DONE)
    if not done.exists():
        return
    with transaction.atomic():
        for waiting in done.select_for_update(of=["self"]):
            course = waiting.course
            rows = dict(Student.objects.filter(cohort=course.cohort_id).values_list("number", "pk"))
            members = [
                Member(course=course, subject=subject, student_id=rows[number])
                for subject, number in waiting.numbers.items()
                if number in rows and waiting.upload.cohort_id == course.cohort_id
            ]
            Member.objects.bulk_create(members, batch_size=500, ignore_conflicts=True)
            waiting.delete()


def _lines(course: Course, students: dict[str, dict[str, Any]]) -> dict[str, list[str]]:
    """Number, name and address, by the platform's id. A doubtful match gets a new row, never someone else's."""
    rows = {row.number: row for row in Student.objects.filter(cohort=course.cohort_id)}
    tied = {member.subject: member.student for member in course.members.select_related("student")}
    taken = {row.number for row in tied.values()}
    addresses = {subject: text_of(each.get("email")).lower() for subject, each in students.items()}
    numbers = {
        subject: " ".join(text_of(each.get("lis_person_sourcedid")).split()) for subject, each in students.items()
    }
    address_counts, number_counts = Counter(addresses.values()), Counter(numbers.values())
    on_roster = Counter(row.email.lower() for row in rows.values())
    by_address = {row.email.lower(): row for row in rows.values() if row.email and on_roster[row.email.lower()] == 1}
    lines = {}
    for subject, student in students.items():
        address, number, name = addresses[subject], numbers[subject], _name(student)
        address = address if is_address(address) else ""
        row = tied.get(subject)
        if not row:
            row = by_address.get(address) if address_counts[address] == 1 else None
            if not row and number_counts[number] == 1 and number in rows and _same_name(rows[number].name, name):
                row = rows[number]
            row = None if row and row.number in taken else row
        if row:
            number = row.number
        elif not number or number_counts[number] > 1 or number in rows:
            number = "lti-" + hashlib.sha256(f"{course.platform_id}:{subject}".encode()).hexdigest()[:12]
        taken.add(number)
        lines[subject] = [number, name or (row.name if row else ""), address or (row.email if row else "")]
    return lines


def _name(member: dict[str, Any]) -> str:
    parts = (text_of(member.get(part)) for part in ("given_name", "family_name"))
    return text_of(member.get("name")) or " ".join(parts).strip()


def _same_name(first: str, second: str) -> bool:
    words = [sorted(name.casefold().replace(",", " ").split()) for name in (first, second)]
    return bool(words[0]) and words[0] == words[1]


def _full_roles(member: dict[str, Any]) -> list[str]:
    """A roster may give roles in the course by their short names."""
    roles = member.get("roles")
    return [
        role if ":" in role else IN_COURSE + role for role in map(text_of, roles if isinstance(roles, list) else [])
    ]


def _locked(course: Course) -> Course:
    return Course.objects.select_for_update().get(pk=course.pk)
