"""Reads xlsx, xls and ods workbooks."""

import datetime
import html
import io
import re
import zipfile
import zlib
from gettext import gettext as _

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

from teambuilder.importing.reading.gaps import close_gaps, close_xls_gaps, column_index
from teambuilder.importing.reading.sheets import Sheet, UnreadableFile, check_shape, check_unpacked_bytes, tidy

ZIP_START = b"PK\x03\x04"
XLS_START = b"\xd0\xcf\x11\xe0"
BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}


def read_workbook(content: bytes) -> list[Sheet]:
    try:
        package = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(ZIP_START) else None
        if package:
            check_unpacked_bytes(sum(part.file_size for part in package.infolist()))
            content, numbers = close_gaps(content, package)
            package = zipfile.ZipFile(io.BytesIO(content))
        else:
            content, numbers = close_xls_gaps(content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        kind = "xls" if package is None else "ods" if "content.xml" in package.namelist() else "xlsx"
        sheets, height = [], 0
        for position, about in enumerate(workbook.sheets_metadata):
            source = workbook.get_sheet_by_name(about.name)
            height += source.height
            check_shape(height, source.width)
            rows = _rows(source)
            path = _sheet_path(package, about.name) if package and kind == "xlsx" else None
            if package and path:
                _apply_formats(package, path, rows)
            is_hidden = about.visible != SheetVisibleEnum.Visible
            sheets.append(Sheet(tidy(about.name), rows, kind, is_hidden, numbers.get(path or position, [])))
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


def _apply_formats(package: zipfile.ZipFile, path: str, rows: list[list[str]]) -> None:
    """Writes cells as they are shown, which is what people mean: 85% holds 0.85, and 0012 holds 12."""
    formats = _formats_that_matter(package)
    if not formats:
        return
    styles = b"|".join(formats)
    styled = rb'<c\s(?=[^>]*\bs="(' + styles + rb')")(?![^>]*\bt="[^n])[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>'
    for cell in re.finditer(styled, package.read(path)):
        shape, column, line = formats[cell[1]], column_index(cell[2]), int(cell[3]) - 1
        text = rows[line][column] if 0 <= line < len(rows) and column < len(rows[line]) else ""
        if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text):
            rows[line][column] = f"{float(text) * 100:.12g}%" if "%" in shape else text.zfill(len(shape))


def _formats_that_matter(package: zipfile.ZipFile) -> dict[bytes, str]:
    """Percentage and zero-padded number formats, by the index of the style that uses them."""
    styles = package.read("xl/styles.xml").decode("utf-8", "replace") if "xl/styles.xml" in package.namelist() else ""
    shapes = BUILT_IN_FORMATS | {tag.get("numFmtId"): tag.get("formatCode", "") for tag in _tags(styles, "numFmt")}
    cell_styles = _tags(styles.partition("<cellXfs")[2].partition("</cellXfs")[0], "xf")
    used = (shapes.get(style.get("numFmtId", ""), "") for style in cell_styles)
    return {b"%d" % index: shape for index, shape in enumerate(used) if re.fullmatch(r"0{2,20}|[0#.,]+ ?%", shape)}


def _sheet_path(package: zipfile.ZipFile, name: str) -> str | None:
    if "xl/workbook.xml" not in package.namelist():
        return None
    sheets = _tags(package.read("xl/workbook.xml").decode("utf-8", "replace"), "sheet")
    links = _tags(package.read("xl/_rels/workbook.xml.rels").decode("utf-8", "replace"), "Relationship")
    ids = [sheet.get("id") for sheet in sheets if sheet.get("name") == name]
    targets = [link.get("Target", "") for link in links if link.get("Id") in ids]
    return next((target[1:] if target.startswith("/") else f"xl/{target}" for target in targets), None)


def _tags(xml: str, name: str) -> list[dict[str, str]]:
    tags = re.findall(rf"<{name}\s([^<>]*)>", xml)
    return [{key: html.unescape(value) for key, value in re.findall(r'\b(\w+)="([^"]*)"', tag)} for tag in tags]
