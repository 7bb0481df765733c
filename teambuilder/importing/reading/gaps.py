"""Closes the empty stretches of a workbook before it is opened.

The workbook reader sets aside room for every cell up to the farthest one, so one stray cell would cost as much as a
full sheet. With the gaps closed, the cost follows the cells that are filled.
"""

import io
import re
import struct
import zipfile
from bisect import bisect_right
from collections.abc import Iterator
from gettext import gettext as _
from itertools import pairwise

from teambuilder.importing.reading.sheets import MEGABYTE, UnreadableFile, check_shape
from teambuilder.importing.reading.xls_records import WorkbookStream

FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
EMPTY_CELL = re.compile(rb"<(?:\w+:)?c\s[^>]*/>")
REFERENCES = re.compile(rb'\b(r|ref)="([A-Z]{1,3}\d{1,9}(?::[A-Z]{1,3}\d{1,9})?)"')
ODS_REPEAT = re.compile(rb'number-(rows|columns)-repeated="(\d{1,12})"')
ODS_CELL = re.compile(rb"<table:(?:covered-)?table-cell\b[^<>]*>")
ODS_WIDE_GAP = re.compile(rb'(number-columns-repeated=")\d{3,12}("[^<>]*/>)')
# The types of xls record that start with a filled cell's row and column. One holds a run of numbers.
XLS_NUMBERS = 0x00BD
XLS_CELLS = {0x0006, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E, XLS_NUMBERS}
XLS_USED_RANGE, XLS_MERGED = 0x0200, 0x00E5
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
        if kept := _kept_lines(*_filled_places(package, part)):
            parts[part.filename], numbers[part.filename] = _renumbered(package.read(part), *kept), kept[0]
    if not parts:
        return content, numbers
    with zipfile.ZipFile(rewritten := io.BytesIO(), "w") as copy:
        for name in dict.fromkeys(package.namelist()):
            copy.writestr(name, parts.get(name) or package.read(name))
    return rewritten.getvalue(), numbers


def close_xls_gaps(content: bytes) -> tuple[bytes, dict[str | int, RowNumbers]]:
    """The xls workbook, and the true numbers of each changed sheet's rows, by its position."""
    stream, numbers = WorkbookStream(content), dict[str | int, RowNumbers]()
    starts, done = stream.sheet_starts(), set[int]()
    for position, start in enumerate(starts):
        rows, columns, filled = set[int](), set[int](), 0
        for kind, at, length in stream.records(start):
            if at in done:
                raise ValueError("Two sheets overlap.")
            done.add(at)
            if kind == XLS_USED_RANGE:
                stream.data[at : at + length] = bytes(length)
            elif kind in XLS_CELLS and length >= 4:
                row, column = struct.unpack_from("<HH", stream.data, at)
                count = length // 6 - 1 if kind == XLS_NUMBERS else 1
                rows.add(row + 1)
                columns.update(range(column + 1, column + 1 + count))
                filled += count
        if kept := _kept_lines(sorted(rows), sorted(columns), filled):
            _renumber_xls(stream, start, *kept)
            numbers[position] = kept[0]
    return stream.saved(), numbers


def _kept_lines(rows: list[int], columns: list[int], filled: int) -> tuple[list[int], list[int]] | None:
    """The rows and columns to keep of a sheet that fills these, or None if it has no gaps worth closing."""
    height, width = max(rows, default=0), max(columns, default=0)
    if height * width <= SPARSE * filled + FREE_PLACES:
        check_shape(height, width)
        return None
    rows, columns = _with_one_between(rows), _with_one_between(columns)
    if len(rows) * len(columns) > SCATTERED * filled + FREE_PLACES:
        raise UnreadableFile(_("A sheet’s cells are scattered, and form no table. Copy the table to a new file."))
    check_shape(len(rows), len(columns))
    return rows, columns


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
    """The filled rows or columns, and one empty line of each gap, since it parts a title from its table."""
    return sorted({*filled, *(before + 1 for before, _after in pairwise([0, *filled]))})


def _renumbered(sheet: bytes, rows: list[int], columns: list[int]) -> bytes:
    def moved(place: re.Match[bytes]) -> bytes:
        column, row = bisect_right(columns, column_index(place[1]) + 1), bisect_right(rows, int(place[2]))
        return b"%s%d" % (_letters(column - 1), row)

    return REFERENCES.sub(
        lambda found: b'%s="%s"' % (found[1], re.sub(rb"([A-Z]+)(\d+)", moved, found[2])), EMPTY_CELL.sub(b"", sheet)
    )


def _renumber_xls(stream: WorkbookStream, start: int, rows: list[int], columns: list[int]) -> None:
    def move(at: int, lines: list[int]) -> None:
        (old,) = struct.unpack_from("<H", stream.data, at)
        struct.pack_into("<H", stream.data, at, bisect_right(lines, old + 1) - 1)

    for kind, at, length in stream.records(start):
        if kind in XLS_CELLS and length >= 4:
            move(at, rows)
            move(at + 2, columns)
        if kind == XLS_NUMBERS and length >= 6:
            move(at + length - 2, columns)
        elif kind == XLS_MERGED:
            # After their count, each range has its first and last row, and its first and last column.
            for offset in range(0, length - 3, 2):
                move(at + 2 + offset, rows if offset % 8 < 4 else columns)


def _closed_ods(table: bytes) -> tuple[bytes, RowNumbers]:
    """The sheet with each run of empty rows kept once. In ods, a few bytes can say "this row, a million times"."""
    start, *rows = re.split(rb"(?=<table:table-row[\s>/])", table)
    if any(ODS_WIDE_GAP.search(row, 0, max(row.rfind(b"office:value-type="), 0)) for row in rows):
        spans = {span for row in rows for tag, span in _ods_cells(row) if _is_filled(tag)}
        check_shape(1, max(map(len, spans), default=0))
        filled = set[int]().union(*spans)
        columns = _with_one_between(sorted(filled))
        rows = [_with_columns(row, columns) for row in rows]
    else:
        rows = [ODS_WIDE_GAP.sub(rb"\g<1>1\2", row) for row in rows]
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


def _ods_cells(row: bytes) -> Iterator[tuple[bytes, range]]:
    """Each cell's opening tag, and the columns that it stands for, counted from 1."""
    start = 1
    for tag in ODS_CELL.findall(row):
        count = int(found[2]) if (found := ODS_REPEAT.search(tag)) else 1
        yield tag, range(start, start + count)
        start += count


def _is_filled(tag: bytes) -> bool:
    return b"office:value-type=" in tag or not tag.endswith(b"/>")


def _with_columns(row: bytes, columns: list[int]) -> bytes:
    """The row with only those of its empty cells that are in these columns, so that all rows stay in line."""
    tags = []
    for tag, span in _ods_cells(row):
        count = bisect_right(columns, span.stop - 1) - bisect_right(columns, span.start - 1)
        empty = b'<table:table-cell table:number-columns-repeated="%d"/>' % count if count else b""
        tags.append(tag if _is_filled(tag) else empty)
    return b"".join(text + tag for text, tag in zip(ODS_CELL.split(row), [*tags, b""], strict=True))
