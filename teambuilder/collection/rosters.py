"""Changing cohorts and their students."""

from collections.abc import Iterable

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Cohort, Student, User
from teambuilder.collection.permissions import require_access, require_admin
from teambuilder.collection.removal import delete_record

MAX_TAGS = 20
MAX_TAG_LENGTH = 40


@transaction.atomic
def save_cohort(cohort: Cohort, *, by: User, teachers: Iterable[User] | None = None) -> Cohort:
    """A cohort's teacher may rename it. Only an admin creates one or chooses its teachers."""
    is_new = cohort.pk is None
    if is_new or teachers is not None:
        require_admin(by)
    else:
        require_access(by, cohort)
    cohort.full_clean()
    cohort.save()
    summary = (_("Created the cohort %s") if is_new else _("Changed the cohort %s")) % cohort
    if teachers is not None:
        teachers = list(teachers)
        if not all(teacher.is_staff for teacher in teachers):
            raise ValidationError({"teachers": _("Only staff can teach a cohort.")})
        cohort.teachers.set(teachers)
        summary += _("; teachers: %s") % (", ".join(map(str, teachers)) or _("none"))
    AuditEntry.log(by, "cohort", summary)
    return cohort


def delete_cohort(cohort: Cohort, *, by: User) -> None:
    require_admin(by)
    delete_record(cohort, _("Deleted the cohort %s") % cohort, by)


@transaction.atomic
def save_student(student: Student, *, by: User) -> Student:
    require_access(by, student.cohort)
    stored = Student.objects.filter(pk=student.pk).first()
    if stored and stored.cohort_id != student.cohort_id:
        if not Student.objects.visible_to(by).filter(pk=student.pk).exists():
            raise PermissionDenied
        raise ValidationError({"cohort": _("A student cannot move: their grades belong to their cohort’s courses.")})
    student.tags = clean_tags(student.tags)
    student.email = student.email.lower()
    if student.cohort.students.filter(number=student.number).exclude(pk=student.pk).exists():
        raise ValidationError({"number": _("Another student in this cohort has the number %s.") % student.number})
    student.full_clean()
    student.save()
    summary = _("Changed a student’s details in %s") if stored else _("Added a student to %s")
    AuditEntry.log(by, "student", summary % student.cohort, student)
    return student


def clean_tags(tags: object) -> list[str]:
    """Trimmed, with no blanks or repeats."""
    if not isinstance(tags, list) or not all(isinstance(tag, str) for tag in tags):
        raise ValidationError({"tags": _("Tags are a list of short texts.")})
    cleaned = list(dict.fromkeys(filter(None, (" ".join(tag.split()) for tag in tags))))
    if len(cleaned) > MAX_TAGS:
        raise ValidationError({"tags": _("A student can have at most %d tags.") % MAX_TAGS})
    for tag in cleaned:
        if len(tag) > MAX_TAG_LENGTH or "," in tag or "\0" in tag:
            fault = {"tag": tag[: MAX_TAG_LENGTH + 10], "most": MAX_TAG_LENGTH}
            raise ValidationError({"tags": _("“%(tag)s”: a tag has at most %(most)d characters and no comma.") % fault})
    return cleaned
