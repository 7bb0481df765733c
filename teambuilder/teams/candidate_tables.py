"""Uploaded tables of candidates: keeping them, and reading their columns as numbers."""

import math
import re
from collections import Counter
from collections.abc import Callable

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from optimizer.schema import MAX_CANDIDATES
from teambuilder.importing.reading import MAX_BYTES, UnreadableFile, parse_number, read_table
from teambuilder.teams.models import CandidateTable
from teambuilder.teams.names import told_apart

ROWS_SAMPLED = 500
LONGEST_HEADING = 100
NO_VALUE = {"", "-", "–", "n/a", "na", "nan"}
MULTIPLES = {"k": 1e3, "m": 1e6}
NAME_HEADING = re.compile(r"(short_|full[ _]?|player[ _]?|student[ _]?)?name|姓名", re.IGNORECASE)
ID_HEADING = re.compile(r"(.*[ _])?(id|no\.?|number)|#|学号|序号", re.IGNORECASE)
THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2},\d{3}")


def read_upload(upload: UploadedFile) -> CandidateTable:
    """An unsaved table, read as the importer reads grade files."""
    try:
        found = read_table(upload.read(MAX_BYTES + 1))
    except UnreadableFile as error:
        raise ValidationError(str(error)) from error
    if not 0 < len(found.rows) <= MAX_CANDIDATES:
        message = _("The table has %(count)d rows under its headings. It needs from 1 to %(limit)d.")
        raise ValidationError(message % {"count": len(found.rows), "limit": MAX_CANDIDATES})
    columns = _distinct(found.header)
    sample = found.rows[:: len(found.rows) // ROWS_SAMPLED + 1]
    numeric = [name for index, name in enumerate(columns) if _mostly_numbers([row[index] for row in sample])]
    if not numeric:
        raise ValidationError(
            _("No column holds numbers. The table needs a row for each person, and columns of scores.")
        )
    return CandidateTable(
        file_name=(upload.name or "")[-255:],
        columns=columns,
        numeric=numeric,
        rows=found.rows,
        row_numbers=found.row_numbers,
    )


def likely_name_column(table: CandidateTable) -> str:
    return next(filter(NAME_HEADING.fullmatch, table.columns), table.columns[0])


def score_columns(table: CandidateTable) -> list[str]:
    """Columns of numbers, but not of numbers that identify people."""
    return [name for name in table.numeric if not ID_HEADING.fullmatch(name)] or table.numeric


def row_labels(table: CandidateTable, column: str) -> dict[str, str]:
    """The name to show for each row, by its id. An erased person's row is empty, and has none."""
    at = table.columns.index(column)
    places = {index: table.row_numbers[index] for index, row in enumerate(table.rows) if row}
    names = {f"row:{index}": table.rows[index][at][:200] or _("Row %d") % place for index, place in places.items()}
    row = _("row %d")
    return told_apart(names, (row % place for place in places.values()))


def texts(table: CandidateTable, column: str) -> list[str]:
    """A column's cells, without the rows of erased people."""
    at = table.columns.index(column)
    return [row[at] for row in table.rows if row]


def numbers(
    table: CandidateTable, column: str, *, signed: bool = False, tidy: Callable[[str], str] = str
) -> list[float | None]:
    """A column's cells as numbers, with None for an empty one.

    Raises ValidationError, naming the place, for anything else that is not a number.
    """
    cells = texts(table, column)
    distinct = {cell: tidy(cell) for cell in dict.fromkeys(cells)}
    with_commas = [_bare(text) for text in distinct.values() if "," in text]
    thousands = _thousands_mark([_bare(text) for text in distinct.values()])
    values: dict[str, float | None] = {}
    for cell, text in distinct.items():
        values[cell] = value = parse_amount(text, thousands)
        if value is None and text.casefold() not in NO_VALUE:
            raise _cell_error(table, column, cell, _("is not a number"))
        if value is not None and value < 0 and not signed:
            raise _cell_error(table, column, cell, _("is below zero"))
    if with_commas and not thousands and all(map(THOUSANDS_OR_DECIMALS.fullmatch, with_commas)):
        cell = next(cell for cell in distinct if "," in cell)
        raise _cell_error(table, column, cell, _("could be thousands or a decimal; write this column without commas"))
    return [values[cell] for cell in cells]


def _bare(text: str) -> str:
    return text.strip("€$£¥￥% ")


def parse_amount(text: str, thousands: str = "") -> float | None:
    """A number that may have a currency, a percent sign, k or M. `thousands` settles what 1,500 or 1.500 means."""
    bare = _bare(text)
    multiple = MULTIPLES.get(bare[-1:].lower())
    value = parse_number(bare[:-1] if multiple else bare, large=bool(thousands) and thousands in bare)
    return amount if value is not None and math.isfinite(amount := value * (multiple or 1)) else None


def _thousands_mark(cells: list[str]) -> str:
    """The mark that separates thousands in a column, where a cell such as 1.500.000 or 1,500.50 shows it."""
    for mark, decimal in ((",", "."), (".", ",")):
        if any(mark in rest or decimal in rest for rest in (cell.partition(mark)[2] for cell in cells)):
            return mark
    return ""


def _cell_error(table: CandidateTable, column: str, cell: str, cause: str) -> ValidationError:
    at = table.columns.index(column)
    row = next(number for number, row in zip(table.row_numbers, table.rows, strict=True) if row and row[at] == cell)
    facts = {"file": table.file_name, "row": row, "column": column, "value": cell[:60], "cause": cause}
    return ValidationError(_("%(file)s, row %(row)d, column “%(column)s”: “%(value)s” %(cause)s.") % facts)


def _mostly_numbers(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.casefold() not in NO_VALUE]
    return sum(parse_amount(cell) is not None for cell in filled) > len(filled) / 2


def _distinct(headings: list[str]) -> list[str]:
    """The headings, with the column's number added to any that is empty or repeated."""
    names = [heading[:LONGEST_HEADING] for heading in headings]
    counts = Counter(names)
    return [
        name
        if name and counts[name] == 1
        else (_("%(name)s (column %(number)d)") % {"name": name, "number": number}).strip()
        for number, name in enumerate(names, start=1)
    ]
