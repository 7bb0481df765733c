"""From a file's bytes to its contents, sheet by sheet."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import ATTRIBUTE_ROLES, KEY_ROLES, ROLES, Choices, Kind, Layout, Role
from teambuilder.importing.layouts.columns import (
    EMAIL,
    Columns,
    assign_by_heading,
    assign_identity,
    describe_columns,
    guess_student_column,
    heading_score,
    rank,
    title_key,
)
from teambuilder.importing.layouts.competitions import assign_member_columns, read_competitions
from teambuilder.importing.layouts.contents import Contents, Findings, Keeping, Person, quoted
from teambuilder.importing.layouts.grade_columns import assign_grade_columns
from teambuilder.importing.layouts.grades import read_grades
from teambuilder.importing.layouts.marks import read_marks
from teambuilder.importing.layouts.rows import read_people, set_aside_other_rows, unfold_panels
from teambuilder.importing.layouts.student_fields import read_student_fields
from teambuilder.importing.layouts.systems import System, recognise_system
from teambuilder.importing.layouts.words import Words, word_key
from teambuilder.importing.reading import Table, read_tables

MARK_ROLES = (Role.MARKS, Role.GRADE, Role.ITEM, Role.LABORATORY, Role.RESIT)
EXAMPLES = 3
MAX_MARKS = 1_000_000


@dataclass
class _Sheet:
    table: Table
    columns: Columns
    system: System | None = None
    layout: Layout | None = None
    lacks: str = ""


def find_tables(content: bytes) -> list[Table]:
    return [unfold_panels(table) for table in read_tables(content, heading_score)]


def read_contents(
    tables: list[Table], file_name: str, kind: str, choices: Choices, words: Words, keeping: Keeping | None = None
) -> Contents:
    """Faults are not raised, but gathered among the findings."""
    contents = Contents(kind, file_name, choices, {word_key(word): worth for word, worth in words.items()})
    contents.has_several_sheets, contents.keeping = len(tables) > 1, keeping or Keeping()
    sheets = [_map_sheet(table, contents) for table in tables]
    _check_chosen_columns(sheets, contents)
    usable = [sheet for sheet in sheets if not sheet.lacks]
    if sum(len(sheet.table.rows) * len(sheet.columns.all(*MARK_ROLES)) for sheet in usable) > MAX_MARKS:
        contents.findings.error(_("The file has over %s marks. Split it, and import each part.") % f"{MAX_MARKS:,}")
        return contents
    if not usable:
        likeliest = max(sheets, key=lambda sheet: (heading_score(sheet.table.header), len(sheet.table.rows)))
        headings = ", ".join(quoted(column.title) for column in likeliest.columns[:15])
        contents.findings.error(f"{likeliest.lacks} " + _("The headings are %s.") % headings)
    elif any(sheet.layout in (Layout.LONG, Layout.WIDE) for sheet in usable):
        _set_aside_summaries(usable)
    for sheet in sheets:
        if usable and usable[0].layout and not sheet.columns.first(*KEY_ROLES):
            _read_catalogue(sheet, contents)
    contents.has_several_sheets = sum(not sheet.lacks for sheet in sheets) > 1
    for sheet in sheets:
        if not sheet.lacks:
            _read_sheet(sheet, contents)
        elif usable:
            contents.findings.skip(
                _("A sheet with nothing of this kind"), f"{quoted(sheet.table.sheet)}: {sheet.lacks}"
            )
            _read_roster_sheet(sheet, contents)
        contents.sheets.append(_describe(sheet))
    if usable:
        _check_chosen_scales(sheets, contents)
    if kind in (Kind.GRADES, Kind.LABORATORY) and not (
        contents.attempts or contents.questions or contents.findings.errors
    ):
        contents.findings.error(_("The file has no grades: every mark is blank, absent or excused."))
    return contents


def _map_sheet(table: Table, contents: Contents) -> _Sheet:
    kind = contents.kind
    columns = describe_columns(table, contents.choices)
    sheet = _Sheet(table, columns, recognise_system(columns))
    if sheet.system:
        sheet.system.claim_students(columns)
    if kind == Kind.COMPETITIONS:
        assign_member_columns(columns)
    assign_identity(columns)
    is_catalogue = contents.has_several_sheets and _lists_courses(columns)
    if is_catalogue:
        for column in columns.all(*KEY_ROLES):
            column.assign(Role.COURSE_NAME if column.role == Role.NAME else Role.SKIP)
    elif not columns.first(Role.STUDENT, Role.LOGIN, Role.EMAIL) and (guess := guess_student_column(columns)):
        guess.assign(Role.STUDENT)
        contents.findings.warn(_("A column of codes was taken for the student numbers."), guess.title)
    is_grades = kind in (Kind.GRADES, Kind.LABORATORY)
    by_heading = [Role.MAJOR, Role.YEAR, Role.TAGS] if is_grades else ROLES[kind][1 + len(KEY_ROLES) :]
    assign_by_heading(columns, by_heading)
    if table.sheet and table.sheet in contents.choices.skipped_sheets:
        sheet.lacks = _("You left it out.")
    elif any(EMAIL.fullmatch(heading) for heading in table.header):
        sheet.lacks = _("The first row is a student’s. Add a row of headings above it.")
    elif columns.first(*KEY_ROLES):
        set_aside_other_rows(table, columns, contents)
        if not table.rows:
            sheet.lacks = _("There are no students below the headings.")
        elif is_grades:
            sheet.layout = assign_grade_columns(columns, sheet.system, contents)
    elif not columns.first(Role.MEMBERS):
        sheet.lacks = _("No column was found for the student’s number, user name, e-mail or name.")
    sheet.lacks = sheet.lacks or _what_is_lacking(sheet, kind)
    return sheet


def _lists_courses(columns: Columns) -> bool:
    def has(*roles: Role) -> bool:
        return any(rank(column, role) is not None for column in columns for role in roles)

    names_students = columns.first(Role.STUDENT, Role.LOGIN, Role.EMAIL)
    return (
        has(Role.COURSE, Role.COURSE_NAME) and has(Role.CREDITS, Role.KIND) and not (has(Role.GRADE) or names_students)
    )


def _what_is_lacking(sheet: _Sheet, kind: str) -> str:
    columns = sheet.columns
    if sheet.layout and not columns.first(*MARK_ROLES):
        return _("No column of grades was found.")
    if sheet.layout == Layout.LONG and not columns.first(Role.COURSE, Role.COURSE_NAME):
        return _("No column was found for the course.")
    if kind == Kind.ATTRIBUTES and not columns.first(*ATTRIBUTE_ROLES):
        return _("No column is headed theory, practice, experience, leadership, cooperation or energy.")
    if kind == Kind.COMPETITIONS and not columns.first(Role.COMPETITION):
        return _("No column was found for the competition’s name.")
    return ""


def _set_aside_summaries(sheets: list[_Sheet]) -> None:
    """Beside sheets of courses, a sheet with only each student's average would count the same marks again."""
    for sheet in sheets:
        grade = sheet.columns.first(Role.GRADE)
        is_average = (
            grade and not grade.is_chosen and any(w in grade.key for w in ("av", "mean", "gpa", "平均", "绩点"))
        )
        if sheet.layout == Layout.GRADEBOOK and is_average:
            sheet.lacks = _("It only sums up the other sheets.")


def _check_chosen_columns(sheets: list[_Sheet], contents: Contents) -> None:
    titles = [column.title for sheet in sheets for column in sheet.columns]
    for title, role in contents.choices.columns.items():
        if title_key(title) not in map(title_key, titles):
            names = {"title": quoted(title), "headings": ", ".join(map(quoted, titles[:30]))}
            contents.findings.error(_("There is no column %(title)s. The headings are %(headings)s.") % names)
        elif role not in ROLES[contents.kind]:
            contents.findings.error(_("This kind of file has no use for “%s”.") % role.label)
    for sheet in sheets:
        for role in (*KEY_ROLES, Role.COURSE, Role.GRADE):
            if sheet.layout != Layout.WIDE and len(same := sheet.columns.all(role)) > 1:
                names = {"role": str(role.label), "titles": ", ".join(quoted(column.title) for column in same)}
                contents.findings.error(_("Only one column can be “%(role)s”, but %(titles)s are.") % names)


def _check_chosen_scales(sheets: list[_Sheet], contents: Contents) -> None:
    """A mistyped name must not leave the marks on another scale."""
    columns = [name for sheet in sheets for column in sheet.columns for name in (column.title, column.name)]
    known = set(map(title_key, [*columns, *contents.scales, *(code for code, _kind in contents.courses)]))
    for label in contents.choices.scales:
        if title_key(label) not in known and title_key(label.partition(": ")[2]) not in known:
            contents.findings.error(_("A scale was given for %s, which is no column or course here.") % quoted(label))


def _read_sheet(sheet: _Sheet, contents: Contents) -> None:
    table, columns = sheet.table, sheet.columns
    has_several_rows = sheet.layout == Layout.LONG or contents.kind == Kind.COMPETITIONS or columns.first(Role.PART)
    people: list[Person | None] = [None] * len(table.rows)
    if columns.first(*KEY_ROLES):
        people = read_people(table, columns, contents, one_row_each=not has_several_rows)
    read_student_fields(columns, people, contents)
    if sheet.layout:
        read_grades(table, columns, sheet.layout, people, contents)
        return
    if contents.kind == Kind.COMPETITIONS:
        read_competitions(table, columns, people, contents)
        return
    for row, person in enumerate(people):
        if person is None:
            contents.findings.error(_("there is no student."), contents.places(table).row(row))
    for column in columns.all(*ATTRIBUTE_ROLES):
        column.likely_out_of = column.likely_out_of or 1
        values = zip(people, read_marks(column, contents).shares, strict=True)
        contents.estimates += [(who, str(column.role), value) for who, value in values if who and value is not None]


def _read_catalogue(sheet: _Sheet, contents: Contents) -> None:
    """A sheet that lists the courses gives their names, kinds and credits."""
    roles = [Role.COURSE, Role.COURSE_NAME, Role.KIND, Role.CREDITS]
    assign_by_heading(sheet.columns, roles)
    if sheet.table.sheet not in contents.choices.skipped_sheets:
        for cells in zip(*map(sheet.columns.cells, roles), strict=True):
            contents.catalogue |= {title_key(name): dict(zip(roles, cells, strict=True)) for name in cells[:2] if name}


def _read_roster_sheet(sheet: _Sheet, contents: Contents) -> None:
    """A sheet of names beside the sheets of grades completes what is known of those students."""
    is_wanted = sheet.layout and sheet.table.sheet not in contents.choices.skipped_sheets
    if is_wanted and sheet.columns.first(Role.STUDENT) and sheet.columns.first(*KEY_ROLES[1:]):
        scratch = Contents(contents.kind, "", contents.choices, {}, Findings())
        read_people(sheet.table, sheet.columns, scratch, one_row_each=True)
        if not scratch.findings.errors:
            contents.people[:0] = scratch.people


def _describe(sheet: _Sheet) -> dict[str, object]:
    columns = [
        {
            "title": column.title,
            "role": (column.role or Role.SKIP).value,
            "note": column.note,
            "examples": [cell[:40] for cell in list(dict.fromkeys(column.sample))[:EXAMPLES]],
        }
        for column in sheet.columns
    ]
    return {
        "name": sheet.table.sheet,
        "format": sheet.table.format,
        "system": sheet.system.name if sheet.system and sheet.layout else "",
        "layout": sheet.layout.value if sheet.layout else "",
        "rows": len(sheet.table.rows),
        "is_used": not sheet.lacks,
        "columns": columns,
    }
