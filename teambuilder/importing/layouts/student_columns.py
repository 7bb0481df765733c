"""The detectors of the columns that say who each row is about."""

import re

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import COURSE_ROLES, KEY_ROLES, PERSON_ROLES, Kind, Role
from teambuilder.importing.layouts.columns import EMAIL, MOST, NEARLY_ALL, Column, Sheet
from teambuilder.importing.layouts.detectors import AGREED, GUESSED, SURE, Verdict, by_heading, judge
from teambuilder.importing.layouts.vocabulary import COUNTERS, FORM_TIMES, RANKS, UNIX_TIME, VAGUE_IDS, is_never_marks

ENDS_LIKE_A_NUMBER = r"(student|stud|learner|pupil|matric|roll|candidate).*(id|no|nr|number|code|key)$|学号$"
CODE = r"\d{4,}|[A-Za-z]{1,6}[-_/]?\d{2,}\w*|\d{2}[A-Za-z]+\d+"
NAME = r"[\u4e00-\u9fff]{2,4}|[^\W\da-z_][^\s\d]*( [^\s\d]+){0,3} [^\W\da-z_][^\s\d]*"
# Under an unknown heading, only the first few columns are likely to be the student's.
LEADING_COLUMNS = 3
# No class has so many namesakes that it has only this many names to a row.
REPEATING = 0.7
# Beside a column whose heading starts like this, the id is Canvas's own number and not the school's.
CANVAS_IDS = {"id": ("sisuserid", "sisloginid"), "studentid": ("studentsis",)}
MOODLE_ORDER = {0: Role.FIRST_NAME, 1: Role.LAST_NAME, 2: Role.STUDENT}


def assign_students(sheet: Sheet) -> None:
    """Finds the columns that name the student, and those that this kind of file tells by heading alone."""
    roles = PERSON_ROLES if sheet.contents.is_grades else Kind(sheet.contents.kind).roles
    headed = by_heading([role for role in roles if role in RANKS and role != Role.STUDENT])
    judge(sheet, student_number, row_counter, own_id, moodle_order, addresses, headed)
    name, first, last = (sheet.first(role) for role in (Role.NAME, Role.FIRST_NAME, Role.LAST_NAME))
    if name and first and not last:
        name.assign(Role.LAST_NAME)
    elif not name and not (first and last) and (only := first or last):
        only.assign(Role.NAME)
    if not sheet.first(Role.STUDENT, Role.LOGIN, Role.EMAIL, Role.MEMBERS):
        judge(sheet, codes, names)


def student_number(column: Column, sheet: Sheet) -> Verdict | None:
    rank = column.rank(Role.STUDENT)
    if rank is None and not any(other.sample and not own_id(other, sheet) for other in sheet.headed_as(Role.STUDENT)):
        has_names = len(sheet.headed_as(Role.NAME)) > 1 or sheet.headed_as(Role.LAST_NAME)
        is_key = has_names and column.key in ("student", "learner", "candidate", "学生")
        is_hashed = re.fullmatch(r"(?i)(student|perm|reg|registration) ?#", column.name)
        if is_hashed or re.search(ENDS_LIKE_A_NUMBER, column.key):
            rank = 0
        elif column.headed_as(Role.NAME) and column.matching(r"[^\s,]+" if is_key else r"\S*\d\S*") > MOST:
            return Verdict(Role.STUDENT, AGREED, _("Codes, not names"), (2,))
    if rank is None:
        return None
    # Roll numbers start again in each class, so the column that tells most students apart wins.
    is_vague = column.key in VAGUE_IDS or column.matching(r".+@.+") > MOST
    return Verdict(Role.STUDENT, AGREED, _("By its heading"), (is_vague, -len(column.distinct), rank))


def row_counter(column: Column, sheet: Sheet) -> Verdict | None:
    """A plain “ID” of 1, 2, 3… may be the class's own numbering, so only changing within a student gives it away."""
    others = [other for other in sheet.headed_as(*KEY_ROLES[1:]) if other.sample]
    if column.key in VAGUE_IDS:
        whole = (other for other in others if not other.headed_as(Role.FIRST_NAME, Role.LAST_NAME))
        repeats = any(len(other.distinct) <= REPEATING * len(other.cells) for other in whole)
        is_serial = column.key == "sno" and column.heading.casefold() != "sno"
        counts = is_serial or (repeats and column.is_unique and bool(sheet.headed_as(*COURSE_ROLES)))
    else:
        is_headed = column.key in COUNTERS or (column is sheet.columns[0] and _is_unknown(column))
        counts = is_headed and column.counts_rows and bool(others or any(names(other, sheet) for other in sheet))
    return Verdict(Role.SKIP, SURE, _("It only numbers the rows")) if counts else None


def own_id(column: Column, sheet: Sheet) -> Verdict | None:
    """Canvas has its own ids, forms number their responses, and Moodle numbers each assignment's students afresh."""
    has_schools_id = any(other.key.startswith(CANVAS_IDS.get(column.key, ())) and other.sample for other in sheet)
    if has_schools_id and (column.key == "studentid" or sheet.headed("student")):
        return Verdict(Role.SKIP, SURE, _("Canvas’s own number"))
    is_own = column.key in VAGUE_IDS and (
        column.matching(r"(Participant|Teilnehmer)\D*\d+") == 1
        or (sheet.headed(*FORM_TIMES) and column is sheet.columns[0] and column.matching(r"[1-9]\d{0,2}") == 1)
        or (sheet.headed("timestamp", "submitdate") and column.counts_rows and sheet.headed_as(*KEY_ROLES[1:]))
    )
    return Verdict(Role.SKIP, SURE, _("It only numbers the responses")) if is_own else None


def moodle_order(column: Column, sheet: Sheet) -> Verdict | None:
    """Moodle's names and number come first, which tells them in a language that the vocabulary lacks."""
    is_unknown = column.index in MOODLE_ORDER and len(sheet.columns) > 6 and not sheet.headed_as(Role.FIRST_NAME)
    found = is_unknown and sheet.columns[5].matching(EMAIL) > MOST and sheet.columns[-1].matching(UNIX_TIME) == 1
    return Verdict(MOODLE_ORDER[column.index], SURE, "") if found else None


def addresses(column: Column, sheet: Sheet) -> Verdict | None:
    is_theirs = not re.search("parent|guardian|teach|instr|coach|tutor|advis", column.key)
    found = is_theirs and column.matching(EMAIL) > MOST and len(set(column.sample)) > 1
    return Verdict(Role.EMAIL, GUESSED, _("It holds e-mail addresses")) if found else None


def codes(column: Column, sheet: Sheet) -> Verdict | None:
    """Student numbers such as 2024017 or S017, under a heading that is vague or in an unknown language."""
    if column not in sheet.columns[:LEADING_COLUMNS] or re.search("cert|证书|编号|team|队|作品", column.key):
        return None
    is_vague = column.key in ("", "number", "no", "nr", "num", "code", "codigo") and column.heading != "#"
    is_vague &= len(column.distinct) > NEARLY_ALL * len(column.cells)
    named = sheet.first(Role.NAME, Role.LAST_NAME)
    fits = (is_vague or _is_unknown(column)) and column.matching(CODE) > NEARLY_ALL
    if fits and named:
        # The codes must go with the names one to one, but for a few namesakes.
        pairs = set(zip(column.cells, named.cells, strict=True))
        fits = len(pairs) == len(set(column.cells)) <= len(set(named.cells)) / MOST
    found = fits or (is_vague and column.heading and not sheet.first(*KEY_ROLES))
    return Verdict(Role.STUDENT, GUESSED, _("A column of codes was taken for the student numbers")) if found else None


def names(column: Column, sheet: Sheet) -> Verdict | None:
    is_sought = column.contents.kind != Kind.COMPETITIONS and not sheet.first(*KEY_ROLES)
    fits = is_sought and column in sheet.columns[:LEADING_COLUMNS] and _is_unknown(column)
    found = fits and column.matching(NAME) > MOST and len(column.distinct) > max(1, NEARLY_ALL * len(column.cells))
    return Verdict(Role.NAME, GUESSED, _("A column of names was taken for the students")) if found else None


def _is_unknown(column: Column) -> bool:
    is_known = any(column.key in ranks for ranks in RANKS.values()) or is_never_marks(column.name)
    return not is_known and not re.fullmatch(r"\S*\d{2}\S*", column.heading)
