"""Finds the column that names the course, if any, and so whether a file is long, wide or a gradebook."""

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import COURSE_ROLES, KEY_ROLES, Layout, Role
from teambuilder.importing.layouts.columns import Column, Columns, assign_by_heading, rank
from teambuilder.importing.layouts.contents import Contents
from teambuilder.importing.layouts.marks import grades_in, looks_like_marks
from teambuilder.importing.layouts.one_course import could_be_course, could_be_school_year
from teambuilder.importing.layouts.other_figures import is_never_marks
from teambuilder.importing.layouts.vocabulary import (
    CLASS_HEADINGS,
    CLASS_IDS,
    COURSE_TOTALS,
    is_piece_of_work,
    names_laboratory,
)
from teambuilder.importing.layouts.wide import shared_courses

COURSE_NUMBER = r"\d{2,4}[A-Za-z]?"


def detect_layout(columns: Columns, students: list[tuple[str, ...]], contents: Contents) -> Layout:
    free, words = columns.all(None), contents.words
    course = columns.first(*COURSE_ROLES)
    if columns.first(Role.MARKS):
        return Layout.WIDE
    if columns.first(Role.GRADE, Role.ITEM) or (course and course.is_chosen):
        return Layout.LONG if course else Layout.GRADEBOOK
    if not course and contents.choices.course:
        return Layout.GRADEBOOK
    marked = [column for column in free if could_be_course(column, words)]
    work = [column for column in marked if is_piece_of_work(column.name)]
    subjects = len(marked) - len(work)
    totals = [c for c in free if rank(c, Role.GRADE) is not None and grades_in(c, words)]
    has_grade = any(not (subjects and could_be_school_year(column)) for column in totals)
    if course:
        is_degree = subjects > max(1, len(work)) and not _varies(students, course)
        has_credits = any(rank(column, Role.CREDITS) is not None for column in free)
        return Layout.WIDE if is_degree and not (has_grade and has_credits) else Layout.LONG
    if len(set(shared_courses(free, words).values())) > 1:
        return Layout.WIDE
    coursework = sum(not names_laboratory(column.name) for column in work)
    if any(c.key in COURSE_TOTALS for c in totals) or (has_grade and coursework > 1 and 3 * coursework >= subjects):
        # Beside homework and a midterm, headings such as Poster are pieces of work too.
        return Layout.GRADEBOOK
    if has_grade and subjects == 1 and not work:
        return Layout.WIDE if any(rank(column, Role.LABORATORY) is not None for column in free) else Layout.GRADEBOOK
    if subjects and not has_grade and all(names_laboratory(column.name) for column in work):
        return Layout.WIDE
    return Layout.WIDE if subjects > len(work) or (subjects == len(work) > 0 and not has_grade) else Layout.GRADEBOOK


def assign_course(columns: Columns, students: list[tuple[str, ...]], contents: Contents) -> None:
    count = len(set(students))
    rows_repeat = len(students) >= 1.3 * count
    named = [c for c in columns.all(None) if c.sample and any(rank(c, role) is not None for role in COURSE_ROLES)]
    if rows_repeat and len(named) > 1:
        # "Course" may be the degree, with the courses under "Subject".
        varying = [column for column in named if _varies(students, column)]
        for column in named:
            if varying and column not in varying and column.share(COURSE_NUMBER) < 0.9:
                column.assign(Role.SKIP)
    subject = columns.headed("subject")
    assign_by_heading(columns, COURSE_ROLES)
    code = columns.first(*COURSE_ROLES)
    numbered = next((c for c in (code, columns.headed("course")) if c and c.share(COURSE_NUMBER) > 0.9), None)
    if numbered:
        assign_by_heading(columns, [Role.DEPARTMENT])
        if subject and subject is not numbered and subject.share(r"[A-Z&]{2,6}") > 0.9:
            subject.assign(Role.DEPARTMENT)
    elif code and code.key == "course" and subject and _pairs(students, subject) > _pairs(students, code):
        code.assign(Role.SKIP)
        subject.assign(Role.COURSE_NAME)
    has_parts = any(rank(column, Role.PART) is not None for column in columns)
    if code or contents.choices.course or has_parts or len(students) == count:
        return
    known = (Role.TERM, Role.PART, Role.KIND, Role.REMARK, Role.GRADE, Role.VOIDED)
    candidates = [
        column
        for column in columns.all(None)
        if all(rank(column, role) is None for role in known)
        and (rows_repeat or column.key in CLASS_IDS)
        and (
            column.key in CLASS_HEADINGS
            or not (looks_like_marks(column, contents.words) or is_never_marks(column.name))
        )
        and _pairs(students, column) > count
        and _pairs(students, column) >= 0.8 * len(students)
        and len(set(column.cells)) < len(students)
    ]
    if candidates:
        best = max(candidates, key=lambda column: (column.key in CLASS_HEADINGS, _pairs(students, column)))
        best.assign(Role.COURSE)
        message = _("No heading names the course, so it was taken from the column that tells a student’s rows apart.")
        contents.findings.warn(message, best.title)


def student_of_each_row(columns: Columns) -> list[tuple[str, ...]]:
    return list(zip(*(column.cells for column in columns.all(*KEY_ROLES)), strict=True))


def _pairs(students: list[tuple[str, ...]], column: Column) -> int:
    return len(set(zip(students, column.cells, strict=True)))


def _varies(students: list[tuple[str, ...]], column: Column) -> bool:
    """Whether any student has two different values in the column."""
    first: dict[tuple[str, ...], str] = {}
    return any(first.setdefault(student, cell) != cell for student, cell in zip(students, column.cells, strict=True))
