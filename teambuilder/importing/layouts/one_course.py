"""The columns of one course: which is the grade, which are pieces of work, and which stand beside it."""

import re

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import COURSE_ROLES, Role
from teambuilder.importing.layouts.columns import Column, Columns, assign_by_heading, rank
from teambuilder.importing.layouts.marks import (
    HALF,
    grades_in,
    has_clear_scale,
    has_stated_scale,
    looks_like_marks,
    parse_mark,
)
from teambuilder.importing.layouts.other_figures import is_never_marks
from teambuilder.importing.layouts.vocabulary import (
    GRADE_POINTS,
    RANKS,
    RESIT_WORDS,
    THEORY_MARKS,
    is_piece_of_work,
    key,
    stated_kind,
    total_like,
)
from teambuilder.importing.layouts.words import Words
from teambuilder.importing.reading import parse_number

BESIDE_THE_GRADE = [Role.RESIT, Role.EVALUATION, Role.LABORATORY]
ABOUT_THE_ROW = [Role.CREDITS, Role.OUT_OF, Role.KIND, Role.PART, Role.WEIGHT, Role.TERM, Role.VOIDED, Role.REMARK]


def has_known_role(column: Column) -> bool:
    return any(rank(column, role) is not None for role in (Role.GRADE, *BESIDE_THE_GRADE, *ABOUT_THE_ROW))


def could_be_course(column: Column, words: Words) -> bool:
    is_other = has_known_role(column) or (is_never_marks(column.name) and not column.is_misleading)
    return not is_other and looks_like_marks(column, words)


def could_be_school_year(column: Column) -> bool:
    return column.key == "grade" and column.share(r"\d|1[0-3]") == 1


def tell_parts_from_kinds(columns: Columns, words: Words) -> None:
    """Under "Type" or "Assessment" may stand theory and lab, or midterm and final, or first sitting and resit."""
    for column in columns.all(None):
        if column.key in ("exam", "test", "examination") and not looks_like_marks(column, words):
            column.assign(Role.PART if any(map(is_piece_of_work, column.sample)) else Role.TERM)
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


def assign_one_course(columns: Columns, words: Words, *, any_marks_are_items: bool) -> None:
    work = [c for c in columns.all(None) if is_piece_of_work(c.name) and not has_known_role(c) and c.sample]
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
    items = [c for c in columns.all(None) if could_be_course(c, words) and (any_marks_are_items or c in work)]
    if not columns.first(Role.GRADE):
        _assign_grade(columns, words, items)
    for column in items:
        if column.role is None:
            column.assign(Role.ITEM)
    if not columns.first(Role.GRADE, Role.ITEM):
        others = [column for column in columns.all(None) if could_be_course(column, words)]
        if len(others) == 1:
            others[0].assign(Role.GRADE)
    prefer_total_to_items(columns)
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


def _preference(column: Column, columns: Columns, words: Words) -> tuple[int, bool, int]:
    """Of several columns for one result: marks on a clear scale, then letters, then what needs a question."""
    marks = grades_in(column, words)
    if GRADE_POINTS.search(column.key):
        standing = 4
    elif sum(mark.is_word for mark in marks) > 0.9 * len(marks):
        # Pass or fail says less than any mark.
        standing = 5 if column.key.endswith("result") else 1
    elif column.key in ("average", "avg", "mean") and columns.first(*COURSE_ROLES):
        standing = 6  # Perhaps the class's, not the student's.
    elif could_be_school_year(column):
        standing = 3
    else:
        standing = 0 if columns.first(Role.OUT_OF) or has_clear_scale(column, words) else 2
    # A total of 30 may be out of anything, so a column that states its scale goes before it.
    is_guessed = not has_stated_scale(column) and max((mark.number or 0 for mark in marks), default=0) <= HALF
    return standing, is_guessed and standing == 0 and not columns.first(Role.OUT_OF), _grade_rank(column) or 0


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
    plain = column.name.partition("(")[0]
    return known.get(column.key, known.get(key(plain), known.get(total_like(plain) or "")))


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


def prefer_total_to_items(columns: Columns) -> None:
    if columns.first(Role.GRADE):
        for column in columns.all(Role.ITEM):
            column.assign(Role.SKIP, _("The total is used instead"))
