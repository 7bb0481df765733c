"""xlsx, xls and ods."""

import datetime
import html
import io
import re
import zipfile
import zlib
from gettext import gettext as _

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

from teambuilder.importing.reading.sheets import (
    MEGABYTE,
    Sheet,
    UnreadableFile,
    check_shape,
    check_unpacked_bytes,
    tidy,
)

ZIP_START = b"PK\x03\x04"
XLS_START = b"\xd0\xcf\x11\xe0"
FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
ODS_REPEAT = re.compile(rb'number-(rows|columns)-repeated="(\d{1,12})"')
BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}


def read_workbook(content: bytes) -> list[Sheet]:
    try:
        package = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(ZIP_START) else None
        if package:
            _check_package(package)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        kind = "xls" if package is None else "ods" if "content.xml" in package.namelist() else "xlsx"
        sheets, height = [], 0
        for about in workbook.sheets_metadata:
            source = workbook.get_sheet_by_name(about.name)
            height += source.height
            check_shape(height, source.width)
            rows = _rows(source)
            if package and kind == "xlsx":
                _apply_formats(package, about.name, rows)
            sheets.append(Sheet(tidy(about.name), rows, kind, hidden=about.visible != SheetVisibleEnum.Visible))
    except PasswordError:
        raise UnreadableFile(_("The workbook has a password. Save a copy without one.")) from None
    except UnreadableFile:
        raise
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, KeyError, OSError, RuntimeError, ValueError):
        raise _damaged() from None
    except BaseException as error:
        # The workbook reader is written in Rust, and its panics have no class that can be imported.
        if type(error).__name__ == "PanicException":
            raise _damaged() from None
        raise
    return sheets


def _damaged() -> UnreadableFile:
    return UnreadableFile(_("This is not a workbook, or it is damaged. Save it again as xlsx or CSV."))


def _check_package(package: zipfile.ZipFile) -> None:
    """The workbook reader sets aside room for every cell up to the farthest one, so that is found first."""
    check_unpacked_bytes(sum(part.file_size for part in package.infolist()))
    for part in package.infolist():
        last_row, letters = 0, {b"A"}
        with package.open(part) as stream:
            tail = b""
            while chunk := stream.read(4 * MEGABYTE):
                if cells := FILLED_CELL.findall(tail + chunk):
                    letters.update(letter for letter, _row in cells)
                    last_row = max(last_row, max(int(row) for _letter, row in cells))
                    check_shape(last_row, max(map(_column_index, letters)) + 1)
                tail = chunk[-200:]
        if part.filename == "content.xml":
            _check_repeats(package.read(part))


def _check_repeats(content: bytes) -> None:
    """An ods file can say "this row, a million times" in a few bytes."""
    for table in content.split(b"<table:table "):
        last_value = table.rfind(b"office:value-type=")
        filled = table[: table.find(b">", last_value)] if last_value >= 0 else b""
        height = width = 0
        for row in filled.split(b"<table:table-row")[1:]:
            repeats = ODS_REPEAT.findall(row[: row.find(b">", max(row.rfind(b"office:value-type="), 0))])
            height += max([int(count) for what, count in repeats if what == b"rows"], default=1)
            width = max(width, sum(int(count) for what, count in repeats if what == b"columns"))
            check_shape(height, width)


def _column_index(letters: bytes) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + letter - ord("A") + 1
    return index - 1


def _rows(source: CalamineSheet) -> list[list[str]]:
    if source.start is None:
        return []
    texts: dict[object, str] = {}
    rows = source.to_python(skip_empty_area=False)
    for index, row in enumerate(rows):
        rows[index] = [
            _text(cell) if isinstance(cell, bool) else texts.get(cell) or texts.setdefault(cell, _text(cell))
            for cell in row
        ]
    text_rows: list[list[str]] = rows  # type: ignore[assignment]
    for (top, left), (bottom, _right) in source.merged_cell_ranges or ():
        for row_below in text_rows[top + 1 : bottom + 1]:
            if left < len(row_below):
                row_below[left] = text_rows[top][left]
    return text_rows


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.date):
        return str(cell).removesuffix(" 00:00:00")
    return tidy(str(cell)).strip()


def _apply_formats(package: zipfile.ZipFile, sheet_name: str, rows: list[list[str]]) -> None:
    """A cell that shows 85% holds 0.85, and one that shows 0012 holds 12. People mean what is shown."""
    formats = _telling_formats(package)
    if not formats or not (path := _sheet_path(package, sheet_name)):
        return
    styles = b"|".join(formats)
    styled = rb'<c\s(?=[^>]*\bs="(' + styles + rb')")(?![^>]*\bt="[^n])[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>'
    for cell in re.finditer(styled, package.read(path)):
        shape, column, line = formats[cell[1]], _column_index(cell[2]), int(cell[3]) - 1
        text = rows[line][column] if 0 <= line < len(rows) and column < len(rows[line]) else ""
        if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text):
            rows[line][column] = f"{float(text) * 100:.12g}%" if "%" in shape else text.zfill(len(shape))


def _telling_formats(package: zipfile.ZipFile) -> dict[bytes, str]:
    """Percentage and zero-padded number formats, by the index of the style that uses them."""
    styles = package.read("xl/styles.xml").decode("utf-8", "replace") if "xl/styles.xml" in package.namelist() else ""
    shapes = BUILT_IN_FORMATS | {tag.get("numFmtId"): tag.get("formatCode", "") for tag in _tags(styles, "numFmt")}
    cell_styles = _tags(styles.partition("<cellXfs")[2].partition("</cellXfs")[0], "xf")
    used = (shapes.get(style.get("numFmtId", ""), "") for style in cell_styles)
    return {b"%d" % index: shape for index, shape in enumerate(used) if re.fullmatch(r"0{2,20}|[0#.,]+ ?%", shape)}


def _sheet_path(package: zipfile.ZipFile, name: str) -> str | None:
    sheets = _tags(package.read("xl/workbook.xml").decode("utf-8", "replace"), "sheet")
    links = _tags(package.read("xl/_rels/workbook.xml.rels").decode("utf-8", "replace"), "Relationship")
    ids = [sheet.get("id") for sheet in sheets if sheet.get("name") == name]
    targets = [link.get("Target", "") for link in links if link.get("Id") in ids]
    return next((target[1:] if target.startswith("/") else f"xl/{target}" for target in targets), None)


def _tags(xml: str, name: str) -> list[dict[str, str]]:
    tags = re.findall(rf"<{name}\s([^<>]*)>", xml)
    return [{key: html.unescape(value) for key, value in re.findall(r'\b(\w+)="([^"]*)"', tag)} for tag in tags]
