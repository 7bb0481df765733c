"""Confirmed marks as files that learning platforms import.

Each identifier goes only in its own column. A student who lacks the one that a platform needs is left out and named,
since a guess could give their mark to someone else.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.matching.numbers import school_number
from teambuilder.accounts.models import Student
from teambuilder.evaluations.export import Table
from teambuilder.evaluations.marks import ConfirmedMark, without_trailing_zeros
from teambuilder.web.downloads import FORMULA_STARTS


class Identifiers(NamedTuple):
    """What a platform can find a student by. Each is empty where the roster has none that can be used."""

    number: str
    login: str
    email: str


class GradebookFile(NamedTuple):
    rows: Table
    left_out: list[Student]


class Gradebook(NamedTuple):
    """One platform's file: the identifier that it `needs`, `how` to import it there, and how to `write` it."""

    title: str
    needs: Promise | str
    how: Promise | str
    write: Callable[[str, Sequence[ConfirmedMark]], GradebookFile]


def identifiers(student: Student) -> Identifiers:
    found = ("" if "@" in student.number else school_number(student), student.login, student.email)
    # One that starts like a formula would have to be changed to be safe, and would then match nobody.
    return Identifiers(*("" if each.lstrip(" ").startswith(FORMULA_STARTS) else each for each in found))


def _file(
    heading: Table,
    marks: Sequence[ConfirmedMark],
    keys: Sequence[str],
    row: Callable[[Student, Identifiers, str], list[object]],
) -> GradebookFile:
    """The file, for a platform that finds a student by any one of `keys`.

    Students who have none of them, or share all of theirs with a classmate, are left out.
    """
    known = [(mark, identifiers(mark.student)) for mark in marks]
    found_by = [tuple(getattr(ids, key).casefold() for key in keys) for _mark, ids in known]
    counts = Counter(found_by)
    file = GradebookFile(heading, [])
    for (mark, ids), key in zip(known, found_by, strict=True):
        if any(key) and counts[key] == 1:
            file.rows.append(row(mark.student, ids, without_trailing_zeros(mark.value)))
        else:
            file.left_out.append(mark.student)
    return file


def _canvas(item: str, marks: Sequence[ConfirmedMark]) -> GradebookFile:
    # Canvas takes "(123)" at the end of a heading for the id of an assignment that it has.
    item = re.sub(r"\((\d+)\)$", r"\1", item)
    heading: Table = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", item],
        ["    Points Possible", "", "", "", "", without_trailing_zeros(marks[0].maximum)],
    ]
    return _file(
        heading, marks, ["number", "login"], lambda s, ids, mark: [s.name, "", ids.number, ids.login, "", mark]
    )


def _moodle(item: str, marks: Sequence[ConfirmedMark]) -> GradebookFile:
    """Moodle's file. It matches by one column and stops at a blank, so the file has the one that most students have."""
    headings = {"email": "Email address", "number": "ID number", "login": "Username"}
    known = [identifiers(mark.student) for mark in marks]
    key = max(headings, key=lambda name: len({getattr(ids, name) for ids in known} - {""}))
    return _file(
        [[headings[key], "Full name", item]], marks, [key], lambda s, ids, mark: [getattr(ids, key), s.name, mark]
    )


def _blackboard(item: str, marks: Sequence[ConfirmedMark]) -> GradebookFile:
    # After a bar comes the id of a column that Blackboard has.
    column = f"{item.replace('|', '-')} [Total Pts: {without_trailing_zeros(marks[0].maximum)} Score]"
    heading: Table = [["Last Name", "First Name", "Username", "Student ID", column]]
    return _file(
        heading,
        marks,
        ["login"],
        lambda s, ids, mark: [s.last_name or s.name, s.first_name, ids.login, ids.number, mark],
    )


def _brightspace(item: str, marks: Sequence[ConfirmedMark]) -> GradebookFile:
    heading: Table = [["OrgDefinedId", "Username", f"{item} Points Grade", "End-of-Line Indicator"]]
    return _file(heading, marks, ["number", "login"], lambda _s, ids, mark: [ids.number, ids.login, mark, "#"])


GRADEBOOKS = {
    "canvas": Gradebook("Canvas", _("a student number or an LMS user name"), _("In Grades, choose Import."), _canvas),
    "moodle": Gradebook(
        "Moodle",
        _("the address, number or user name that the others are matched by"),
        _("In Grades, choose Import, and identify users by the file’s first column."),
        _moodle,
    ),
    "blackboard": Gradebook("Blackboard", _("an LMS user name"), _("In the Gradebook, choose Upload."), _blackboard),
    "brightspace": Gradebook(
        "Brightspace", _("a student number or an LMS user name"), _("In Grades, choose Import."), _brightspace
    ),
}
