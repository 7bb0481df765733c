"""Everything known about students, read as typed fields. Builds read students' facts through this alone.

A key is "major", "year", "tags", "attribute:theory", "course:theory:CS101" or "field:12". The last kind survives
renaming. Each function makes the same few queries however many cohorts, students and keys there are, once the
cohorts' profiles are up to date.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum

from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Cohort, Student
from teambuilder.attributes.models import Source
from teambuilder.attributes.profiles import current_profiles
from teambuilder.collection.fields.names import name_key
from teambuilder.collection.models import PERCENT, Attribute, Course, Field, FieldType, FieldValue, Grade, Value

DETAIL_TYPES = {"major": FieldType.CATEGORY, "year": FieldType.CATEGORY, "tags": FieldType.CHOICES}
# What a student has who has entered no competition.
UNTOUCHED = {"experience": 0.0, "energy": 1.0}
Values = dict[str, dict[int, Value]]


class Origin(StrEnum):
    FIELD = "field"
    ROSTER = "roster"
    ATTRIBUTE = "attribute"
    COURSE = "course"


@dataclass(frozen=True)
class FieldInfo:
    """A field that builds can use. With the `unit` PERCENT, its numbers are out of 100.

    Fields of one name and type in several cohorts are one. `other_keys` has the keys by which the later ones are
    known in their own cohorts; `values_of` takes those too.
    """

    key: str
    label: str
    type: FieldType
    origin: Origin
    is_sensitive: bool = False
    unit: str = ""
    other_keys: tuple[str, ...] = ()


def fields_of(cohorts: Iterable[Cohort]) -> list[FieldInfo]:
    """The fields in which some student of these cohorts has a value."""
    cohorts = list(cohorts)
    details, attributes = _details(cohorts), _attributes(cohorts)
    labels = {"major": _("Major"), "year": _("Year"), "tags": _("Tags")}
    found = [
        *(_describe(same) for same in _namesakes(cohorts) if any(vars(field)["has_values"] for field in same)),
        *(FieldInfo(key, labels[key], type_, Origin.ROSTER) for key, type_ in DETAIL_TYPES.items() if details[key]),
        *_courses(cohorts),
        *(
            FieldInfo(key, str(attribute.label), FieldType.NUMBER, Origin.ATTRIBUTE)
            for attribute in Attribute
            if attributes[key := f"attribute:{attribute.value}"]
        ),
    ]
    uses = Counter(name_key(info.label) for info in found)
    return [replace(info, label=_longer_label(info)) if uses[name_key(info.label)] > 1 else info for info in found]


def values_of(cohorts: Iterable[Cohort], keys: Iterable[str]) -> Values:
    """For each key, the values by student's id. A student whose value is unknown is left out.

    A key that these cohorts do not have, such as a deleted field's, has no values.
    """
    cohorts, wanted = list(cohorts), list(keys)
    found: Values = {}
    if DETAIL_TYPES.keys() & wanted:
        found |= _details(cohorts)
    if any(key.startswith("attribute:") for key in wanted):
        found |= _attributes(cohorts)
    if any(key.startswith("course:") for key in wanted):
        found |= _marks(cohorts, set(wanted))
    if any(key.startswith("field:") for key in wanted):
        found |= _field_values(cohorts, set(wanted))
    return {key: found.get(key, {}) for key in wanted}


def key_of(field: Field) -> str:
    return f"field:{field.pk}"


def _namesakes(cohorts: list[Cohort]) -> list[list[Field]]:
    """The cohorts' fields, grouped by name and type, the oldest first."""
    groups: dict[tuple[str, str], list[Field]] = defaultdict(list)
    has_values = Exists(FieldValue.objects.filter(field=OuterRef("pk")))
    for field in Field.objects.filter(cohort__in=cohorts).annotate(has_values=has_values):
        groups[name_key(field.name), field.type].append(field)
    return list(groups.values())


def _describe(same: list[Field]) -> FieldInfo:
    first, *others = same
    return FieldInfo(
        key_of(first),
        first.name,
        FieldType(first.type),
        Origin.FIELD,
        is_sensitive=any(field.is_sensitive for field in same),
        unit=first.unit if all(field.unit == first.unit for field in others) else "",
        other_keys=tuple(map(key_of, others)),
    )


def _longer_label(info: FieldInfo) -> str:
    """Tells apart fields that would have the same label."""
    if info.origin == Origin.COURSE:
        _prefix, kind, code = info.key.split(":", 2)
        return f"{info.label} ({code}, {Course.Kind(kind).label.lower()})"
    details = {Origin.FIELD: info.type.label.lower(), Origin.ROSTER: _("roster"), Origin.ATTRIBUTE: _("attribute")}
    return f"{info.label} ({details[info.origin]})"


def _field_values(cohorts: list[Cohort], wanted: set[str]) -> Values:
    found: Values = {}
    by_field: dict[int, dict[int, Value]] = {}
    for same in _namesakes(cohorts):
        if keys := wanted.intersection(map(key_of, same)):
            shared: dict[int, Value] = {}
            found |= dict.fromkeys(keys, shared)
            by_field |= {field.pk: shared for field in same}
    rows = FieldValue.objects.filter(field__in=by_field).order_by("student").values_list("field", "student", "value")
    for field, student, value in rows:
        by_field[field][student] = value
    return found


def _details(cohorts: list[Cohort]) -> Values:
    rows = list(Student.objects.filter(cohort__in=cohorts).values_list("pk", *DETAIL_TYPES))
    return {key: {row[0]: row[place] for row in rows if row[place]} for place, key in enumerate(DETAIL_TYPES, 1)}


def _attributes(cohorts: list[Cohort]) -> Values:
    """A cohort's mean, or the neutral value, only stands in for an attribute, and is unknown here."""
    rows = list(current_profiles(cohorts).values_list("pk", "sources", *Attribute.values))
    found: Values = {}
    for place, name in enumerate(Attribute.values, 2):
        known = [row for row in rows if row[1].get(name) not in (Source.COHORT, Source.NEUTRAL)]
        # Having entered no competition tells students apart only where some have.
        is_all_default = all(name not in row[1] and row[place] == UNTOUCHED.get(name) for row in known)
        found[f"attribute:{name}"] = {} if is_all_default else {row[0]: row[place] for row in known}
    return found


def _course_key(course: Course) -> str:
    return f"course:{course.kind}:{course.code}"


def _courses(cohorts: list[Cohort]) -> list[FieldInfo]:
    marked = Course.objects.filter(Exists(Grade.objects.filter(course=OuterRef("pk"))), cohort__in=cohorts)
    labels = {_course_key(course): str(course) for course in marked}
    return [FieldInfo(key, label, FieldType.NUMBER, Origin.COURSE, unit=PERCENT) for key, label in labels.items()]


def _marks(cohorts: list[Cohort], wanted: set[str]) -> Values:
    keys = {c.pk: _course_key(c) for c in Course.objects.filter(cohort__in=cohorts) if _course_key(c) in wanted}
    found: Values = defaultdict(dict)
    rows = Grade.objects.filter(course__in=keys).order_by("student").values_list("course", "student", "value")
    for course, student, value in rows:
        found[keys[course]][student] = round(value * 100, 8)
    return found
