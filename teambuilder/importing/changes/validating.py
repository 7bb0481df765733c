"""Holds the records that an import would save to the limits that the pages have."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Student
from teambuilder.collection.models import FieldValue
from teambuilder.importing.changes.ledger import MODELS, Ledger
from teambuilder.importing.layouts.contents import Findings, quoted

# These are checked cell by cell as they are read, which is quicker and names the row.
CHECKED_EARLIER = (Student, FieldValue)


def validate_records(ledger: Ledger, findings: Findings) -> None:
    """Adds an error for each value that is not allowed. Stored values are not checked, so they never block a file."""
    for model in MODELS.values():
        if model in CHECKED_EARLIER:
            continue
        plain = {field.name for field in model._meta.fields if not field.is_relation}
        for row in ledger.added[model]:
            _validate(row, plain, findings)
        for row, changes in ledger.changed[model].items():
            _validate(row, plain & changes.keys(), findings)
    for student, course, _old, (value, evaluation) in ledger.grades:
        if not (0 <= value <= 1 and 0 <= (evaluation or 0) <= 1):
            names = {"who": quoted(student.number), "course": quoted(course.code)}
            findings.error(_("The grade of %(who)s in %(course)s is not between 0 and full marks.") % names)


def _validate(row: Any, names: set[str], findings: Findings) -> None:
    try:
        row.clean_fields(exclude=[field.name for field in row._meta.fields if field.name not in names])
        if names & {"starts_on", "ends_on"}:
            row.clean()
    except ValidationError as error:
        for name, messages in error.message_dict.items():
            place = f"{quoted(str(row))}, {row._meta.get_field(name).verbose_name}"
            findings.error(" ".join(messages), capfirst(place))
