"""Turns a pasted list of students into a roster file, which is then imported like any other."""

import csv
import io
import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import Role
from teambuilder.importing.layouts.vocabulary import RANKS, key
from teambuilder.importing.reading.sheets import tidy

MAX_LINES = 5_000
MAX_COLUMNS = 100
ADDRESS = re.compile(r"[<(]?([^\s@,;<>()]{1,64}@[^\s@,;<>()]{1,255})[>)]?")
LIST_MARK = re.compile(r"^(\d{1,4}[.)、]\s*(?=\D)|[-*•·]\s+)")
CODE = re.compile(r"(?=(.*\d){3})[\w/-]{3,40}")
NAMING_ROLES = (Role.NAME, Role.FIRST_NAME, Role.LAST_NAME, Role.EMAIL)
Rows = list[list[str]]


def roster_from_text(text: str) -> bytes:
    """A CSV roster with a student for each line. Those with no number get a made-up one, so namesakes stay apart."""
    header, *rows = _table([line for line in map(tidy, text.splitlines()) if line.strip()])
    if not rows:
        raise ValidationError(_("The list has no students."))
    _refuse_repeats(rows)
    numbers = next((index for index, heading in enumerate(header) if key(heading) in RANKS[Role.STUDENT]), None)
    if numbers is None:
        numbers, header, rows = 0, ["Student number", *header], [["", *row] for row in rows]
    taken = {row[numbers] for row in rows}
    free = (number for count in range(1, 2 * len(rows) + 1) if (number := f"auto-{count:03d}") not in taken)
    for row in rows:
        row[numbers] = row[numbers] or next(free)
    file = io.StringIO()
    csv.writer(file, quoting=csv.QUOTE_ALL).writerows([header, *rows])
    return file.getvalue().encode("utf-8-sig")


def _table(lines: list[str]) -> Rows:
    """The lines as a table, with a row of headings first."""
    if len(lines) > MAX_LINES:
        raise ValidationError(_("A pasted list has at most %s lines. Upload a file instead.") % f"{MAX_LINES:,}")
    if not lines:
        return [[]]
    for separator in "\t,;":
        if _is_heading(lines[0].split(separator)):
            # Under one heading, the comma of "Li, Na" separates nothing.
            return _split(lines, separator) if separator in lines[0] else _table_of_names(lines[1:])
    if all("\t" not in line.strip() for line in lines):
        return _table_of_names(lines)
    rows = _split(lines, "\t")
    return [_guess_headings(rows), *rows]


def _is_heading(cells: list[str]) -> bool:
    names_students = any(key(cell) in RANKS[role] for cell in cells for role in NAMING_ROLES)
    return names_students and not any("@" in cell or CODE.fullmatch(cell.strip()) for cell in cells)


def _split(lines: list[str], separator: str) -> Rows:
    try:
        rows = [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter=separator, strict=True)]
    except csv.Error:
        # A quotation mark that is part of a name, or is never closed, must not swallow the next student.
        rows = [[cell.strip() for cell in line.split(separator)] for line in lines]
    if (width := max(map(len, rows))) > MAX_COLUMNS:
        raise ValidationError(_("A pasted list has at most %d columns. Upload a file instead.") % MAX_COLUMNS)
    return [row + [""] * (width - len(row)) for row in rows if any(row)]


def _table_of_names(lines: list[str]) -> Rows:
    rows = [["Student number", "Name", "E-mail"]]
    for number, line in enumerate(lines, 1):
        if line.count("@") > 1 or len(line) > 500:
            raise ValidationError(_("Line %d seems to hold several students. Put each on their own line.") % number)
        address = found[1] if (found := ADDRESS.search(line)) else ""
        parts = ADDRESS.sub(" ", LIST_MARK.sub("", line.strip())).split()
        code = next((part for part in parts[:1] + parts[-1:] if CODE.fullmatch(part.strip(",;()"))), "")
        name = " ".join(part for part in parts if part != code).strip(' ,;"')
        if name or code or address:
            rows.append([code.strip(",;()"), name, address])
    return rows


def _guess_headings(rows: Rows) -> list[str]:
    """Headings for columns that were pasted without them. They can be corrected in the preview."""
    columns = [[cell for cell in column if cell] for column in zip(*rows, strict=True)]
    headings = [_("Column %d") % place for place in range(1, len(columns) + 1)]
    names: list[int] = []
    for index, cells in enumerate(columns):
        is_varied = len(set(cells)) > len(rows) / 2
        if cells and all("@" in cell for cell in cells) and "E-mail" not in headings:
            headings[index] = "E-mail"
        elif is_varied and all(map(CODE.fullmatch, cells)) and "Student number" not in headings:
            headings[index] = "Student number" if len(set(cells)) == len(cells) else headings[index]
        elif cells and not any(re.search(r"\d", cell) for cell in cells) and (is_varied or not names):
            names.append(index)
    if names:
        first = names[0]
        is_one_word = sum(" " not in cell and not re.search("[\u4e00-\u9fff]", cell) for cell in columns[first])
        if first + 1 in names and is_one_word > 0.8 * len(columns[first]):
            headings[first : first + 2] = ["First name", "Last name"]
        else:
            headings[first] = "Name"
    return headings


def _refuse_repeats(rows: Rows) -> None:
    """Two lines with one name may be two people. With one address as well, they are a slip."""
    seen = set()
    for row in rows:
        if (address := next((cell for cell in row if "@" in cell), "")) and tuple(row) in seen:
            raise ValidationError(_("The line with %s is in the list twice. Delete one.") % address[:100])
        seen.add(tuple(row))
