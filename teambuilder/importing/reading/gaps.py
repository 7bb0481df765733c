"""Closes the empty stretches of a workbook before it is opened.

The workbook reader sets aside room for every cell up to the farthest one, so one stray cell would cost as much as a
full sheet. With the gaps closed, the cost follows the cells that are filled.
"""

import io
import re
import zipfile
from bisect import bisect_right
from gettext import gettext as _
from itertools import pairwise

from teambuilder.importing.reading.sheets import MEGABYTE, UnreadableFile, check_shape

FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
EMPTY_CELL = re.compile(rb"<(?:\w+:)?c\s[^>]*/>")
REFERENCES = re.compile(rb'\b(r|ref)="([A-Z]{1,3}\d{1,9}(?::[A-Z]{1,3}\d{1,9})?)"')
ODS_REPEAT = re.compile(rb'number-(rows|columns)-repeated="(\d{1,12})"')
ODS_EMPTY_CELLS = re.compile(rb'(<table:table-cell\s[^<>]*?number-columns-repeated=")\d{3,12}("[^<>]*/>)')
# A sheet with this many places for each filled cell has gaps worth closing, and with the larger number it is no table.
SPARSE, SCATTERED = 10, 200
# So few places cost nothing, however empty they are.
FREE_PLACES = 20_000
RowNumbers = list[int]


def close_gaps(content: bytes, package: zipfile.ZipFile) -> tuple[bytes, dict[str | int, RowNumbers]]:
    """The workbook, and the true numbers of each changed sheet's rows: by its path in xlsx, and its position in ods."""
    parts: dict[str, bytes] = {}
    numbers: dict[str | int, RowNumbers] = {}
    for part in package.infolist():
        if part.filename == "content.xml":
            start, *tables = package.read(part).split(b"<table:table ")
            closed = [_closed_ods(table) for table in tables]
            numbers |= {position: rows for position, (_table, rows) in enumerate(closed) if rows}
            if tables != [table for table, _rows in closed]:
                parts[part.filename] = b"<table:table ".join([start, *(table for table, _rows in closed)])
            continue
        rows, columns, filled = _filled_places(package, part)
        is_sparse = max(rows, default=0) * max(columns, default=0) > SPARSE * filled + FREE_PLACES
        if is_sparse:
            rows, columns = _with_one_between(rows), _with_one_between(columns)
            if len(rows) * len(columns) > SCATTERED * filled + FREE_PLACES:
                raise UnreadableFile(
                    _("A sheet’s cells are scattered, and form no table. Copy the table to a new file.")
                )
            parts[part.filename], numbers[part.filename] = _renumbered(package.read(part), rows, columns), rows
        check_shape(*(len(each) if is_sparse else max(each, default=0) for each in (rows, columns)))
    if not parts:
        return content, numbers
    with zipfile.ZipFile(rewritten := io.BytesIO(), "w") as copy:
        for name in dict.fromkeys(package.namelist()):
            copy.writestr(name, parts.get(name) or package.read(name))
    return rewritten.getvalue(), numbers


def column_index(letters: bytes) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + letter - ord("A") + 1
    return index - 1


def _letters(index: int) -> bytes:
    return (_letters(index // 26 - 1) if index >= 26 else b"") + bytes([ord("A") + index % 26])


def _filled_places(package: zipfile.ZipFile, part: zipfile.ZipInfo) -> tuple[list[int], list[int], int]:
    """The rows and columns that have a filled cell, counted from 1, and the number of such cells."""
    rows, letters, filled, tail = set[bytes](), set[bytes](), 0, b""
    with package.open(part) as stream:
        while chunk := stream.read(4 * MEGABYTE):
            cells = FILLED_CELL.findall(tail + chunk)
            letters.update(letter for letter, _row in cells)
            rows.update(row for _letter, row in cells)
            check_shape(len(rows), len(letters))
            filled, tail = filled + len(cells), chunk[-200:]
    return sorted(map(int, rows)), sorted(column_index(letter) + 1 for letter in letters), filled


def _with_one_between(filled: list[int]) -> list[int]:
    """One empty line stays of each gap, since it parts a title from its table."""
    return sorted({*filled, *(before + 1 for before, _after in pairwise([0, *filled]))})


def _renumbered(sheet: bytes, rows: list[int], columns: list[int]) -> bytes:
    def moved(place: re.Match[bytes]) -> bytes:
        column, row = bisect_right(columns, column_index(place[1]) + 1), bisect_right(rows, int(place[2]))
        return b"%s%d" % (_letters(column - 1), row)

    return REFERENCES.sub(
        lambda found: b'%s="%s"' % (found[1], re.sub(rb"([A-Z]+)(\d+)", moved, found[2])), EMPTY_CELL.sub(b"", sheet)
    )


def _closed_ods(table: bytes) -> tuple[bytes, RowNumbers]:
    """An ods file can say "this row, a million times" in a few bytes. Empty rows are then kept once."""
    start, *rows = re.split(rb"(?=<table:table-row[\s>/])", ODS_EMPTY_CELLS.sub(rb"\g<1>1\2", table))
    numbers: RowNumbers = []
    reached = width = 0
    for index, row in enumerate(rows):
        last_value = row.rfind(b"office:value-type=")
        repeats = ODS_REPEAT.findall(row[: row.find(b">", max(last_value, 0))])
        height = kept = max([int(count) for what, count in repeats if what == b"rows"], default=1)
        if last_value < 0 and height > 1:
            rows[index], kept = re.sub(rb'number-rows-repeated="\d+"', b'number-rows-repeated="1"', row, count=1), 1
        width = max(width, sum(int(count) for what, count in repeats if what == b"columns"))
        check_shape(len(numbers) + kept, width)
        numbers += range(reached + 1, reached + kept + 1)
        reached += height
    return b"".join([start, *rows]), numbers
