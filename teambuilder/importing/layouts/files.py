"""From a file's bytes to its contents, sheet by sheet."""

from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.arranging import arrange_grades
from teambuilder.importing.layouts.choices import (
    ATTRIBUTE_ROLES,
    KEY_ROLES,
    MARK_ROLES,
    ROLES,
    Choices,
    Kind,
    Layout,
    Role,
)
from teambuilder.importing.layouts.columns import EMAIL, Columns, describe_columns, heading_score, title_key
from teambuilder.importing.layouts.competitions import assign_members, competition_named, read_competitions
from teambuilder.importing.layouts.contents import Contents, Keeping, Person, quoted
from teambuilder.importing.layouts.detectors import headed_as, judge
from teambuilder.importing.layouts.grades import read_grades
from teambuilder.importing.layouts.marks import read_marks
from teambuilder.importing.layouts.rows import read_people, set_aside_other_rows, unfold_panels
from teambuilder.importing.layouts.student_columns import assign_students
from teambuilder.importing.layouts.student_fields import read_student_fields
from teambuilder.importing.layouts.systems import SYSTEMS, System
from teambuilder.importing.layouts.vocabulary import AVERAGE
from teambuilder.importing.layouts.words import Words, word_key
from teambuilder.importing.reading import Table, read_tables

MAX_MARKS = 1_000_000
ONE_COLUMN_EACH = [*KEY_ROLES, Role.COURSE, Role.GRADE, Role.TEAM]


@dataclass
class Sheet:
    """A table as it was read. It is used unless it `lacks` something. `people` has each row's student."""

    table: Table
    columns: Columns
    system: System | None = None
    layout: Layout | None = None
    lacks: str = ""
    people: list[Person | None] = field(default_factory=list)


def find_tables(content: bytes) -> list[Table]:
    return [unfold_panels(table) for table in read_tables(content, heading_score)]


def read_contents(
    tables: list[Table], file_name: str, kind: str, choices: Choices, words: Words, keeping: Keeping | None = None
) -> Contents:
    """Faults are not raised, but gathered among the findings."""
    contents = Contents(kind, file_name, choices, {word_key(w): worth for w, worth in (words | choices.words).items()})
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
        contents.sheets, contents.has_several_sheets = sheets, False
        return contents
    is_grades = usable[0].layout is not None
    if any(sheet.layout in (Layout.LONG, Layout.WIDE) for sheet in usable):
        _set_aside_summaries(usable)
    for sheet in sheets:
        if is_grades and not sheet.columns.first(*KEY_ROLES):
            _read_catalogue(sheet, contents)
    contents.has_several_sheets = sum(not sheet.lacks for sheet in sheets) > 1
    for sheet in sheets:
        if not sheet.lacks:
            _read_sheet(sheet, contents)
        else:
            why = f"{quoted(sheet.table.sheet)}: {sheet.lacks}"
            contents.findings.skip(_("A sheet with nothing of this kind"), why)
            _read_roster_sheet(sheet, contents)
    contents.sheets = sheets
    _check_chosen_scales(sheets, contents)
    if is_grades and not (contents.attempts or contents.has_questions or contents.findings.errors):
        contents.findings.error(_("The file has no grades: every mark is blank, absent or excused."))
    return contents


def _map_sheet(table: Table, contents: Contents) -> Sheet:
    kind = contents.kind
    columns = describe_columns(table, contents)
    sheet = Sheet(table, columns, next((system for system in SYSTEMS if system.recognises(columns)), None))
    if sheet.system:
        sheet.system.claim_students(columns)
    if kind == Kind.COMPETITIONS:
        assign_members(columns)
    is_grades = kind in (Kind.GRADES, Kind.LABORATORY)
    if not (contents.has_several_sheets and _lists_courses(columns)):
        assign_students(columns, [Role.MAJOR, Role.YEAR, Role.TAGS] if is_grades else ROLES[kind][1 + len(KEY_ROLES) :])
    for stray in table.strays:
        contents.findings.skip(_("A stray cell, away from the table"), quoted(stray))
    if table.sheet and table.sheet in contents.choices.skipped_sheets:
        sheet.lacks = _("You left it out.")
    elif any(EMAIL.fullmatch(heading) for heading in table.header):
        sheet.lacks = _("The first row is a student’s. Add a row of headings above it.")
    elif columns.first(*KEY_ROLES):
        set_aside_other_rows(table, columns, contents)
        if not table.rows:
            sheet.lacks = _("There are no students below the headings.")
        elif is_grades:
            is_gradebook = sheet.system and sheet.system.assign_marks(columns)
            sheet.layout = Layout.GRADEBOOK if is_gradebook else arrange_grades(columns, contents)
            for column in columns.all(None):
                column.assign(Role.SKIP)
    elif not columns.first(Role.MEMBERS):
        sheet.lacks = _("No column was found for the student’s number, user name, e-mail or name.")
    sheet.lacks = sheet.lacks or _what_is_lacking(sheet, kind)
    return sheet


def _lists_courses(columns: Columns) -> bool:
    is_of_students = columns.named(Role.GRADE, Role.STUDENT, Role.LOGIN, Role.EMAIL) or columns.first(*KEY_ROLES)
    describes = columns.named(Role.COURSE, Role.COURSE_NAME) and columns.named(Role.CREDITS, Role.KIND)
    return bool(describes and not is_of_students)


def _what_is_lacking(sheet: Sheet, kind: str) -> str:
    columns = sheet.columns
    if sheet.layout and not columns.first(*MARK_ROLES):
        return _("No column of grades was found.")
    if sheet.layout == Layout.LONG and not columns.first(Role.COURSE, Role.COURSE_NAME):
        return _("No column was found for the course.")
    if kind == Kind.ATTRIBUTES and not columns.first(*ATTRIBUTE_ROLES):
        return _("No column is headed theory, practice, experience, leadership, cooperation or energy.")
    if kind == Kind.COMPETITIONS and not (columns.first(Role.COMPETITION) or competition_named(columns)):
        return _("No column or title was found for the competition’s name. Give it (--competition NAME).")
    return ""


def _set_aside_summaries(sheets: list[Sheet]) -> None:
    """Beside sheets of courses, a sheet with only each student's average would count the same marks again."""
    for sheet in sheets:
        grade = sheet.columns.first(Role.GRADE)
        if sheet.layout == Layout.GRADEBOOK and grade and not grade.is_chosen and AVERAGE.search(grade.key):
            sheet.lacks = _("It only sums up the other sheets.")


def _check_chosen_columns(sheets: list[Sheet], contents: Contents) -> None:
    titles = [column.title for sheet in sheets for column in sheet.columns]
    for title, role in contents.choices.columns.items():
        if title_key(title) not in map(title_key, titles):
            names = {"title": quoted(title), "headings": ", ".join(map(quoted, titles[:30]))}
            contents.findings.error(_("There is no column %(title)s. The headings are %(headings)s.") % names)
        elif role not in ROLES[contents.kind]:
            contents.findings.error(_("This kind of file has no use for “%s”.") % role.label)
    for sheet in sheets:
        for role in ONE_COLUMN_EACH:
            if len(same := [column for column in sheet.columns.all(role) if not column.course]) > 1:
                names = {"role": str(role.label), "titles": ", ".join(quoted(column.title) for column in same)}
                contents.findings.error(_("Only one column can be “%(role)s”, but %(titles)s are.") % names)


def _check_chosen_scales(sheets: list[Sheet], contents: Contents) -> None:
    """A mistyped name must not leave the marks on another scale."""
    columns = [name for sheet in sheets for column in sheet.columns for name in (column.title, column.name)]
    known = set(map(title_key, [*columns, *contents.scales, *(code for code, _kind in contents.courses)]))
    for label in contents.choices.scales:
        if title_key(label) not in known and title_key(label.partition(": ")[2]) not in known:
            contents.findings.error(_("A scale was given for %s, which is no column or course here.") % quoted(label))


def _read_sheet(sheet: Sheet, contents: Contents) -> None:
    table, columns = sheet.table, sheet.columns
    has_several_rows = sheet.layout == Layout.LONG or contents.kind == Kind.COMPETITIONS or columns.first(Role.PART)
    people: list[Person | None] = [None] * len(table.rows)
    if columns.first(*KEY_ROLES):
        people = read_people(table, columns, contents, one_row_each=not has_several_rows)
    contents.counting_keys |= {c.title for c in columns.all(Role.STUDENT) if c.counts_rows and not c.is_chosen}
    sheet.people = people
    read_student_fields(columns, people, contents)
    if sheet.layout:
        read_grades(columns, sheet.layout, people)
        return
    if contents.kind == Kind.COMPETITIONS:
        read_competitions(table, columns, people, contents)
        return
    for row, person in enumerate(people):
        if person is None:
            contents.findings.error(_("there is no student."), contents.places(table).row(row))
    for column in columns.all(*ATTRIBUTE_ROLES):
        column.likely_out_of = column.likely_out_of or 1
        values = zip(people, read_marks(column), strict=True)
        contents.estimates += [(who, str(column.role), value) for who, value in values if who and value is not None]


def _read_catalogue(sheet: Sheet, contents: Contents) -> None:
    """A sheet that lists the courses gives their names, kinds and credits."""
    roles = [Role.COURSE, Role.COURSE_NAME, Role.KIND, Role.CREDITS]
    judge(sheet.columns, headed_as(roles))
    if not sheet.columns.first(Role.COURSE_NAME) and (named := sheet.columns.named(Role.NAME)):
        named[0].assign(Role.COURSE_NAME)
    if sheet.table.sheet not in contents.choices.skipped_sheets:
        for cells in sheet.columns.rows(*roles):
            contents.catalogue |= {title_key(name): dict(zip(roles, cells, strict=True)) for name in cells[:2] if name}


def _read_roster_sheet(sheet: Sheet, contents: Contents) -> None:
    """A sheet of names beside the sheets of grades completes what is known of those students."""
    is_wanted = sheet.layout and sheet.table.sheet not in contents.choices.skipped_sheets
    if is_wanted and sheet.columns.first(Role.STUDENT) and sheet.columns.first(*KEY_ROLES[1:]):
        scratch = Contents(contents.kind, "", contents.choices, {})
        read_people(sheet.table, sheet.columns, scratch, one_row_each=True)
        if not scratch.findings.errors:
            contents.people[:0] = scratch.people
