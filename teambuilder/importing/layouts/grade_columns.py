"""The detectors of a grade file's columns: the one that names the course, those of marks, and the other figures."""

from django.utils.translation import gettext as _

from teambuilder.importing.layouts import vocabulary
from teambuilder.importing.layouts.choices import COURSE_ROLES, Role
from teambuilder.importing.layouts.columns import MOST, NEARLY_ALL, Column, Sheet
from teambuilder.importing.layouts.detectors import AGREED, GUESSED, LIKELY, SURE, Verdict, by_heading
from teambuilder.importing.layouts.sums import are_places, find_parts
from teambuilder.importing.layouts.vocabulary import LONG_FIGURES, is_never_marks, is_piece_of_work

COURSE_NUMBER = r"\d{2,4}[A-Za-z]?"
LONGEST_SUM = 60
BESIDE_THE_GRADE = [Role.RESIT, Role.EVALUATION, Role.LABORATORY]
ABOUT_THE_ROW = [Role.CREDITS, Role.OUT_OF, Role.KIND, Role.PART, Role.WEIGHT, Role.TERM, Role.VOIDED, Role.REMARK]
KNOWN_ROLES = [Role.GRADE, *BESIDE_THE_GRADE, *ABOUT_THE_ROW]


def degree(column: Column, sheet: Sheet) -> Verdict | None:
    """“Course” may be the degree, with the courses under “Subject”."""
    others = [other for other in sheet.headed_as(*COURSE_ROLES) if other is not column and other.sample]
    if not (others and column.headed_as(*COURSE_ROLES)) or column.matching(COURSE_NUMBER) > NEARLY_ALL:
        return None
    is_constant = not sheet.varies(column) and sheet.students_repeat and any(map(sheet.varies, others))
    subject = sheet.headed("subject") if column.key == "course" and len(others) == 1 else None
    found = is_constant or (subject and sheet.pairs(subject) > sheet.pairs(column))
    return Verdict(Role.SKIP, AGREED, _("The degree, not a course")) if found else None


def department(column: Column, sheet: Sheet) -> Verdict | None:
    is_prefix = column.key == "subject" and column.matching("[A-Z&]{2,6}") > NEARLY_ALL
    numbered = (other.matching(COURSE_NUMBER) > NEARLY_ALL for other in sheet.headed_as(*COURSE_ROLES))
    found = (is_prefix or column.headed_as(Role.DEPARTMENT)) and any(numbered)
    return Verdict(Role.DEPARTMENT, SURE, _("The courses have only numbers")) if found else None


def unnamed_course(column: Column, sheet: Sheet) -> Verdict | None:
    """Where no heading names the course, the column that tells a student's rows apart does."""
    rows, is_class = len(column.cells), column.key in vocabulary.CLASS_HEADINGS
    is_named = column.contents.choices.course or any(other.sample for other in sheet.headed_as(*COURSE_ROLES))
    if is_named or sheet.headed_as(Role.PART):
        return None
    fits = (sheet.students_repeat or column.key in vocabulary.CLASS_IDS) and not column.is_unique
    fits &= not column.headed_as(Role.TERM, Role.KIND, Role.REMARK, Role.GRADE, Role.VOIDED)
    fits &= is_class or not (column.holds_marks or is_never_marks(column.name))
    if not fits or (pairs := sheet.pairs(column)) == len(set(sheet.students)) or pairs < MOST * rows:
        return None
    reason = _("No heading names the course, so it was taken from the column that tells a student’s rows apart")
    return Verdict(Role.COURSE, GUESSED, reason, (not is_class, -pairs))


def kind_of_row(column: Column, sheet: Sheet) -> Verdict | None:
    """Under “Type” or “Assessment” may stand theory and lab, or midterm and final, or first sitting and resit."""
    is_exam = column.key in ("exam", "test", "examination") and not column.holds_marks
    if not (is_exam or column.headed_as(Role.KIND, Role.PART)):
        return None
    values = set(column.sample)
    is_work = [is_piece_of_work(value) and (is_exam or len(value) > 1) for value in values]
    if any(map(vocabulary.RESIT_WORDS.search, values)) or (is_exam and not any(is_work)):
        return Verdict(Role.TERM, AGREED, _("It names sittings"))
    if all(map(vocabulary.stated_kind, values)):
        return Verdict(Role.KIND, AGREED, _("It says theory or laboratory"))
    is_part = is_exam or (len(values) > 1 and all(is_work))
    return Verdict(Role.PART, AGREED, _("It names pieces of work")) if is_part else None


def no_marks_after_all(column: Column, sheet: Sheet) -> Verdict | None:
    if column.holds_marks or not column.headed_as(*BESIDE_THE_GRADE):
        return None
    if column.headed_as(Role.LABORATORY) and column.matching("(?i)yes|no|y|n|true|false|是|否") > NEARLY_ALL:
        return Verdict(Role.KIND, SURE, _("It says theory or laboratory"))
    return Verdict(Role.SKIP, SURE, _("Holds no grades"))


def marks_after_all(column: Column, sheet: Sheet) -> Verdict | None:
    """Marks under a heading that usually means something else. Under a label such as “Group”, that is only likely."""
    reason, rows = _("It holds marks, whatever its heading"), len(column.cells)
    if column.headed_as(Role.PART) and column.holds_marks and column.numbers:
        # With a row for each piece of work, a student's course would take several rows.
        return Verdict(Role.ITEM, SURE, reason) if sheet.pairs(*sheet.all(*COURSE_ROLES)) > MOST * rows else None
    if column.key in LONG_FIGURES and column.holds_marks and 0 < column.highest <= 100:
        return Verdict(Role.MARKS, SURE, reason)
    is_varied = column.key in vocabulary.LABELS and len(set(column.sample)) > max(2, len(column.sample) / 2)
    return Verdict(Role.MARKS, LIKELY, reason) if is_varied and column.has_high_marks else None


def course_or_work(column: Column, sheet: Sheet) -> Verdict | None:
    """Whatever else holds marks, unless its heading names some other figure."""
    if column.headed_as(*KNOWN_ROLES) or not column.holds_marks:
        return None
    if not could_be_course(column):
        return Verdict(Role.SKIP, LIKELY, _("Not a course, by its heading"))
    is_work = is_piece_of_work(column.name) or (column.weight and sheet.has_whole_weights)
    return Verdict(Role.ITEM if is_work else Role.MARKS, LIKELY, _("It holds marks"))


def worked_out(column: Column, sheet: Sheet) -> Verdict | None:
    """Places, and sums or means of other columns, under any heading and wherever they stand."""
    if not could_be_course(column) or not column.numbers:
        return None
    if are_places(column.cells):
        return Verdict(Role.SKIP, SURE, _("Places or row numbers"))
    if not (found := find_parts(column, others := parts_beside(column, sheet))):
        return None
    reason = _("Worked out from %s") % ", ".join(part.title for part in found.parts)[:200]
    is_whole = found.is_sure and len(found.parts) == len(others)
    return Verdict(Role.GRADE if is_whole else Role.SKIP, SURE if found.is_sure else LIKELY, reason)


COURSE_DETECTORS = [by_heading(COURSE_ROLES), degree, department, unnamed_course]
MARK_DETECTORS = [by_heading(KNOWN_ROLES), kind_of_row, no_marks_after_all, marks_after_all, course_or_work]


def parts_beside(column: Column, sheet: Sheet) -> list[Column]:
    """The columns of marks from which this one could have been worked out."""
    near = (c for c in sheet.all(None, Role.MARKS, Role.ITEM) if 0 < abs(c.index - column.index) <= LONGEST_SUM)
    others, roles = (c for c in near if c.numbers), (*BESIDE_THE_GRADE, Role.PART)
    return [c for c in others if could_be_course(c) or c.headed_as(*roles) or c.key in LONG_FIGURES]


def could_be_course(column: Column) -> bool:
    is_other = column.headed_as(*KNOWN_ROLES) or (is_never_marks(column.name) and not column.is_misleading)
    return not is_other and column.holds_marks
