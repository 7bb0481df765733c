"""The part of a preview that shows the file itself: its first rows, each column's reading, and one student's result."""

from typing import Any

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import MARK_ROLES, Layout, Role
from teambuilder.importing.layouts.columns import Column, Sheet
from teambuilder.importing.layouts.contents import Contents
from teambuilder.importing.layouts.marks import is_reversed
from teambuilder.importing.layouts.vocabulary import FORM_TIMES, key
from teambuilder.importing.layouts.words import parse_mark

FIRST_ROWS = 5
EXAMPLES = 3
LONGEST_CELL = 40
MOST_STEPS = 8


def describe_sheet(sheet: Sheet) -> dict[str, Any]:
    columns = [
        {
            "title": column.title,
            "role": (column.role or Role.SKIP).value,
            "note": column.note if column.sample else _("Empty"),
            "detector": column.detector,
            "confidence": column.confidence,
            "examples": [cell[:LONGEST_CELL] for cell in list(dict.fromkeys(column.sample))[:EXAMPLES]],
            "cells": [cell[:LONGEST_CELL] for cell in column.cells[:FIRST_ROWS]],
        }
        for column in sheet.columns
    ]
    return {
        "name": sheet.table.sheet,
        "format": sheet.table.format,
        "system": sheet.system,
        "layout": sheet.layout.value if sheet.layout else "",
        "rows": len(sheet.table.rows),
        "row_numbers": sheet.table.row_numbers[:FIRST_ROWS],
        "is_used": not sheet.lacks,
        "columns": columns,
    }


def looks_like_a_survey(sheet: Sheet) -> bool:
    """True for an export of Google's or Microsoft's forms, Qualtrics, Canvas or When2meet that is no marked quiz."""
    if not sheet.columns or (sheet.system and sheet.first(Role.GRADE)):
        return False
    (first, *others), first_rows = sheet.columns, sheet.table.rows[:2]
    is_poll = key(first.heading) == "time" and all(column.matching("[01]") == 1 for column in others)
    is_canvas = sheet.headed("sisid") and any(c.heading.partition(": ")[0].isdigit() for c in sheet)
    is_form = key(first.heading) == "timestamp" or sheet.headed(*FORM_TIMES)
    return bool(is_poll or is_canvas or is_form or any('"ImportId"' in cell for row in first_rows for cell in row))


def worked_example(contents: Contents) -> dict[str, Any] | None:
    """How the first student's first row of marks becomes their grades."""
    if not contents.attempts:
        return None
    person = contents.attempts[0].person
    for sheet in (sheet for sheet in contents.sheets if person in sheet.people):
        marked = [column for column in sheet.all(*MARK_ROLES, Role.EVALUATION) if column.shares]
        steps = [
            _step(column, row, sheet)
            for row, whose in enumerate(sheet.people)
            if whose is person
            for column in marked
            if column.shares[row] is not None
        ]
        theirs = [attempt for attempt in contents.attempts if attempt.person is person]
        is_combined = sheet.layout == Layout.GRADEBOOK and len(theirs) == 1
        return {
            "student": person.name or person.key,
            "steps": steps[:MOST_STEPS],
            "more_steps": max(0, len(steps) - MOST_STEPS),
            "result": {"course": theirs[0].course.label, "value": theirs[0].value} if is_combined else None,
        }
    return None


def _step(column: Column, row: int, sheet: Sheet) -> dict[str, Any]:
    cell, out_of = column.cells[row][:LONGEST_CELL], column.scales[row]
    mark, figures = parse_mark(cell, column.contents.words), {"mark": cell, "top": out_of}
    if out_of and mark and mark.number is not None:
        is_best_first = is_reversed(column, out_of)
        cell = (_("%(mark)s, from 1 (best) to %(top)g") if is_best_first else _("%(mark)s out of %(top)g")) % figures
    if column.role == Role.ITEM and column.weight is not None:
        cell = _("%(mark)s, with weight %(weight)g") % {"mark": cell, "weight": column.weight}
    about = (sheet.first(Role.COURSE_NAME, Role.COURSE), sheet.first(Role.PART))
    label = ", ".join([*(other.cells[row] for other in about if other), column.title])
    return {"label": label[:120], "mark": cell, "value": column.shares[row]}
