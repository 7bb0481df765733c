"""Reads a file's tables into its contents: first what each column holds, and then the rows."""

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.arranging import arrange_grades
from teambuilder.importing.layouts.choices import ATTRIBUTE_ROLES, KEY_ROLES, MARK_ROLES, Choices, Kind, Layout, Role
from teambuilder.importing.layouts.columns import EMAIL, Sheet
from teambuilder.importing.layouts.competitions import assign_members, competition_named, read_competitions
from teambuilder.importing.layouts.contents import Contents, quoted, title_key
from teambuilder.importing.layouts.detectors import by_heading, judge
from teambuilder.importing.layouts.grades import read_grades
from teambuilder.importing.layouts.headings import heading_score, make_columns
from teambuilder.importing.layouts.marks import read_marks
from teambuilder.importing.layouts.people import read_people
from teambuilder.importing.layouts.rows import set_aside_other_rows, unfold_panels
from teambuilder.importing.layouts.student_columns import assign_students
from teambuilder.importing.layouts.vocabulary import AVERAGE
from teambuilder.importing.layouts.words import Words, word_key
from teambuilder.importing.reading import Table, read_tables

MAX_MARKS = 1_000_000
ONE_COLUMN_EACH = [*KEY_ROLES, Role.COURSE, Role.GRADE, Role.TEAM]


def find_tables(content: bytes) -> list[Table]:
    return [unfold_panels(table) for table in read_tables(content, heading_score)]


def read_contents(tables: list[Table], file_name: str, kind: str, choices: Choices, words: Words) -> Contents:
    """What the tables say. Faults are not raised, but gathered among the findings."""
    words = {word_key(word): worth for word, worth in (words | choices.words).items()}
    contents = Contents(kind, file_name, choices, words, has_several_sheets=len(tables) > 1)
    sheets = [Sheet(table, contents, make_columns(table, contents)) for table in tables]
    for sheet in sheets:
        sheet.lacks = _assign_roles(sheet) or _missing_column(sheet)
    _check_chosen_columns(sheets, contents)
    usable = [sheet for sheet in sheets if not sheet.lacks]
    if sum(len(sheet.table.rows) * len(sheet.all(*MARK_ROLES)) for sheet in usable) > MAX_MARKS:
        contents.findings.error(_("The file has over %s marks. Split it, and import each part.") % f"{MAX_MARKS:,}")
        return contents
    contents.sheets = sheets
    if not usable:
        likeliest = max(sheets, key=lambda sheet: (heading_score(sheet.table.header), len(sheet.table.rows)))
        headings = ", ".join(quoted(column.title) for column in likeliest.columns[:15])
        contents.findings.error(f"{likeliest.lacks} " + _("The headings are %s.") % headings)
        return contents
    has_courses = any(sheet.layout in (Layout.LONG, Layout.WIDE) for sheet in usable)
    for sheet in sheets:
        if contents.is_grades and not sheet.first(*KEY_ROLES):
            _read_catalogue(sheet)
        elif has_courses and sheet in usable and _has_only_averages(sheet):
            sheet.lacks = _("It only sums up the other sheets.")
    contents.has_several_sheets = sum(not sheet.lacks for sheet in sheets) > 1
    for sheet in sheets:
        (_read_unused_sheet if sheet.lacks else _read_sheet)(sheet)
    _check_chosen_scales(sheets, contents)
    if contents.is_grades and not (contents.attempts or contents.has_questions or contents.findings.errors):
        contents.findings.error(_("The file has no grades: every mark is blank, absent or excused."))
    return contents


def _assign_roles(sheet: Sheet) -> str:
    """Gives the columns their roles. Returns why the sheet cannot be used, if it cannot."""
    table, contents = sheet.table, sheet.contents
    if contents.kind == Kind.COMPETITIONS:
        assign_members(sheet)
    if not (contents.has_several_sheets and _lists_courses(sheet)):
        assign_students(sheet)
    for stray in table.strays:
        contents.findings.skip(_("A stray cell, away from the table"), quoted(stray))
    if table.sheet and table.sheet in contents.choices.skipped_sheets:
        return _("You left it out.")
    if any(EMAIL.fullmatch(heading) for heading in table.header):
        return _("The first row is a student’s. Add a row of headings above it.")
    if sheet.first(*KEY_ROLES):
        set_aside_other_rows(sheet)
    if contents.is_grades and table.rows and sheet.first(*KEY_ROLES):
        sheet.layout = arrange_grades(sheet)
    return "" if table.rows else _("There are no students below the headings.")


def _missing_column(sheet: Sheet) -> str:
    if not sheet.first(*KEY_ROLES, Role.MEMBERS):
        return _("No column was found for the student’s number, user name, e-mail or name.")
    if sheet.layout and not sheet.first(*MARK_ROLES):
        return _("No column of grades was found.")
    if sheet.layout == Layout.LONG and not sheet.first(Role.COURSE, Role.COURSE_NAME):
        return _("No column was found for the course.")
    if sheet.contents.kind == Kind.ATTRIBUTES and not sheet.first(*ATTRIBUTE_ROLES):
        return _("No column is headed theory, practice, experience, leadership, cooperation or energy.")
    if sheet.contents.kind == Kind.COMPETITIONS and not (sheet.first(Role.COMPETITION) or competition_named(sheet)):
        return _("No column or title was found for the competition’s name. Give it (--competition NAME).")
    return ""


def _lists_courses(sheet: Sheet) -> bool:
    is_of_students = sheet.headed_as(Role.GRADE, Role.STUDENT, Role.LOGIN, Role.EMAIL) or sheet.first(*KEY_ROLES)
    describes = sheet.headed_as(Role.COURSE, Role.COURSE_NAME) and sheet.headed_as(Role.CREDITS, Role.KIND)
    return bool(describes and not is_of_students)


def _has_only_averages(sheet: Sheet) -> bool:
    """Beside sheets of courses, a sheet with only each student's average would count the same marks again."""
    grade = sheet.first(Role.GRADE)
    return bool(sheet.layout == Layout.GRADEBOOK and grade and not grade.is_chosen and AVERAGE.search(grade.key))


def _check_chosen_columns(sheets: list[Sheet], contents: Contents) -> None:
    titles = [column.title for sheet in sheets for column in sheet]
    for title, role in contents.choices.columns.items():
        if title_key(title) not in map(title_key, titles):
            names = {"title": quoted(title), "headings": ", ".join(map(quoted, titles[:30]))}
            contents.findings.error(_("There is no column %(title)s. The headings are %(headings)s.") % names)
        elif role not in Kind(contents.kind).roles:
            contents.findings.error(_("This kind of file has no use for “%s”.") % role.label)
    for sheet in sheets:
        for role in ONE_COLUMN_EACH:
            if len(same := [column for column in sheet.all(role) if not column.course]) > 1:
                names = {"role": str(role.label), "titles": ", ".join(quoted(column.title) for column in same)}
                contents.findings.error(_("Only one column can be “%(role)s”, but %(titles)s are.") % names)


def _check_chosen_scales(sheets: list[Sheet], contents: Contents) -> None:
    """A mistyped name must not leave the marks on another scale."""
    columns = [name for sheet in sheets for column in sheet for name in (column.title, column.name)]
    known = set(map(title_key, [*columns, *contents.scales, *(code for code, _kind in contents.courses)]))
    for label in contents.choices.scales:
        if title_key(label) not in known and title_key(label.partition(": ")[2]) not in known:
            contents.findings.error(_("A scale was given for %s, which is no column or course here.") % quoted(label))


def _read_sheet(sheet: Sheet) -> None:
    contents = sheet.contents
    has_several_rows = sheet.layout == Layout.LONG or contents.kind == Kind.COMPETITIONS or sheet.first(Role.PART)
    sheet.people = read_people(sheet, one_row_each=not has_several_rows)
    contents.counting_keys |= {c.title for c in sheet.all(Role.STUDENT) if c.counts_rows and not c.is_chosen}
    if sheet.layout:
        read_grades(sheet)
    elif contents.kind == Kind.COMPETITIONS:
        read_competitions(sheet)
    else:
        for row in (row for row, person in enumerate(sheet.people) if person is None):
            contents.findings.error(_("there is no student."), sheet.place(row))
        for column in sheet.all(*ATTRIBUTE_ROLES):
            column.likely_out_of = column.likely_out_of or 1
            values = zip(sheet.people, read_marks(column), strict=True)
            contents.estimates += [(who, str(column.role), value) for who, value in values if who and value is not None]


def _read_catalogue(sheet: Sheet) -> None:
    """A sheet that lists the courses gives their names, kinds and credits."""
    roles, contents = [Role.COURSE, Role.COURSE_NAME, Role.KIND, Role.CREDITS], sheet.contents
    judge(sheet, by_heading(roles))
    if not sheet.first(Role.COURSE_NAME) and (named := sheet.headed_as(Role.NAME)):
        named[0].assign(Role.COURSE_NAME)
    if sheet.table.sheet not in contents.choices.skipped_sheets:
        for cells in sheet.rows(*roles):
            contents.catalogue |= {title_key(name): dict(zip(roles, cells, strict=True)) for name in cells[:2] if name}


def _read_unused_sheet(sheet: Sheet) -> None:
    """Lists the sheet as left out. A faultless sheet of names still completes what is known of those students."""
    contents = sheet.contents
    contents.findings.skip(_("A sheet with nothing of this kind"), f"{quoted(sheet.table.sheet)}: {sheet.lacks}")
    if sheet.layout and sheet.first(Role.STUDENT) and sheet.first(*KEY_ROLES[1:]):
        scratch = Contents(contents.kind, "", contents.choices, {})
        read_people(Sheet(sheet.table, scratch, sheet.columns), one_row_each=True)
        contents.people[:0] = [] if scratch.findings.errors else scratch.people
