"""Changing theory and laboratory courses, and their grades."""

from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Student, User
from teambuilder.collection.models import Course, Grade
from teambuilder.collection.permissions import require_access
from teambuilder.collection.removal import delete_record


@transaction.atomic
def save_course(course: Course, *, by: User) -> Course:
    require_access(by, course.cohort)
    stored = Course.objects.filter(pk=course.pk).first()
    if stored and stored.cohort_id != course.cohort_id:
        raise ValidationError({"cohort": _("A course cannot move to another cohort.")})
    if course.cohort.courses.filter(code=course.code, kind=course.kind).exclude(pk=course.pk).exists():
        raise ValidationError({"code": _("This cohort already has a course %s of that kind.") % course.code})
    course.full_clean()
    course.save()
    summary = _("Changed the course %(code)s in %(cohort)s") if stored else _("Added the course %(code)s to %(cohort)s")
    AuditEntry.log(by, "course", summary % {"code": course.code, "cohort": course.cohort})
    return course


def delete_course(course: Course, *, by: User) -> None:
    require_access(by, course.cohort)
    names = {"code": course.code, "cohort": course.cohort}
    delete_record(course, _("Deleted the course %(code)s in %(cohort)s") % names, by)


@transaction.atomic
def set_grades(course: Course, changes: Mapping[Student, Mapping[str, float | None]], *, by: User) -> None:
    """Saves students' grades in one course.

    Each change gives `value`, `evaluation` or both, from 0 to 1. A `value` of None removes the grade.
    """
    require_access(by, course.cohort)
    stored = {grade.student_id: grade for grade in course.grades.filter(student__in=list(changes))}
    for student, change in changes.items():
        if student.cohort_id != course.cohort_id:
            raise ValidationError(_("Only students of %s can have a grade in this course.") % course.cohort)
        grade = stored.get(student.pk) or Grade(student=student, course=course)
        value, evaluation = change.get("value", grade.value), change.get("evaluation", grade.evaluation)
        if value is not None:
            grade.value, grade.evaluation = value, evaluation
            grade.clean_fields(exclude=["student", "course"])
            grade.save()
        elif change.get("evaluation") is not None:
            raise ValidationError(_("%s needs a grade before a classroom evaluation can count.") % student)
        elif grade.pk:
            grade.delete()
        summary = _("Removed a grade in %s") if value is None else _("Set a grade in %s")
        AuditEntry.log(by, "grade", summary % course.code, student)
