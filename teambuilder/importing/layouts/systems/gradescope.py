"""Gradescope: a course, with `HW1 - Max Points` beside each item, or one assignment with its questions."""

from teambuilder.importing.layouts.choices import Role
from teambuilder.importing.layouts.columns import Column, Columns
from teambuilder.importing.layouts.systems.system import System
from teambuilder.importing.layouts.vocabulary import (
    key,
)


def _recognises(columns: Columns) -> bool:
    is_one_assignment = all(map(columns.headed, ("sid", "totalscore", "maxpoints", "status")))
    return is_one_assignment or any(column.plain_heading.lower().endswith("- max points") for column in columns)


def _claim_marks(columns: Columns) -> list[Column]:
    for column in columns.all(None):
        if maximums := columns.headed(key(column.heading) + "maxpoints"):
            column.maximums = maximums
            column.assign(Role.ITEM)
    if (total := columns.headed("totalscore")) and (maximums := columns.headed("maxpoints")):
        total.maximums = maximums
        return [total]
    return []


GRADESCOPE = System("Gradescope", _recognises, _claim_marks)
