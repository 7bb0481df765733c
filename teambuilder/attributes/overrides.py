"""A teacher's own value for one of a student's attributes."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, School, Student, User
from teambuilder.collection.models import StatedValue
from teambuilder.collection.permissions import require_access


@transaction.atomic
def set_override(student: Student, attribute: str, value: float, reason: str, *, by: User) -> StatedValue:
    require_access(by, student)
    if not reason.strip():
        raise ValidationError({"reason": _("Give a reason, so that colleagues know why.")})
    key = {"student": student, "attribute": attribute, "kind": StatedValue.Kind.OVERRIDE}
    override = StatedValue.objects.filter(**key).first() or StatedValue(**key)
    override.value, override.reason, override.stated_by = value, reason.strip(), by
    override.academic_year = School.current().academic_year()
    override.full_clean()
    override.save()
    # The reason may name the student, so it stays out of the log, which outlives them.
    AuditEntry.log(by, "override", _("Overrode an attribute. %s") % override, student)
    return override


@transaction.atomic
def remove_override(student: Student, attribute: str, *, by: User) -> None:
    require_access(by, student)
    for override in student.stated_values.filter(attribute=attribute, kind=StatedValue.Kind.OVERRIDE):
        AuditEntry.log(by, "override", _("Removed an override. %s") % override, student)
        override.delete()
