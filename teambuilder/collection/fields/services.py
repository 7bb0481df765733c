"""Creating, changing and deleting a cohort's fields, and setting students' values in them."""

from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Cohort, Student, User
from teambuilder.collection.fields import values
from teambuilder.collection.fields.names import name_key, sounds_sensitive
from teambuilder.collection.models import Field, FieldType, FieldValue, Value
from teambuilder.collection.permissions import require_access
from teambuilder.collection.removal import delete_record

MAX_FIELDS = 100


@transaction.atomic
def create_field(
    cohort: Cohort, name: str, type: str, *, by: User, is_sensitive: bool | None = None, unit: str = ""
) -> Field:
    """Adds a field. Unless `is_sensitive` says otherwise, one with a name such as Gender is sensitive."""
    require_access(by, cohort)
    _lock(cohort.pk)
    if cohort.fields.count() >= MAX_FIELDS:
        raise ValidationError(_("A cohort can have at most %d fields.") % MAX_FIELDS)
    field = Field(cohort=cohort, name=name, type=type, unit=unit)
    field.is_sensitive = sounds_sensitive(name) if is_sensitive is None else is_sensitive
    _save(field)
    AuditEntry.log(by, "field", _("Added the field %(field)s to %(cohort)s") % {"field": field, "cohort": cohort})
    return field


@transaction.atomic
def change_field(
    field: Field,
    *,
    by: User,
    name: str | None = None,
    type: str | None = None,
    is_sensitive: bool | None = None,
    unit: str | None = None,
) -> Field:
    """Changes what is given. A new type converts every value, and is refused if one cannot be converted."""
    require_access(by, field.cohort)
    _lock(field.cohort_id)
    field = _stored(field)
    old_type = field.type
    for attribute, value in {"name": name, "type": type, "is_sensitive": is_sensitive, "unit": unit}.items():
        if value is not None:
            setattr(field, attribute, value)
    _save(field)
    if field.type != old_type:
        _convert_values(field, old_type)
    summary = _("Changed the field %(field)s of %(cohort)s: %(type)s, %(secrecy)s") % {
        "field": field,
        "cohort": field.cohort,
        "type": field.get_type_display(),
        "secrecy": _("sensitive") if field.is_sensitive else _("not sensitive"),
    }
    AuditEntry.log(by, "field", summary)
    return field


@transaction.atomic
def delete_field(field: Field, *, by: User) -> None:
    require_access(by, field.cohort)
    _lock(field.cohort_id)
    delete_record(field, _("Deleted the field %(field)s of %(cohort)s") % {"field": field, "cohort": field.cohort}, by)


def set_values(student: Student, given: Mapping[Field, object], *, by: User) -> None:
    """Sets all of these values or none. An empty one becomes unknown. Errors are keyed by the field's id, as text."""
    require_access(by, student)
    store_values(student, given, by=by)


@transaction.atomic
def store_values(student: Student, given: Mapping[Field, object], *, by: User | None) -> None:
    """As `set_values`, for a caller that has itself checked who is asking, such as a student's own form."""
    _lock(student.cohort_id)
    fields = Field.objects.filter(cohort=student.cohort_id).in_bulk([field.pk for field in given])
    others = Student.objects.filter(cohort=student.cohort_id).exclude(pk=student.pk).values_list("pk", flat=True)
    classmates = set(others) if any(field.type == FieldType.CLASSMATES for field in fields.values()) else set()
    cleaned: dict[int, Value | None] = {}
    errors: dict[str, list[str]] = {}
    for field, value in given.items():
        try:
            if field.pk not in fields:
                raise ValidationError(_("The student’s cohort has no such field."))
            cleaned[field.pk] = values.clean_value(fields[field.pk].type, value, classmates)
        except ValidationError as error:
            errors[str(field.pk)] = error.messages
    if errors:
        raise ValidationError(errors)
    stored = dict(student.field_values.values_list("field", "value"))
    changes = {pk: value for pk, value in cleaned.items() if value != stored.get(pk)}
    for pk, value in changes.items():
        if value is None:
            student.field_values.filter(field=pk).delete()
        else:
            student.field_values.update_or_create(field_id=pk, defaults={"value": value, "edited_at": timezone.now()})
    if changes:
        # The values stay out of the log, which outlives the student.
        names = {"fields": _(", ").join(fields[pk].name for pk in changes), "cohort": student.cohort}
        AuditEntry.log(by, "field", _("Set %(fields)s for a student of %(cohort)s") % names, student)


def _lock(cohort_id: int) -> None:
    """Changes to one cohort's fields take turns, with its imports too, so that no value has an outdated type."""
    Cohort.objects.select_for_update().filter(pk=cohort_id).first()


def _stored(field: Field) -> Field:
    if stored := Field.objects.filter(pk=field.pk).first():
        return stored
    raise ValidationError(_("This field has been deleted."))


def _save(field: Field) -> None:
    field.name = " ".join(field.name.split())
    field.unit = field.unit if field.type == FieldType.NUMBER else ""
    others = field.cohort.fields.exclude(pk=field.pk).values_list("name", flat=True)
    if name_key(field.name) in map(name_key, others):
        raise ValidationError({"name": _("This cohort already has a field called “%s”.") % field.name})
    field.full_clean()
    field.save()


def _convert_values(field: Field, old_type: str) -> None:
    rows = list(field.values.select_related("student"))
    if rows and old_type == FieldType.CLASSMATES:
        # As text, a classmate could no longer be found when they are erased.
        raise ValidationError({"type": _("Lists of classmates cannot become another type. Add a new field instead.")})
    texts = [values.as_text(old_type, row.value, {}) for row in rows]
    separator = values.separator_of(texts) if old_type == FieldType.CATEGORY else values.SEMICOLONS
    classmates = values.Classmates(field.cohort.students.all() if field.type == FieldType.CLASSMATES else [])
    for row, text in zip(rows, texts, strict=True):
        try:
            if field.type == FieldType.CLASSMATES:
                row.value = [each.pk for each in classmates.find(values.split_items(text, separator), row.student)]
            else:
                row.value = values.parse_value(field.type, text, separator)
        except ValidationError as error:
            names = {"student": row.student, "why": error.messages[0]}
            message = _("The value of %(student)s cannot be converted: %(why)s Correct it first.") % names
            raise ValidationError({"type": message}) from error
        row.edited_at = timezone.now()
    field.values.filter(pk__in=[row.pk for row in rows if row.value in (None, [])]).delete()
    converted = [row for row in rows if row.value not in (None, [])]
    FieldValue.objects.bulk_update(converted, ["value", "edited_at"], batch_size=200)
