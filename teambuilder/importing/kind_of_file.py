"""Tells a roster from a file of grades, where nobody has said which it is."""

from teambuilder.importing.fields.reading import read_fields
from teambuilder.importing.layouts.choices import MARK_ROLES, TYPE_OF_ROLE, Choices, Kind, Layout, Role
from teambuilder.importing.layouts.files import find_tables, read_contents
from teambuilder.importing.layouts.vocabulary import GRADE_POINTS, key
from teambuilder.importing.layouts.words import Words
from teambuilder.importing.reading import UnreadableFile


def guess_kind(content: bytes, words: Words, *, expects_roster: bool) -> Kind:
    """Grades if the file has marks, unless its only mark is a grade-point average beside other facts. Else a roster.

    Where a roster is expected, so is any plain list that reading as grades would lose columns of, or ask about.
    """
    try:
        as_grades = read_contents(find_tables(content), "file", Kind.GRADES, Choices(), words)
        as_roster = read_contents(find_tables(content), "file", Kind.ROSTER, Choices(), words)
    except UnreadableFile:
        return Kind.GRADES
    read_fields(as_grades)
    read_fields(as_roster)
    sheets = [sheet for sheet in as_grades.sheets if not sheet.lacks]
    if any(sheet.system or sheet.layout == Layout.LONG for sheet in sheets):
        return Kind.GRADES
    roles = {column.title: column.role for sheet in sheets for column in sheet.columns}
    marks = [title for title, role in roles.items() if role in MARK_ROLES]
    if not marks:
        return Kind.ROSTER if as_roster.people else Kind.GRADES
    kept = (column for sheet in as_roster.sheets for column in sheet.all(*TYPE_OF_ROLE))
    would_be_lost = any(c.role != Role.NUMBER_FIELD and roles.get(c.title) == Role.SKIP for c in kept)
    if expects_roster:
        return Kind.ROSTER if would_be_lost or as_grades.has_questions or as_grades.findings.errors else Kind.GRADES
    return Kind.ROSTER if would_be_lost and all(GRADE_POINTS.search(key(title)) for title in marks) else Kind.GRADES
