"""Changing cohorts and their students."""

from collections.abc import Collection, Iterable

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Cohort, Role, Student, User
from teambuilder.accounts.ownership import owner_of_new_cohorts, require_cohort_maker, require_manager
from teambuilder.collection.permissions import require_access, require_admin
from teambuilder.collection.removal import delete_record

MAX_TAGS = 20
MAX_TAG_LENGTH = 40


@transaction.atomic
def save_cohort(cohort: Cohort, *, by: User, teachers: Iterable[User] | None = None) -> Cohort:
    """Adds or changes a cohort.

    A cohort's teacher may rename it. A teacher who makes one owns and teaches it. Only an admin chooses teachers.
    """
    is_new = cohort.pk is None
    if teachers is not None:
        require_admin(by)
    if is_new:
        require_cohort_maker(by)
        cohort.owner = owner_of_new_cohorts(by)
    else:
        require_access(by, cohort)
    check_name_is_free(cohort, by)
    cohort.full_clean()
    cohort.save()
    if is_new and cohort.owner:
        cohort.teachers.add(cohort.owner)
    summary = (_("Created the cohort %s") if is_new else _("Changed the cohort %s")) % cohort
    if teachers is not None:
        teachers = list(teachers)
        if not all(teacher.is_staff for teacher in teachers):
            raise ValidationError({"teachers": _("Only staff can teach a cohort.")})
        cohort.teachers.set(teachers)
        summary += _("; teachers: %s") % (_(", ").join(map(str, teachers)) or _("none"))
    AuditEntry.log(by, "cohort", summary)
    return cohort


def possible_teachers(cohort: Cohort) -> QuerySet[User]:
    """Teachers who can sign in, and whoever teaches it now."""
    present = cohort.teachers.values("pk") if cohort.pk else []
    return User.objects.filter(Q(role=Role.TEACHER, is_active=True) | Q(pk__in=present))


def check_name_is_free(cohort: Cohort, by: User) -> None:
    """Refuses a name that another cohort of the same owner has, or that is already in a teacher's own list."""
    if Cohort.objects.filter(pk=cohort.pk, name=cohort.name).exists():
        return
    namesakes = Cohort.objects.filter(name=cohort.name)
    if namesakes.filter(owner=cohort.owner_id).exists() or (not by.is_admin and namesakes.visible_to(by).exists()):
        raise ValidationError({"name": _("There is already a cohort called “%s”.") % cohort.name})


def delete_cohort(cohort: Cohort, *, by: User) -> None:
    require_manager(by, cohort)
    delete_record(cohort, _("Deleted the cohort %s") % cohort, by)


@transaction.atomic
def save_student(student: Student, *, by: User) -> Student:
    """Adds or changes a student.

    A tag or an address that the student already has may stay, though it would be refused as a new one.
    """
    require_access(by, student.cohort)
    stored = Student.objects.filter(pk=student.pk).first()
    if stored and stored.cohort_id != student.cohort_id:
        if not Student.objects.visible_to(by).filter(pk=student.pk).exists():
            raise PermissionDenied
        raise ValidationError({"cohort": _("A student cannot move: their grades belong to their cohort’s courses.")})
    student.tags = clean_tags(student.tags, stored.tags if stored else ())
    student.email = student.email.lower()
    parts = (student.first_name, student.last_name)
    if stored and stored.name != student.name and parts == (stored.first_name, stored.last_name):
        # Exports prefer the parts of a name, which a new name outdates.
        student.first_name = student.last_name = ""
    if student.cohort.students.filter(number=student.number).exclude(pk=student.pk).exists():
        raise ValidationError({"number": _("Another student in this cohort has the number %s.") % student.number})
    student.full_clean(exclude=["email"] if stored and stored.email.lower() == student.email else [])
    student.save()
    summary = _("Changed a student’s details in %s") if stored else _("Added a student to %s")
    AuditEntry.log(by, "student", summary % student.cohort, student)
    return student


def clean_tags(tags: object, stored: Collection[str] = ()) -> list[str]:
    """Returns the tags trimmed, with no blanks or repeats.

    The `stored` ones may stay though they break the limits, since release 1.0.0 imported more and longer ones.
    """
    if not isinstance(tags, list) or not all(isinstance(tag, str) for tag in tags):
        raise ValidationError({"tags": _("Tags are a list of short texts.")})
    cleaned = list(dict.fromkeys(filter(None, (" ".join(tag.split()) for tag in tags))))
    new = [tag for tag in cleaned if tag not in map(str.strip, stored)]
    if len(cleaned) > max(MAX_TAGS, len(stored)):
        raise ValidationError({"tags": _("A student can have at most %d tags.") % MAX_TAGS})
    for tag in new:
        if len(tag) > MAX_TAG_LENGTH or "," in tag or "\0" in tag:
            fault = {"tag": tag[: MAX_TAG_LENGTH + 10], "most": MAX_TAG_LENGTH}
            raise ValidationError({"tags": _("“%(tag)s”: a tag has at most %(most)d characters and no comma.") % fault})
    return cleaned


def is_address(text: str) -> bool:
    """True for an e-mail address that the pages accept."""
    try:
        validate_email(text)
    except ValidationError:
        return False
    return True
