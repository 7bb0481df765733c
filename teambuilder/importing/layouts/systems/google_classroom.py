"""Google Classroom: rows of dates and points under the headings."""

from teambuilder.importing.layouts.choices import Role
from teambuilder.importing.layouts.columns import Column, Columns
from teambuilder.importing.layouts.systems.system import System
from teambuilder.importing.layouts.vocabulary import (
    RANKS,
    key,
)


def _recognises(columns: Columns) -> bool:
    labels = {key(cell) for row in columns[0].table.rows[:3] for cell in row}
    return "points" in labels and bool("date" in labels or columns.headed("emailaddress"))


def _claim_marks(columns: Columns) -> list[Column]:
    totals = [column for column in columns.all(None) if column.key in RANKS[Role.GRADE] and not column.out_of]
    for column in columns.all(None):
        if column.out_of is not None:
            column.assign(Role.ITEM)
        elif not column.heading and column.share(r".*%") > 0.8:
            totals.append(column)
    return totals


GOOGLE_CLASSROOM = System("Google Classroom", _recognises, _claim_marks)
