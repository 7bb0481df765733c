"""Linking a course to a cohort, and bringing its roster in through the import preview."""

import csv
import hashlib
import io
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from teambuilder.accounts.matching.names import NameKey, is_unspaced, name_key, spellings
from teambuilder.accounts.matching.numbers import PLATFORM_NUMBER_PREFIX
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


class ListedStudent(NamedTuple):
    """What a platform's roster says of a student. Any of it may be empty."""

    number: str
    name: str
    name_keys: set[NameKey]
    address: str


@transaction.atomic
def link_course(course: Course, cohort: Cohort, *, by: User) -> None:
    """Links a course to a cohort, and asks for its roster. An unsaved `cohort` is made for the course."""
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
    """Unties a course from its cohort, which stays with all its records."""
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
    """The job that reads a whole roster, and leaves it as an import that waits for the teacher."""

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
    """Starts an import of the course's active students, in place of any that is still waiting."""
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
    """Ties students to their rows once their roster's import is confirmed. The scheduler calls this too."""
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
    """Each student's number, name and address for the import, by the platform's id of them.

    A student who is surely on the roster already gets that row's number. A doubtful match gets a new row, never
    someone else's.
    """
    listed = {subject: _listed(member) for subject, member in students.items()}
    rows = {row.number: row for row in Student.objects.filter(cohort=course.cohort_id)}
    tied = {member.subject: member.student for member in course.members.select_related("student")}
    taken = {row.number for row in tied.values()}
    own_addresses = _occurring_once(each.address for each in listed.values())
    own_addresses &= _occurring_once(row.email.lower() for row in rows.values())
    own_numbers = _occurring_once(each.number for each in listed.values())
    by_address = {row.email.lower(): row for row in rows.values()}

    def sure_row(student: ListedStudent) -> Student | None:
        row = rows.get(student.number) if student.number in own_numbers else None
        if student.address in own_addresses:
            row = by_address[student.address]
        elif row and not student.name_keys & _name_keys(row.name, row.first_name, row.last_name):
            row = None
        return row if row and row.number not in taken else None

    lines = {}
    for subject, student in listed.items():
        if row := tied.get(subject) or sure_row(student):
            lines[subject] = [row.number, student.name or row.name, student.address or row.email]
        else:
            is_usable = student.number in own_numbers and student.number not in rows
            number = student.number if is_usable else _made_up_number(course, subject)
            lines[subject] = [number, student.name, student.address]
        taken.add(lines[subject][0])
    return lines


def _listed(member: dict[str, Any]) -> ListedStudent:
    name, first, last = (text_of(member.get(part)) for part in ("name", "given_name", "family_name"))
    address = text_of(member.get("email")).lower()
    if is_unspaced(last + first) and first and last:
        # Platforms put the given name first by default, which is wrong for a Chinese name.
        name = last + first
    return ListedStudent(
        number=" ".join(text_of(member.get("lis_person_sourcedid")).split()),
        name=name or f"{first} {last}".strip(),
        name_keys=_name_keys(name, first, last),
        address=address if is_address(address) else "",
    )


def _name_keys(name: str, first_name: str, last_name: str) -> set[NameKey]:
    return set(map(name_key, spellings(name, first_name, last_name)))


def _occurring_once(texts: Iterable[str]) -> set[str]:
    return {text for text, count in Counter(texts).items() if text and count == 1}


def _made_up_number(course: Course, subject: str) -> str:
    """A student number that is the same at each fetch, and in each of the platform's courses."""
    return PLATFORM_NUMBER_PREFIX + hashlib.sha256(f"{course.platform_id}:{subject}".encode()).hexdigest()[:12]


def _full_roles(member: dict[str, Any]) -> list[str]:
    """A member's roles as full addresses. A roster may give those in the course by their short names."""
    roles = member.get("roles")
    return [
        role if ":" in role else IN_COURSE + role for role in map(text_of, roles if isinstance(roles, list) else [])
    ]


def _locked(course: Course) -> Course:
    return Course.objects.select_for_update().get(pk=course.pk)
