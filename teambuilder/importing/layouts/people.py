"""Reads the student of each row."""

import re
import unicodedata
from collections import Counter

from django.utils.translation import gettext as _

from teambuilder.collection.rosters import is_address
from teambuilder.importing.layouts.choices import PERSON_ROLES, Role
from teambuilder.importing.layouts.columns import EMAIL, Sheet
from teambuilder.importing.layouts.contents import Findings, Person, quoted
from teambuilder.importing.layouts.vocabulary import key, words

ROUNDED_NUMBER = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)
NO_VALUE = {"", "-", "_", "--", "—", "/", "n/a", "#n/a", "null", "nan", "none", "无"}
LONGEST = {"number": 254, "login": 254, "email": 254, "name": 200, "first_name": 200, "last_name": 200}
LONGEST |= {"major": 120, "year": 40}


def read_people(sheet: Sheet, *, one_row_each: bool) -> list[Person | None]:
    """Each row's student, or None where it names nobody."""
    findings, by_key, by_cells = sheet.contents.findings, dict[str, Person](), dict[tuple[str, ...], Person | None]()
    cells_of = {role: sheet.cells(role) for role in PERSON_ROLES if role == Role.NAME or sheet.first(role)}
    if Role.TAGS in cells_of:
        cells_of[Role.TAGS] = list(map(";".join, sheet.joined(sheet.all(Role.TAGS))))
    rows = list(zip(*cells_of.values(), strict=True))
    for row, cells in enumerate(rows):
        if cells not in by_cells:
            person = make_person(dict(zip(cells_of, cells, strict=True)), sheet.place(row), findings)
            if person and (earlier := by_key.setdefault(person.key.casefold(), person)) is not person:
                person = _merged(earlier, person, findings, one_row_each)
            if person and person.key == person.name and sheet.first(Role.STUDENT, Role.LOGIN, Role.EMAIL):
                findings.warn(_("A student with no number, user name or e-mail is known by name."), person.place)
            by_cells[cells] = person
    people = [by_cells[cells] for cells in rows]
    rows_each = Counter(filter(None, people))
    is_named_once, has_many_blanks = len(rows_each) == rows_each.total() > 1, 2 * people.count(None) >= len(rows_each)
    if not one_row_each and is_named_once and has_many_blanks and people[0]:
        _fill_down(people, sheet)
    elif one_row_each and not sheet.first(Role.TERM):
        for person in (person for person, count in rows_each.items() if count > 1 and person.key == person.name):
            message = _("%s has several rows. Add a column of student numbers, to tell namesakes apart.")
            findings.error(message % quoted(person.name), person.place)
    sheet.contents.people.append(list(by_key.values()))
    return people


def _fill_down(people: list[Person | None], sheet: Sheet) -> None:
    """A list may name each student once, over their rows. Rows below the last student alone do not show that."""
    contents, blank = sheet.contents, [row for row, person in enumerate(people) if not person]
    if contents.choices.rows_without_student == "skip":
        return
    for row in blank:
        people[row] = people[row - 1]
    if not contents.choices.rows_without_student and {people[row] for row in blank} == {people[-1]}:
        options = {"above": _("The student above"), "skip": _("Nobody: leave them out")}
        examples = (f"{sheet.place(row)}: {', '.join(filter(None, sheet.table.rows[row]))}" for row in blank)
        contents.ask("rows_without_student", _("Whose are the rows that name no student?"), options, *examples)
    contents.findings.warn(_("Each student is named once, so rows with no student belong to the one above."))


def make_person(cells: dict[Role, str], place: str, findings: Findings) -> Person | None:
    given = {str(role): " ".join(cell.split()) for role, cell in cells.items() if cell.casefold() not in NO_VALUE}
    tags = [tag for tag in re.split(" ?[,;|，；、] ?", given.pop("tags", "")) if tag.casefold() not in NO_VALUE]
    person = Person(place, _identifier(given.pop("student", "")), tags=tags, **given)
    person.login, person.year = _identifier(person.login), _identifier(person.year)
    if ROUNDED_NUMBER.fullmatch(person.number):
        message = _("a spreadsheet has rounded the student number to %s. Export it again, with that column as text.")
        findings.error(message % quoted(person.number), place)
    if person.email and not is_address(person.email):
        findings.warn(_("An e-mail address that is not valid was left out."), f"{place}: {quoted(person.email)}")
        person.email = ""
    # An address may stand in another column. Only a user name stays as it is.
    for field in ("number", "name", "login"):
        if EMAIL.fullmatch(value := getattr(person, field)) and is_address(value):
            person.email = person.email or value
            setattr(person, field, value if field == "login" else "")
    _complete_name(person)
    for field, longest in LONGEST.items():
        if len(value := getattr(person, field)) > longest:
            message = _("%(value)s is longer than %(longest)d characters.")
            findings.error(message % {"value": quoted(value), "longest": longest}, place)
    return person if person.key else None


def _identifier(text: str) -> str:
    """The text without the marks that keep it text in a spreadsheet, or the .0 that it gains as a number."""
    if not text or (text.isascii() and text.isalnum()):
        return text
    text = re.sub(r"^[#'`]|^=\"(.*)\"$", r"\1", unicodedata.normalize("NFKC", text))
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)


def _complete_name(person: Person) -> None:
    if person.name.count(",") == 1 and not person.first_name and not person.last_name:
        person.last_name, person.first_name, person.name = *(part.strip() for part in person.name.split(",")), ""
    if not person.name:
        is_chinese = re.fullmatch(r"[\u4e00-\u9fff]+", family_first := person.last_name + person.first_name)
        person.name = family_first if is_chinese else f"{person.first_name} {person.last_name}".strip()


def _merged(earlier: Person, later: Person, findings: Findings, one_row_each: bool) -> Person:
    """The earlier person, completed from a later row with the same key."""
    if key(earlier.name) != key(later.name) and earlier.name and later.name:
        names = {"key": quoted(later.key), "name": quoted(later.name), "other": quoted(earlier.name)}
        clash = _("%(key)s is %(name)s here, but %(other)s in %(place)s.") % (names | {"place": earlier.place})
        if one_row_each and set(words(earlier.name)) != set(words(later.name)):
            findings.error(clash, later.place)
        else:
            findings.warn(_("One student has two names; the first is kept."), f"{later.place}: {clash}")
    vars(earlier).update({field: value for field, value in vars(later).items() if not getattr(earlier, field)})
    return earlier
