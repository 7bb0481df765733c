"""Canvas: items are headed `Quiz (12345)`, over a row of points possible."""

import re

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import Role
from teambuilder.importing.layouts.columns import Column, Columns
from teambuilder.importing.layouts.systems.system import System
from teambuilder.importing.layouts.vocabulary import (
    keys,
)

ITEM = re.compile(r".*\(\d{3,}\)")
# The current score leaves unmarked work out; the final score counts it as 0.
TOTALS = keys("current score, final score, unposted current score, unposted final score, current grade, final grade")


def _recognises(columns: Columns) -> bool:
    has_students = columns.headed("sisuserid", "sisloginid") or all(map(columns.headed, ("student", "id", "section")))
    has_items = any(ITEM.fullmatch(column.plain_heading) for column in columns)
    return bool(has_students and (has_items or columns.headed("currentscore", "finalscore")))


def _claim_students(columns: Columns) -> None:
    has_other_key = any((c := columns.headed(name)) and c.sample for name in ("sisuserid", "sisloginid"))
    if has_other_key and (own_id := columns.headed("id")):
        own_id.assign(Role.SKIP, _("Canvas’s own number"))
    if name := columns.headed("student"):
        name.assign(Role.NAME)


def _claim_marks(columns: Columns) -> list[Column]:
    for column in columns:
        if column.role is None and (ITEM.fullmatch(column.plain_heading) or column.out_of is not None):
            column.likely_out_of = None
            column.assign(Role.ITEM)
    totals = [total for name in TOTALS if (total := columns.headed(name))]
    override = columns.headed("overridescore")
    for total in [*totals, *filter(None, [override])]:
        total.is_percent = True
        total.overridden_by = override if total is not override else None
    return totals


CANVAS = System("Canvas", _recognises, _claim_marks, _claim_students)
