"""The ties between a platform's students and roster rows: following them, exporting them and erasing them."""

from typing import Any

from django.db.models import F, QuerySet

from teambuilder.accounts import student_accounts
from teambuilder.accounts.models import Student, User
from teambuilder.lti.models import Delivery, Member, Person, WaitingRoster

ACCOUNT_KIND = "lti"


def rows_of_account(account: User) -> list[Student]:
    """The roster rows of a student's account: one in each of its platform's courses that lists them."""
    person = Person.objects.filter(user=account, is_teacher=False, platform__is_active=True).first()
    if not person:
        return []
    members = Member.objects.filter(
        course__platform=person.platform_id, subject=person.subject, student__cohort=F("course__cohort")
    )
    return list(student_accounts.roster_rows().filter(pk__in=members.values("student")).select_related("user"))


def rows_let_in() -> QuerySet[Student]:
    """The roster rows whose students can come in from a course."""
    members = Member.objects.filter(course__platform__is_active=True, student__cohort=F("course__cohort"))
    return Student.objects.filter(pk__in=members.values("student"))


def held_on(student: Student) -> dict[str, Any]:
    """A student's ids in platforms and the marks that were sent for them, for their export."""
    members, marks = Member.objects.filter(student=student), Delivery.objects.filter(student=student)
    return {
        "courses": list(members.values("subject", title=F("course__title"), platform=F("course__platform__name"))),
        "marks_sent": list(marks.values("value", "maximum", "status", "arrived_at", round=F("column__round__name"))),
    }


def forget_student(student: Student) -> None:
    """Clears a student from rosters that are still waiting. Their other rows here are deleted with them."""
    for waiting in WaitingRoster.objects.filter(course__cohort=student.cohort_id):
        waiting.numbers = {subject: number for subject, number in waiting.numbers.items() if number != student.number}
        waiting.save()
