"""Moodle, in any language: `Quiz: One (Real)`, the course's total, and then the time of the download."""

import re

from teambuilder.importing.layouts.choices import Role
from teambuilder.importing.layouts.columns import Column, Columns
from teambuilder.importing.layouts.systems.system import System
from teambuilder.importing.layouts.vocabulary import (
    COURSE_TOTALS,
    RANKS,
    key,
    keys,
)

COLUMN = re.compile(r"(?P<name>.*\S)\s*\((?P<shown>[^()\d]+)\)")
TOTAL = re.compile(r"(?i)\b(total|gesamt|summe)")
# In these languages the vocabulary knows the course's total, so a file with no such heading has none.
FIRST_NAMES = keys("first name, prénom, vorname, nombre")
UNIX_TIME = r"1\d{9}(\.0+)?"


def _recognises(columns: Columns) -> bool:
    graded = [found for column in columns if (found := COLUMN.fullmatch(column.plain_heading))]
    is_stamped = any(c.share(UNIX_TIME) == 1 and len(set(c.sample)) == 1 for c in (columns[0], columns[-1]))
    is_totalled = any(key(found["name"]) in COURSE_TOTALS for found in graded) or columns.headed("coursetotal")
    is_real = any(key(found["shown"]) == "real" for found in graded) and columns.headed("emailaddress")
    return bool((graded and (is_stamped or is_totalled)) or is_real or columns.headed("lastdownloadedfromthiscourse"))


def _claim_students(columns: Columns) -> None:
    """In a language that the vocabulary lacks, by their places."""
    is_translated = not any(column.key in RANKS[Role.FIRST_NAME] for column in columns)
    if is_translated and len(columns) > 6 and columns[5].share(r"\S+@\S+") > 0.8:
        for column, role in zip(columns, (Role.FIRST_NAME, Role.LAST_NAME, Role.STUDENT), strict=False):
            column.assign(role if column.sample else Role.SKIP)


def _claim_marks(columns: Columns) -> list[Column]:
    graded = {c: found for c in columns if c.role is None and (found := COLUMN.fullmatch(c.plain_heading))}
    graded = {column: found for column, found in graded.items() if key(found["shown"]) != "feedback"}
    names = {column: found["name"] for column, found in graded.items()}
    names = names or {c: c.name for c in columns.all(None) if ":" in c.name or c.key in RANKS[Role.GRADE]}
    # Activities are headed "Quiz: …". What is left is totals, and the course's comes last.
    sums = [name for name in names.values() if ":" not in name]
    known = sorted((name for name in sums if key(name) in RANKS[Role.GRADE]), key=lambda n: RANKS[Role.GRADE][key(n)])
    total_name = known[0] if known else sums[-1] if sums and not columns.headed(*FIRST_NAMES) else None
    by_display = sorted(names, key=lambda column: (column.share(r".*%") == 0, column.share(r"[\d.,]+") == 0))
    seen = set()
    for column in by_display:
        if names[column] != total_name and names[column] not in seen and not _is_category(names[column]):
            column.assign(Role.ITEM)
        seen.add(names[column])
    return [column for column in by_display if names[column] == total_name]


def _is_category(name: str) -> bool:
    return ":" not in name and bool(TOTAL.search(name))


MOODLE = System("Moodle", _recognises, _claim_marks, _claim_students)
