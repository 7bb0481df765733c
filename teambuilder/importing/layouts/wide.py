"""A column, or a group of columns, for each course."""

import re
from collections import Counter, defaultdict

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import COURSE_ROLES, Role
from teambuilder.importing.layouts.columns import Column, Columns, assign_by_heading, rank
from teambuilder.importing.layouts.contents import Contents
from teambuilder.importing.layouts.marks import grades_in, looks_like_marks
from teambuilder.importing.layouts.one_course import (
    BESIDE_THE_GRADE,
    assign_one_course,
    could_be_course,
    has_known_role,
)
from teambuilder.importing.layouts.other_figures import Figures, is_never_marks, worked_out_from_others
from teambuilder.importing.layouts.vocabulary import (
    RANKS,
    THEORY_MARKS,
    is_piece_of_work,
    key,
)
from teambuilder.importing.layouts.words import Words
from teambuilder.importing.reading import parse_number

# What follows a course's name in a heading such as "Physics Total" or "物理平时成绩".
SUFFIX = re.compile(
    r"(?i)(?P<course>.+?)(?:[\s_\-:(]+(?P<latin>total|score|marks?|grade|grade points?|gp|credits?|evaluation|resit|max"
    r"|internal|external|midterm|final|exam|coursework)\)?|[\s_\-(]*(?P<chinese>(?:平时|期中|期末|总评|补考|重修)(?:成绩)?|成绩|学分|绩点)\)?)"
)


def assign_wide(columns: Columns, contents: Contents) -> None:
    words = contents.words
    for column in columns.all(*COURSE_ROLES, Role.DEPARTMENT):
        column.assign(Role.SKIP)
    by_course = defaultdict(list)
    parts = [
        c for c in columns if c.role in (None, Role.GRADE, Role.ITEM, Role.CREDITS, Role.OUT_OF, *BESIDE_THE_GRADE)
    ]
    for column, course in shared_courses(parts, words).items():
        by_course[course].append(column)
    for course, members in by_course.items():
        for column in members:
            column.course = course
            column.name = column.name.removeprefix(course).strip(" _-:()") or "grade"
        assign_by_heading(Columns(members), [Role.CREDITS, Role.OUT_OF])
        assign_one_course(Columns(members), words, any_marks_are_items=True)
    assign_by_heading(columns, [Role.TERM, Role.VOIDED])
    for column in columns.all(None):
        is_laboratory = rank(column, Role.LABORATORY) is not None or column.key in THEORY_MARKS
        if could_be_course(column, words) or (is_laboratory and looks_like_marks(column, words)):
            column.assign(Role.MARKS)
        elif column.sample:
            is_figures = looks_like_marks(column, words)
            column.assign(Role.SKIP, _("Not a course, by its heading") if is_figures else _("Holds no grades"))
            contents.findings.skip(_("A column that is not a course"), column.title)
    _set_aside_worked_out(columns, contents)
    marks = {column: grades_in(column, words) for column in columns.all(Role.MARKS) if not column.out_of}
    pooled = [mark.number for theirs in marks.values() for mark in theirs if mark.number is not None]
    for column in marks:
        column.pooled = pooled
        if pooled and len(set(column.sample)) <= 3 and column.share("[A-F]") == 1:
            message = _("A column of a few letters was read as a course. If it is a class or group, leave it out.")
            contents.findings.warn(message, column.title)


def _set_aside_worked_out(columns: Columns, contents: Contents) -> None:
    before: list[Figures] = []
    for column in columns.all(Role.MARKS):
        numbers = {cell: parse_number(cell.rstrip("%")) for cell in set(column.cells)}
        figures = [numbers[cell] for cell in column.cells]
        if column.is_chosen or not worked_out_from_others(figures, before):
            before.append(figures)
            continue
        column.assign(Role.SKIP, _("Not a course, by its figures"))
        message = _("A column of places, or of sums or averages of the columns before it, was not read as a course.")
        contents.findings.warn(message, column.title)


def shared_courses(free: list[Column], words: Words) -> dict[Column, str]:
    """Columns that make up one course together: under one merged heading, or starting with the same name."""
    found = {}
    parts = Counter(c.group for c in free if c.group and (has_known_role(c) or is_piece_of_work(c.name)))
    spans = Counter(free[0].table.groups if free else ())
    for column in free:
        if column.group and parts[column.group] == spans[column.group]:
            found[column] = (column.group, column.name)
        elif not has_known_role(column) and not is_piece_of_work(column.name) and (m := SUFFIX.fullmatch(column.name)):
            found[column] = (m["course"].strip(), m["latin"] or m["chinese"])
    sizes = Counter(course for course, _rest in found.values())
    plain = {column.name: column for column in free if column not in found}
    # "Maths Total" and "Physics Total" are the courses where no other column is.
    has_only_totals = not any(could_be_course(column, words) for column in free)
    shared = {}
    for column, (course, _rest) in found.items():
        is_real = not (is_piece_of_work(course) or is_never_marks(course) or key(course) in RANKS[Role.GRADE])
        if is_real and (sizes[course] > 1 or course in plain or course == column.group or has_only_totals):
            shared[column] = course
            if course in plain:
                shared[plain[course]] = course
    with_marks = {course for column, course in shared.items() if looks_like_marks(column, words)}
    return {column: course for column, course in shared.items() if course in with_marks}
