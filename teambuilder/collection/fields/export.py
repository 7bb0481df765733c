"""A student's values, for their export. Deleting a student erases them: see `models.fields`."""

from typing import Any

from teambuilder.accounts.models import Student
from teambuilder.collection.models import FieldType


def held_on(student: Student) -> list[dict[str, Any]]:
    """Their own values, with the classmates whom they named by name. Never who named them."""
    held = []
    for row in student.field_values.select_related("field").order_by("field"):
        value = row.value
        if row.field.type == FieldType.CLASSMATES:
            named = Student.objects.in_bulk(value)
            value = [named[pk].name for pk in value if pk in named]
        held.append({"field": row.field.name, "type": row.field.type, "value": value})
    return held
