"""Chooses the columns that are kept as fields, and reads them and the column of teams."""

import re
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from teambuilder.collection.fields.names import name_key
from teambuilder.collection.fields.values import LARGEST_NUMBER
from teambuilder.collection.models import PERCENT, FieldType
from teambuilder.collection.models.fields import MAX_NAME_LENGTH
from teambuilder.importing.fields.guessing import fits, guess_type, strays_among_numbers
from teambuilder.importing.layouts.choices import FIELD_ROLES, KEY_ROLES, TYPE_OF_ROLE, Kind, Role
from teambuilder.importing.layouts.columns import EMAIL, MOST, Column, Sheet
from teambuilder.importing.layouts.contents import Contents, Person, TeamEntry, quoted, squeezed
from teambuilder.importing.layouts.vocabulary import RANKS, key_set, keys, words
from teambuilder.importing.reading.numbers import parse_figure, without_point
from teambuilder.web.downloads import from_text

SECTIONS = key_set("section, sections, class section, lab section, section name, section no, 班级, 教学班, 行政班")
TEAMS = {*RANKS[Role.TEAM], *keys("groups, group name, group number, group no, team no, project group, project team")}
TEAMS |= key_set("gruppe, groupe, grupo, équipe, equipo, 小组, 组别, 组号, 分组")
# Teams are not made of these, so they are stored only if someone asks.
PRIVATE = re.compile(
    r"\b(id|uuid|phone|telephone|mobile|tel|address|street|postcode|zip|birth|birthday|birthdate|dob|ssn|passport"
    r"|password|ip|parent|guardian|notes?|comments?|remarks?|timestamp|url|photo)\b|电话|手机|身份证|地址|住址|出生|密码|备注"
)
UNKNOWN = {"", "-", "--", "–", "—", "_", "?", "n/a", "#n/a", "null", "nan"}
DASHES = {"-", "–", "—"}
NO_BESIDE = {"y": "n", "Y": "N", "yes": "no", "Yes": "No", "YES": "NO", "x": "no", "X": "no", "✓": "no", "是": "否"}
MOST_GUESSED_FIELDS = 40
MAX_VALUES = 500_000
# With fewer students, a column may differ for each of them by chance.
FEW_STUDENTS = 12


@dataclass(eq=False)
class FieldEntry:
    """A column that is kept as a field. `cells` has each person's text, and its place in the file."""

    name: str
    type: FieldType
    unit: str = ""
    is_chosen: bool = False
    is_sensitive: bool = False
    titles: set[str] = field(default_factory=set)
    cells: dict[Person, tuple[str, str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Keeping:
    """Which columns become fields unasked: none unless it `guesses`, and always a roster's that are `known` by name."""

    guesses: bool = True
    known: frozenset[str] = frozenset()


def read_fields(contents: Contents, keeping: Keeping | None = None) -> None:
    """Adds fields and teams to contents that have been read. It never changes how marks or students were read."""
    for sheet in contents.sheets:
        if not sheet.lacks and contents.kind != Kind.COMPETITIONS:
            _assign_columns(sheet, keeping or Keeping())
            _read_columns(sheet)


def _read_columns(sheet: Sheet) -> None:
    people, contents = sheet.people, sheet.contents
    kept = sheet.all(*TYPE_OF_ROLE)
    if len(kept) * len(set(people)) > MAX_VALUES:
        contents.findings.error(_("The file has over %s values of fields. Keep fewer columns.") % f"{MAX_VALUES:,}")
        return
    if teams := sheet.all(Role.TEAM)[:1]:
        _read_teams(teams[0], people, contents)
        kept += [] if contents.choices.make_project else teams
    taken: set[str] = set()
    for column in kept:
        name = column.title
        if len(name) > MAX_NAME_LENGTH or name_key(name) in taken:
            name = f"{name[: MAX_NAME_LENGTH - 8]} #{column.index + 1}"
        taken.add(name_key(name))
        _read_field(name, column, people, contents)


def _assign_columns(sheet: Sheet, keeping: Keeping) -> None:
    """Of a roster, every column that could serve a build is kept. Of any other file, only sections and teams."""
    people, contents = sheet.people, sheet.contents
    is_roster = contents.kind == Kind.ROSTER
    free = [column for column in sheet.all(None, Role.SKIP, Role.TEAM) if not column.is_chosen and column.sample]
    free = [column for column in free if not column.is_disputed]
    for column in free:
        column.assign(Role.SKIP, column.note)
    if not keeping.guesses:
        return
    known = {
        name_key(text)
        for person in set(people if is_roster else ())
        if person
        for text in (person.number, person.login, person.email, person.name, f"{person.last_name}, {person.first_name}")
    }
    room = min(MOST_GUESSED_FIELDS, MAX_VALUES // max(1, len(set(people)))) - len(sheet.all(*TYPE_OF_ROLE))
    for column in free:
        is_team = column.key in TEAMS and contents.kind != Kind.ATTRIBUTES and not sheet.first(Role.TEAM)
        is_label = is_team or column.key in SECTIONS
        if not (is_roster or is_label) or not (cells := [cell for cell in column.cells if _is_known(cell)]):
            continue
        heading = " ".join(words(column.name))
        type_ = FieldType.CATEGORY if is_label else guess_type(heading, cells, known, contents.words)
        is_known = name_key(column.title) in keeping.known
        if type_ == FieldType.CATEGORY and not (is_label or is_known or PRIVATE.search(heading)):
            for stray in strays_among_numbers(cells, contents.words):
                message = _("A column of figures has other text too, so it is not read as a number.")
                contents.findings.warn(message, f"{column.title}: {quoted(stray)}")
        if _differs_within_a_student(column, people):
            column.note = _("A student’s rows differ")
        elif is_known and not is_label:
            column.assign(FIELD_ROLES[type_])
        elif reason := _why_not_kept(column, heading, type_, cells, is_label=is_label):
            column.note = reason
        elif room <= 0:
            column.note = _("Too many columns to keep them all")
        else:
            column.assign(Role.TEAM if is_team else FIELD_ROLES[type_])
            room -= 1


def _is_known(cell: str) -> bool:
    return cell.casefold() not in UNKNOWN


def _differs_within_a_student(column: Column, people: list[Person | None]) -> bool:
    first: dict[Person, str] = {}
    pairs = zip(people, column.cells, strict=True)
    return any(first.setdefault(person, cell) != cell for person, cell in pairs if person and _is_known(cell))


def _why_not_kept(column: Column, heading: str, type_: FieldType, cells: list[str], *, is_label: bool) -> str:
    """Why the column does not become a field unasked, or nothing if it does."""
    distinct = set(cells)
    if type_ not in (FieldType.NUMBER, FieldType.CLASSMATES) and not fits(type_, distinct):
        return _("Too long for a field")
    if is_label:
        return ""
    if not column.heading:
        return _("It has no heading")
    if column.headed_as(*KEY_ROLES):
        return _("Another name or number for the student")
    if PRIVATE.search(heading) or (type_ != FieldType.CLASSMATES and column.matching(EMAIL) > 0.5):
        return _("Private, and not needed for teams")
    is_unique = len(distinct) > max(FEW_STUDENTS, MOST * len(cells))
    if type_ == FieldType.NUMBER:
        counts_rows = len(cells) > 3 and column.is_unique and column.counts_rows
        is_huge = any(abs(parse_figure(cell) or 0) > LARGEST_NUMBER for cell in distinct)
        is_code = is_huge or column.matching(r"\+?\d{7,}") > MOST
        return _("It only numbers the students") if counts_rows or is_code else ""
    return _("Different for nearly every student") if type_ == FieldType.CATEGORY and is_unique else ""


def _read_field(name: str, column: Column, people: list[Person | None], contents: Contents) -> None:
    type_ = TYPE_OF_ROLE.get(column.role or Role.SKIP, FieldType.CATEGORY)
    entry = contents.fields.setdefault(name_key(name), FieldEntry(name, type_))
    if entry.type != type_:
        # Two sheets disagree, and any text is a category.
        entry.type = FieldType.CATEGORY
    entry.titles.add(column.title)
    entry.is_chosen |= column.is_chosen and column.role != Role.TEAM
    if column.is_percent or column.matching(r".*%") > 0.5:
        entry.unit = PERCENT
    answers = set(column.cells) - DASHES - {""}
    dash = NO_BESIDE.get(answers.pop(), "") if len(answers) == 1 else ""
    if dash and not DASHES.isdisjoint(column.cells):
        column.note = _("A dash is read as “%s”") % dash
    for row, (person, cell) in enumerate(zip(people, column.cells, strict=True)):
        text = dash if cell in DASHES else from_text(cell) if _is_known(cell) else ""
        if person and text and person not in entry.cells:
            entry.cells[person] = (text, column.place(row))
        elif person and text and entry.cells[person][0] != text:
            names = {"who": quoted(person.key), "one": quoted(text), "other": quoted(entry.cells[person][0])}
            message = _("%(who)s has %(one)s here, but %(other)s in an earlier row.") % names
            contents.findings.error(message, column.place(row))


def _read_teams(column: Column, people: list[Person | None], contents: Contents) -> None:
    contents.team_column = column.title
    for person, cell in zip(people, column.cells, strict=True):
        if person and _is_known(cell):
            name = without_point(" ".join(cell.split()))
            name = _("Team %s") % name if name.isdigit() else name
            contents.teams.setdefault(squeezed(name), TeamEntry(name)).members[person] = False
