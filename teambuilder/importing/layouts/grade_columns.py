"""The detectors of a grade file's columns: the one that names the course, those of marks, and the other figures."""

import re

from django.utils.translation import gettext as _

from teambuilder.importing.layouts import vocabulary
from teambuilder.importing.layouts.choices import COURSE_ROLES, Role
from teambuilder.importing.layouts.columns import MOST, NEARLY_ALL, Column, Columns
from teambuilder.importing.layouts.detectors import AGREED, GUESSED, LIKELY, SURE, Verdict, headed_as
from teambuilder.importing.layouts.sums import are_places, find_parts
from teambuilder.importing.layouts.vocabulary import is_never_marks, is_piece_of_work

COURSE_NUMBER = r"\d{2,4}[A-Za-z]?"
LONGEST_SUM = 60
BESIDE_THE_GRADE = [Role.RESIT, Role.EVALUATION, Role.LABORATORY]
ABOUT_THE_ROW = [Role.CREDITS, Role.OUT_OF, Role.KIND, Role.PART, Role.WEIGHT, Role.TERM, Role.VOIDED, Role.REMARK]
KNOWN_ROLES = [Role.GRADE, *BESIDE_THE_GRADE, *ABOUT_THE_ROW]


def degree(column: Column, columns: Columns) -> Verdict | None:
    """“Course” may be the degree, with the courses under “Subject”."""
    others = [other for other in columns.named(*COURSE_ROLES) if other is not column and other.sample]
    if not (others and column.names_any(*COURSE_ROLES)) or column.share(COURSE_NUMBER) > NEARLY_ALL:
        return None
    is_constant = columns.students_repeat and not columns.varies(column) and any(map(columns.varies, others))
    subject = columns.headed("subject") if column.key == "course" and len(others) == 1 else None
    found = is_constant or (subject and columns.pairs(subject) > columns.pairs(column))
    return Verdict(Role.SKIP, AGREED, _("The degree, not a course")) if found else None


def department(column: Column, columns: Columns) -> Verdict | None:
    fits = column.names_any(Role.DEPARTMENT) or (column.key == "subject" and column.share("[A-Z&]{2,6}") > NEARLY_ALL)
    found = fits and any(other.share(COURSE_NUMBER) > NEARLY_ALL for other in columns.named(*COURSE_ROLES))
    return Verdict(Role.DEPARTMENT, SURE, _("The courses have only numbers")) if found else None


def unnamed_course(column: Column, columns: Columns) -> Verdict | None:
    rows, is_class = len(column.cells), column.key in vocabulary.CLASS_HEADINGS
    is_named = column.contents.choices.course or any(other.sample for other in columns.named(*COURSE_ROLES))
    if is_named or columns.named(Role.PART):
        return None
    fits = (columns.students_repeat or column.key in vocabulary.CLASS_IDS) and not column.is_unique
    fits &= not column.names_any(Role.TERM, Role.KIND, Role.REMARK, Role.GRADE, Role.VOIDED)
    fits &= is_class or not (column.holds_marks or is_never_marks(column.name))
    if not fits or (pairs := columns.pairs(column)) == len(set(columns.students)) or pairs < MOST * rows:
        return None
    reason = _("No heading names the course, so it was taken from the column that tells a student’s rows apart")
    return Verdict(Role.COURSE, GUESSED, reason, (not is_class, -pairs))


def kind_of_row(column: Column, columns: Columns) -> Verdict | None:
    """Under “Type” or “Assessment” may stand theory and lab, or midterm and final, or first sitting and resit."""
    is_exam = column.key in ("exam", "test", "examination") and not column.holds_marks
    if not (is_exam or column.names_any(Role.KIND, Role.PART)):
        return None
    values = set(column.sample)
    is_work = [is_piece_of_work(value) and (is_exam or len(value) > 1) for value in values]
    if any(map(vocabulary.RESIT_WORDS.search, values)) or (is_exam and not any(is_work)):
        return Verdict(Role.TERM, AGREED, _("It names sittings"))
    if all(map(vocabulary.stated_kind, values)):
        return Verdict(Role.KIND, AGREED, _("It says theory or laboratory"))
    is_part = is_exam or (len(values) > 1 and all(is_work))
    return Verdict(Role.PART, AGREED, _("It names pieces of work")) if is_part else None


def no_marks_after_all(column: Column, columns: Columns) -> Verdict | None:
    if column.holds_marks or not column.names_any(*BESIDE_THE_GRADE):
        return None
    if column.names_any(Role.LABORATORY) and column.share("(?i)yes|no|y|n|true|false|是|否") > NEARLY_ALL:
        return Verdict(Role.KIND, SURE, _("It says theory or laboratory"))
    return Verdict(Role.SKIP, SURE, _("Holds no grades"))


def marks_after_all(column: Column, columns: Columns) -> Verdict | None:
    """Marks under a heading that usually means something else. Under a label such as “Group”, that is only likely."""
    reason, rows = _("It holds marks, whatever its heading"), len(column.cells)
    if column.names_any(Role.PART) and column.holds_marks and column.numbers:
        # With a row for each piece of work, a student's course would take several rows.
        return Verdict(Role.ITEM, SURE, reason) if columns.pairs(*columns.all(*COURSE_ROLES)) > MOST * rows else None
    if column.key in vocabulary.LONG_FIGURES and column.holds_marks and 0 < max(column.numbers, default=0) <= 100:
        return Verdict(Role.MARKS, SURE, reason)
    is_varied = column.key in vocabulary.LABELS and len(set(column.sample)) > max(2, len(column.sample) / 2)
    return Verdict(Role.MARKS, LIKELY, reason) if is_varied and column.has_high_marks else None


def total(column: Column, columns: Columns) -> Verdict | None:
    return None if grade_rank(column) is None else Verdict(Role.GRADE, LIKELY, _("Headed as a grade or total"))


def course_or_work(column: Column, columns: Columns) -> Verdict | None:
    """Whatever else holds marks, unless its heading names some other figure."""
    if column.names_any(*KNOWN_ROLES) or grade_rank(column) is not None or not column.holds_marks:
        return None
    if not could_be_course(column):
        return Verdict(Role.SKIP, LIKELY, _("Not a course, by its heading"))
    is_work = is_piece_of_work(column.name) or (column.weight and columns.has_whole_weights)
    return Verdict(Role.ITEM if is_work else Role.MARKS, LIKELY, _("It holds marks"))


def worked_out(column: Column, columns: Columns) -> Verdict | None:
    """Places, and sums or means of other columns, under any heading and wherever they stand."""
    if not could_be_course(column) or not column.numbers:
        return None
    if are_places(column.cells):
        return Verdict(Role.SKIP, SURE, _("Places or row numbers"))
    if not (found := find_parts(column, others := parts_beside(column, columns))):
        return None
    reason = _("Worked out from %s") % ", ".join(part.title for part in found.parts)[:200]
    is_whole = found.is_sure and len(found.parts) == len(others)
    return Verdict(Role.GRADE if is_whole else Role.SKIP, SURE if found.is_sure else LIKELY, reason)


COURSE_DETECTORS = [headed_as(COURSE_ROLES), degree, department, unnamed_course]
MARK_DETECTORS = [headed_as(KNOWN_ROLES[1:]), kind_of_row, no_marks_after_all, marks_after_all, total, course_or_work]


def parts_beside(column: Column, columns: Columns) -> list[Column]:
    near = (c for c in columns if 0 < abs(c.index - column.index) <= LONGEST_SUM)
    others = (c for c in near if c.role in (None, Role.MARKS, Role.ITEM) and c.numbers)
    return [c for c in others if could_be_course(c) or c.names_any(*BESIDE_THE_GRADE, Role.PART)]


def could_be_course(column: Column) -> bool:
    is_other = column.names_any(*KNOWN_ROLES) or (is_never_marks(column.name) and not column.is_misleading)
    return not is_other and column.holds_marks


def grade_rank(column: Column) -> int | None:
    known, plain = vocabulary.RANKS[Role.GRADE], re.split(r"\(", column.name)[0]
    found = known.get(column.key, known.get(vocabulary.key(plain), known.get(vocabulary.total_like(plain) or "")))
    return None if column.is_misleading else found
