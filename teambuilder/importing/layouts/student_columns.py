"""The detectors of the columns that say who each row is about."""

import re

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import COURSE_ROLES, KEY_ROLES, Kind, Role
from teambuilder.importing.layouts.columns import EMAIL, MOST, NEARLY_ALL, Column, Columns
from teambuilder.importing.layouts.detectors import AGREED, GUESSED, SURE, Verdict, headed_as, judge
from teambuilder.importing.layouts.vocabulary import COUNTERS, FORM_TIMES, RANKS, VAGUE_IDS, is_never_marks

ENDS_LIKE_A_NUMBER = r"(student|stud|learner|pupil|matric|roll|candidate).*(id|no|nr|number|code|key)$|学号$"
CODE = r"\d{4,}|[A-Za-z]{1,6}[-_/]?\d{2,}\w*|\d{2}[A-Za-z]+\d+"
NAME = r"[\u4e00-\u9fff]{2,4}|[^\W\da-z_][^\s\d]*( [^\s\d]+){0,3} [^\W\da-z_][^\s\d]*"
# Under an unknown heading, only the first few columns are likely to be the student's.
LEADING_COLUMNS = 3
# No class has so many namesakes that it has only this many names to a row.
REPEATING = 0.7


def assign_students(columns: Columns, details: list[Role]) -> None:
    """`details` are the other roles that this kind of file gives by heading."""
    judge(columns, student_number, row_counter, response_id, addresses, headed_as([*KEY_ROLES[1:], *details]))
    name, first, last = (columns.first(role) for role in (Role.NAME, Role.FIRST_NAME, Role.LAST_NAME))
    if name and first and not last:
        name.assign(Role.LAST_NAME)
    elif not name and not (first and last) and (only := first or last):
        only.assign(Role.NAME)
    if not columns.first(Role.STUDENT, Role.LOGIN, Role.EMAIL, Role.MEMBERS):
        judge(columns, codes, names)
    for column in columns.all(Role.STUDENT, Role.NAME):
        if column.confidence == GUESSED:
            column.contents.findings.warn(column.note + ".", column.title)


def student_number(column: Column, columns: Columns) -> Verdict | None:
    rank, is_headed = column.rank(Role.STUDENT), any(other.sample for other in columns.named(Role.STUDENT))
    if rank is None and not is_headed:
        has_names = len(columns.named(Role.NAME)) > 1 or columns.named(Role.LAST_NAME)
        is_key = has_names and column.key in ("student", "learner", "candidate", "学生")
        is_hashed = re.fullmatch(r"(?i)(student|perm|reg|registration) ?#", column.name)
        if is_hashed or re.search(ENDS_LIKE_A_NUMBER, column.key):
            rank = 0
        elif column.names_any(Role.NAME) and column.share(r"[^\s,]+" if is_key else r"\S*\d\S*") > MOST:
            return Verdict(Role.STUDENT, AGREED, _("Codes, not names"), (2,))
    # In Canvas's reports, "Student ID" is Canvas's own number.
    if column.key == "studentid" and any(other.key.startswith("studentsis") and other.sample for other in columns):
        return Verdict(Role.SKIP, SURE, _("Canvas’s own number"))
    if rank is None:
        return None
    # Roll numbers start again in each class, so the column that tells most students apart wins.
    is_vague = column.key in VAGUE_IDS or column.share(r".+@.+") > MOST
    return Verdict(Role.STUDENT, AGREED, _("By its heading"), (is_vague, -len(column.distinct), rank))


def row_counter(column: Column, columns: Columns) -> Verdict | None:
    """A plain “ID” of 1, 2, 3… may be the class's own numbering, so only changing within a student gives it away."""
    others = [other for other in columns.named(*KEY_ROLES[1:]) if other.sample]
    if column.key in VAGUE_IDS:
        whole = (other for other in others if not other.names_any(Role.FIRST_NAME, Role.LAST_NAME))
        repeats = bool(columns.named(*COURSE_ROLES)) and any(len(o.distinct) <= REPEATING * len(o.cells) for o in whole)
        counts = (repeats and column.is_unique) or (column.key == "sno" and column.heading.casefold() != "sno")
    else:
        is_headed = column.key in COUNTERS or (column is columns[0] and _is_unknown(column))
        counts = is_headed and column.counts_rows and bool(others or any(names(other, columns) for other in columns))
    return Verdict(Role.SKIP, SURE, _("It only numbers the rows")) if counts else None


def response_id(column: Column, columns: Columns) -> Verdict | None:
    """Forms number their responses, and Moodle numbers a student afresh on each assignment's worksheet."""
    is_own = column.key in VAGUE_IDS and (
        column.share(r"(Participant|Teilnehmer)\D*\d+") == 1
        or (columns.headed(*FORM_TIMES) and column is columns[0] and column.share(r"[1-9]\d{0,2}") == 1)
        or (columns.headed("timestamp", "submitdate") and column.counts_rows and columns.named(*KEY_ROLES[1:]))
    )
    return Verdict(Role.SKIP, SURE, _("It only numbers the responses")) if is_own else None


def addresses(column: Column, columns: Columns) -> Verdict | None:
    is_theirs = not re.search("parent|guardian|teach|instr|coach|tutor|advis", column.key)
    found = is_theirs and column.share(EMAIL) > MOST and len(set(column.sample)) > 1
    return Verdict(Role.EMAIL, GUESSED, _("It holds e-mail addresses")) if found else None


def codes(column: Column, columns: Columns) -> Verdict | None:
    """Such as 2024017 or S017, under a heading that is vague or in an unknown language."""
    if column not in columns[:LEADING_COLUMNS] or re.search("cert|证书|编号|team|队|作品", column.key):
        return None
    is_vague = column.key in ("", "number", "no", "nr", "num", "code", "codigo") and column.heading != "#"
    is_vague &= len(column.distinct) > NEARLY_ALL * len(column.cells)
    named = columns.first(Role.NAME, Role.LAST_NAME)
    fits = (is_vague or _is_unknown(column)) and column.share(CODE) > NEARLY_ALL
    if fits and named:
        # The codes must go with the names one to one, but for a few namesakes.
        pairs = set(zip(column.cells, named.cells, strict=True))
        fits = len(pairs) == len(set(column.cells)) <= len(set(named.cells)) / MOST
    found = fits or (is_vague and column.heading and not columns.first(*KEY_ROLES))
    return Verdict(Role.STUDENT, GUESSED, _("A column of codes was taken for the student numbers")) if found else None


def names(column: Column, columns: Columns) -> Verdict | None:
    is_sought = column.contents.kind != Kind.COMPETITIONS and not columns.first(*KEY_ROLES)
    fits = is_sought and column in columns[:LEADING_COLUMNS] and _is_unknown(column) and column.share(NAME) > MOST
    found = fits and len(column.distinct) > max(1, NEARLY_ALL * len(column.cells))
    return Verdict(Role.NAME, GUESSED, _("A column of names was taken for the students")) if found else None


def _is_unknown(column: Column) -> bool:
    is_known = any(column.key in ranks for ranks in RANKS.values()) or is_never_marks(column.name)
    return not is_known and not re.fullmatch(r"\S*\d{2}\S*", column.heading)
