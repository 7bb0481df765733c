"""Decides whether a grade file is long, wide or a gradebook, and what each of its columns holds."""

import re
from collections import Counter, defaultdict

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import KEY_ROLES, Layout, Role
from teambuilder.importing.layouts.columns import Column, Columns, assign_by_heading, rank
from teambuilder.importing.layouts.contents import Contents
from teambuilder.importing.layouts.gradebooks import assign_system_marks
from teambuilder.importing.layouts.marks import grades_in, has_clear_scale, looks_like_marks, parse_mark
from teambuilder.importing.layouts.vocabulary import (
    CLASS_HEADINGS,
    CLASS_IDS,
    GRADE_POINTS,
    RANKS,
    RESIT_WORDS,
    THEORY_MARKS,
    is_never_marks,
    is_piece_of_work,
    key,
    names_laboratory,
    stated_kind,
)
from teambuilder.importing.layouts.words import Words
from teambuilder.importing.reading import parse_number

COURSE_ROLES = (Role.COURSE, Role.COURSE_NAME)
COURSE_NUMBER = r"\d{2,4}[A-Za-z]?"
BESIDE_THE_GRADE = [Role.RESIT, Role.EVALUATION, Role.LABORATORY]
ABOUT_THE_ROW = [Role.CREDITS, Role.OUT_OF, Role.KIND, Role.PART, Role.WEIGHT, Role.TERM, Role.VOIDED, Role.REMARK]
# What follows a course's name in a heading such as "Physics Total" or "物理平时成绩".
SUFFIX = re.compile(
    r"(?i)(?P<course>.+?)(?:[\s_\-:(]+(?P<latin>total|score|marks?|grade|grade points?|gp|credits?|evaluation|resit|max"
    r"|internal|external|midterm|final|exam|coursework)\)?|[\s_\-(]*(?P<chinese>(?:平时|期中|期末|总评|补考|重修)(?:成绩)?|成绩|学分|绩点)\)?)"
)


def assign_grade_columns(columns: Columns, system: str, contents: Contents) -> Layout:
    choices, words = contents.choices, contents.words
    if system and choices.layout in (None, Layout.GRADEBOOK) and not columns.first(*COURSE_ROLES, Role.MARKS):
        assign_system_marks(system, columns, words)
        _prefer_total_to_items(columns)
        return Layout.GRADEBOOK
    for suffix in ("score", "mark", "marks"):
        # Beside "Midterm Score", "Final Score" is the last exam's and not the course's.
        if (final := columns.headed(f"final{suffix}")) and columns.headed(f"midterm{suffix}", f"mid{suffix}"):
            final.name = "Final exam"
    students = _students(columns)
    if not columns.first(*COURSE_ROLES) and choices.layout in (None, Layout.LONG):
        _assign_course(columns, students, contents)
    elif columns.first(Role.COURSE):
        assign_by_heading(columns, [Role.COURSE_NAME])
    layout = choices.layout or _detect_layout(columns, students, contents)
    if layout == Layout.WIDE:
        _assign_wide(columns, contents)
    else:
        if layout == Layout.LONG and (year := columns.first(Role.YEAR)) and year.key == "year":
            year.assign(Role.TERM)
        assign_by_heading(columns, ABOUT_THE_ROW)
        _tell_parts_from_kinds(columns)
        _assign_one_course(Columns(columns), words, any_marks_are_items=layout == Layout.GRADEBOOK)
    for column in columns.all(None):
        column.assign(Role.SKIP, "" if column.sample else _("Empty"))
    if layout == Layout.LONG and choices.course:
        contents.findings.warn(_("The file names its courses, so the course code that you gave is not used."))
    if layout == Layout.GRADEBOOK and not choices.course and not choices.layout:
        _check_one_row_each(columns, students, contents)
    return layout


def _check_one_row_each(columns: Columns, students: list[tuple[str, ...]], contents: Contents) -> None:
    """Were these rows different courses, taking the best of them would flatter everyone."""
    are_attempts = any(re.search("attempt|sitting|versuch|性质|date", column.key) for column in columns.all(Role.TERM))
    repeated = sum(count > 1 for count in Counter(students).values())
    if repeated > max(3, len(set(students)) / 2) and not are_attempts and not columns.first(Role.PART):
        message = _(
            "Most students have several rows, but no column names a course. Say which column does (--map course=COL), "
            "or give the code of the one course that these are attempts at (--course CODE)."
        )
        contents.findings.error(message)


def _tell_parts_from_kinds(columns: Columns) -> None:
    """Under "Type" or "Assessment" may stand theory and lab, or midterm and final, or first sitting and resit."""
    for column in columns.all(Role.KIND, Role.PART):
        values = set(column.sample)
        if any(map(RESIT_WORDS.search, values)):
            column.assign(Role.TERM)
        elif all(map(stated_kind, values)):
            column.assign(Role.KIND)
        elif len(values) > 1 and all(len(value) > 1 and is_piece_of_work(value) for value in values):
            column.assign(Role.PART)
    if (weight := columns.first(Role.WEIGHT)) and not columns.first(Role.PART):
        weight.assign(Role.SKIP if columns.first(Role.CREDITS) or weight.share(r"[\d.,]+") < 1 else Role.CREDITS)


def _students(columns: Columns) -> list[tuple[str, ...]]:
    return list(zip(*(column.cells for column in columns.all(*KEY_ROLES)), strict=True))


def _pairs(students: list[tuple[str, ...]], column: Column) -> int:
    return len(set(zip(students, column.cells, strict=True)))


def _varies(students: list[tuple[str, ...]], column: Column) -> bool:
    """Whether any student has two different values in the column."""
    first: dict[tuple[str, ...], str] = {}
    return any(first.setdefault(student, cell) != cell for student, cell in zip(students, column.cells, strict=True))


def _assign_course(columns: Columns, students: list[tuple[str, ...]], contents: Contents) -> None:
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
    assign_by_heading(columns, list(COURSE_ROLES))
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
        and (column.key in CLASS_HEADINGS or not looks_like_marks(column, contents.words))
        and _pairs(students, column) > count
        and _pairs(students, column) >= 0.8 * len(students)
        and len(set(column.cells)) < len(students)
    ]
    if candidates:
        best = max(candidates, key=lambda column: (column.key in CLASS_HEADINGS, _pairs(students, column)))
        best.assign(Role.COURSE)
        message = _("No heading names the course, so it was taken from the column that tells a student's rows apart.")
        contents.findings.warn(message, best.title)


def _has_known_role(column: Column) -> bool:
    return any(rank(column, role) is not None for role in (Role.GRADE, *BESIDE_THE_GRADE, *ABOUT_THE_ROW))


def _could_be_course(column: Column, words: Words) -> bool:
    is_other = _has_known_role(column) or (is_never_marks(column.name) and not column.is_misleading)
    return not is_other and looks_like_marks(column, words)


def _detect_layout(columns: Columns, students: list[tuple[str, ...]], contents: Contents) -> Layout:
    free, words = columns.all(None), contents.words
    course = columns.first(*COURSE_ROLES)
    if columns.first(Role.MARKS):
        return Layout.WIDE
    if columns.first(Role.GRADE, Role.ITEM) or (course and course.is_chosen):
        return Layout.LONG if course else Layout.GRADEBOOK
    if not course and contents.choices.course:
        return Layout.GRADEBOOK
    marked = [column for column in free if _could_be_course(column, words)]
    work = [column for column in marked if is_piece_of_work(column.name)]
    subjects = len(marked) - len(work)
    has_grade = any(rank(column, Role.GRADE) is not None and grades_in(column, words) for column in free)
    if course:
        is_degree = subjects > max(1, len(work)) and not _varies(students, course)
        has_credits = any(rank(column, Role.CREDITS) is not None for column in free)
        return Layout.WIDE if is_degree and not (has_grade and has_credits) else Layout.LONG
    if len(set(_shared_courses(free, words).values())) > 1:
        return Layout.WIDE
    if has_grade and subjects == 1 and not work:
        return Layout.WIDE if any(rank(column, Role.LABORATORY) is not None for column in free) else Layout.GRADEBOOK
    if subjects and not has_grade and all(names_laboratory(column.name) for column in work):
        return Layout.WIDE
    return Layout.WIDE if subjects > len(work) or (subjects == len(work) > 0 and not has_grade) else Layout.GRADEBOOK


def _shared_courses(free: list[Column], words: Words) -> dict[Column, str]:
    """Columns that make up one course together: under one merged heading, or starting with the same name."""
    found = {}
    parts = Counter(c.group for c in free if c.group and (_has_known_role(c) or is_piece_of_work(c.name)))
    spans = Counter(free[0].table.groups if free else ())
    for column in free:
        if column.group and parts[column.group] == spans[column.group]:
            found[column] = (column.group, column.name)
        elif not _has_known_role(column) and not is_piece_of_work(column.name) and (m := SUFFIX.fullmatch(column.name)):
            found[column] = (m["course"].strip(), m["latin"] or m["chinese"])
    sizes = Counter(course for course, _rest in found.values())
    plain = {column.name: column for column in free if column not in found}
    shared = {}
    for column, (course, _rest) in found.items():
        is_real = not (is_piece_of_work(course) or is_never_marks(course) or key(course) in RANKS[Role.GRADE])
        if is_real and (sizes[course] > 1 or course in plain or course == column.group):
            shared[column] = course
            if course in plain:
                shared[plain[course]] = course
    with_marks = {course for column, course in shared.items() if looks_like_marks(column, words)}
    return {column: course for column, course in shared.items() if course in with_marks}


def _assign_wide(columns: Columns, contents: Contents) -> None:
    words = contents.words
    for column in columns.all(*COURSE_ROLES, Role.DEPARTMENT):
        column.assign(Role.SKIP)
    by_course = defaultdict(list)
    parts = [
        c for c in columns if c.role in (None, Role.GRADE, Role.ITEM, Role.CREDITS, Role.OUT_OF, *BESIDE_THE_GRADE)
    ]
    for column, course in _shared_courses(parts, words).items():
        by_course[course].append(column)
    for course, members in by_course.items():
        for column in members:
            column.course = course
            column.name = column.name.removeprefix(course).strip(" _-:()") or "grade"
        assign_by_heading(Columns(members), [Role.CREDITS, Role.OUT_OF])
        _assign_one_course(Columns(members), words, any_marks_are_items=True)
    assign_by_heading(columns, [Role.TERM, Role.VOIDED])
    for column in columns.all(None):
        is_laboratory = rank(column, Role.LABORATORY) is not None or column.key in THEORY_MARKS
        if _could_be_course(column, words) or (is_laboratory and looks_like_marks(column, words)):
            column.assign(Role.MARKS)
        elif column.sample:
            is_figures = looks_like_marks(column, words)
            column.assign(Role.SKIP, _("Not a course, by its heading") if is_figures else _("Holds no grades"))
            contents.findings.skip(_("A column that is not a course"), column.title)
    marks = {column: grades_in(column, words) for column in columns.all(Role.MARKS) if not column.out_of}
    pooled = [mark.number for theirs in marks.values() for mark in theirs if mark.number is not None]
    for column in marks:
        column.pooled = pooled
        if pooled and len(set(column.sample)) <= 3 and column.share("[A-F]") == 1:
            message = _("A column of a few letters was read as a course. If it is a class or group, leave it out.")
            contents.findings.warn(message, column.title)


def _assign_one_course(columns: Columns, words: Words, *, any_marks_are_items: bool) -> None:
    work = [c for c in columns.all(None) if is_piece_of_work(c.name) and not _has_known_role(c) and c.sample]
    for column in columns.all(None):
        is_beside = any(rank(column, role) is not None for role in BESIDE_THE_GRADE)
        if is_beside and not looks_like_marks(column, words):
            is_flag = (
                column.share("(?i)yes|no|y|n|true|false|是|否") > 0.9 and rank(column, Role.LABORATORY) is not None
            )
            column.assign(Role.KIND if is_flag else Role.SKIP)
        elif work and column.key == "lab" and any_marks_are_items:
            column.assign(Role.ITEM)
    assign_by_heading(columns, BESIDE_THE_GRADE)
    items = [c for c in columns.all(None) if _could_be_course(c, words) and (any_marks_are_items or c in work)]
    if not columns.first(Role.GRADE):
        _assign_grade(columns, words, items)
    for column in items:
        if column.role is None:
            column.assign(Role.ITEM)
    if not columns.first(Role.GRADE, Role.ITEM):
        others = [column for column in columns.all(None) if _could_be_course(column, words)]
        if len(others) == 1:
            others[0].assign(Role.GRADE)
    _prefer_total_to_items(columns)
    grade, maximums = columns.first(Role.GRADE), columns.first(Role.OUT_OF)
    if grade and maximums and not grade.is_percent and not re.match("percent|pct", grade.key):
        grade.maximums = maximums


def _assign_grade(columns: Columns, words: Words, items: list[Column]) -> None:
    named = [column for column in columns.all(None) if _grade_rank(column) is not None]
    # A formula that was never calculated is saved as 0 or as nothing.
    usable = [c for c in named if any(m.number or m.share for m in grades_in(c, words)) or (c.sample and not items)]
    usable = [c for c in usable if looks_like_marks(c, words)] or ([] if items else usable)
    if not columns.first(Role.LABORATORY) and len(usable) > 1:
        usable = [column for column in usable if column.key not in THEORY_MARKS] or usable
    for column in named:
        column.assign(Role.SKIP, _("Another total") if column in usable else "")
    if not columns.first(Role.OUT_OF) and (maximums := next((c for c in usable if _is_maximum(c, usable)), None)):
        maximums.assign(Role.OUT_OF)
        usable.remove(maximums)
    for column in usable:
        _infer_total_scale(column, [*items, *columns.all(Role.ITEM, Role.EVALUATION, Role.LABORATORY)], words)
    if usable:
        min(usable, key=lambda column: _preference(column, columns, words)).assign(Role.GRADE)


def _preference(column: Column, columns: Columns, words: Words) -> tuple[int, int]:
    """Of several columns for one result: marks on a clear scale, then letters, then what needs a question."""
    marks = grades_in(column, words)
    if GRADE_POINTS.search(column.key):
        standing = 4
    elif sum(mark.is_word for mark in marks) > 0.9 * len(marks):
        # Pass or fail says less than any mark.
        standing = 5 if column.key.endswith("result") else 1
    elif column.key in ("average", "avg", "mean") and columns.first(*COURSE_ROLES):
        standing = 6  # Perhaps the class's, not the student's.
    elif column.key == "grade" and column.share(r"\d|1[0-3]") == 1:
        standing = 3  # Perhaps the school year.
    else:
        standing = 0 if columns.first(Role.OUT_OF) or has_clear_scale(column, words) else 2
    return standing, _grade_rank(column) or 0


def _is_maximum(column: Column, others: list[Column]) -> bool:
    """Beside "Marks obtained", "Total marks" is what they are out of."""
    if not column.key.startswith("total") or column.share(r"\d*[05]") < 1 or len(set(column.sample)) > 4:
        return False
    for other in others:
        if other is not column and re.search("obtained|earned|^score$|^marks?$", other.key):
            pairs = zip(map(parse_number, other.cells), map(parse_number, column.cells), strict=True)
            shares = [points / top for points, top in pairs if points is not None and top]
            return bool(shares) and min(shares) < 1 and max(shares) <= 1.2
    return False


def _grade_rank(column: Column) -> int | None:
    known = RANKS[Role.GRADE]
    return known.get(column.key, known.get(key(column.name.partition("(")[0])))


def _infer_total_scale(total: Column, parts: list[Column], words: Words) -> None:
    """A total that is the sum of its parts is out of the sum of their maximums, and they are not all percentages."""
    if total.out_of or total.likely_out_of or total.is_percent or len(parts) < 2:
        return
    rows = [row for row in total.table.rows[:200] if (mark := parse_mark(row[total.index], words)) and mark.number]
    sums = [(parse_number(row[total.index]), sum(parse_number(row[p.index]) or 0 for p in parts)) for row in rows]
    if not sums or any(abs((stated or 0) - summed) > 0.51 for stated, summed in sums):
        return
    if all(part.out_of or part.likely_out_of for part in parts):
        total.out_of = sum(part.out_of or part.likely_out_of or 0 for part in parts)
    elif max(summed for _stated, summed in sums) > 100:
        total.needs_scale = True
    elif all(any(parse_number(row[part.index]) for row in rows) for part in parts):
        for part in parts:
            part.needs_scale = True


def _prefer_total_to_items(columns: Columns) -> None:
    if columns.first(Role.GRADE):
        for column in columns.all(Role.ITEM):
            column.assign(Role.SKIP, _("The total is used instead"))
