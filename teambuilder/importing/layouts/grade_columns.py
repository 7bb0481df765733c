"""Gives each column of a grade file its role: by its system's rules if it has one, and else by its layout."""

import re
from collections import Counter

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import COURSE_ROLES, Layout, Role
from teambuilder.importing.layouts.columns import Columns, assign_by_heading
from teambuilder.importing.layouts.contents import Contents
from teambuilder.importing.layouts.detection import assign_course, detect_layout, student_of_each_row
from teambuilder.importing.layouts.one_course import (
    ABOUT_THE_ROW,
    assign_one_course,
    prefer_total_to_items,
    tell_parts_from_kinds,
)
from teambuilder.importing.layouts.systems import System
from teambuilder.importing.layouts.wide import assign_wide


def assign_grade_columns(columns: Columns, system: System | None, contents: Contents) -> Layout:
    choices, words = contents.choices, contents.words
    if system and choices.layout in (None, Layout.GRADEBOOK) and not columns.first(*COURSE_ROLES, Role.MARKS):
        system.assign_marks(columns, words)
        prefer_total_to_items(columns)
        return Layout.GRADEBOOK
    for suffix in ("score", "mark", "marks"):
        # Beside "Midterm Score", "Final Score" is the last exam's and not the course's.
        if (final := columns.headed(f"final{suffix}")) and columns.headed(f"midterm{suffix}", f"mid{suffix}"):
            final.name = "Final exam"
    students = student_of_each_row(columns)
    if not columns.first(*COURSE_ROLES) and choices.layout in (None, Layout.LONG):
        assign_course(columns, students, contents)
    elif columns.first(Role.COURSE):
        assign_by_heading(columns, [Role.COURSE_NAME])
    layout = choices.layout or detect_layout(columns, students, contents)
    if layout == Layout.WIDE:
        assign_wide(columns, contents)
    else:
        if layout == Layout.LONG and (year := columns.first(Role.YEAR)) and year.key == "year":
            year.assign(Role.TERM)
        assign_by_heading(columns, ABOUT_THE_ROW)
        tell_parts_from_kinds(columns, words)
        assign_one_course(Columns(columns), words, any_marks_are_items=layout == Layout.GRADEBOOK)
    for column in columns.all(None):
        column.assign(Role.SKIP, "" if column.sample else _("Empty"))
    if layout == Layout.LONG and choices.course:
        contents.findings.warn(_("The file names its courses, so the course code that you gave is not used."))
    if layout == Layout.GRADEBOOK and not choices.course and not choices.layout:
        _check_one_row_each(columns, students, contents)
    return layout


def _check_one_row_each(columns: Columns, students: list[tuple[str, ...]], contents: Contents) -> None:
    """Were these rows different courses, taking the best of them would flatter everyone."""
    are_attempts = any(
        re.search("attempt|sitting|versuch|性质|date|started", column.key) for column in columns.all(Role.TERM)
    )
    repeated = sum(count > 1 for count in Counter(students).values())
    if repeated > max(3, len(set(students)) / 2) and not are_attempts and not columns.first(Role.PART):
        message = _(
            "Most students have several rows, but no column names a course. Say which column does (--map course=COL), "
            "or give the code of the one course that these are attempts at (--course CODE)."
        )
        contents.findings.error(message)
