"""Tells a file's format from its bytes, never from its name."""

import io
import zipfile
from gettext import gettext as _

from teambuilder.importing.reading.decoding import decode
from teambuilder.importing.reading.delimited import read_delimited
from teambuilder.importing.reading.markup import is_markup, read_markup
from teambuilder.importing.reading.sheets import MAX_ROWS, Sheet, UnreadableFile, check_bytes, tidy, too_many_rows
from teambuilder.importing.reading.tables import HeadingScore, Table, find_table
from teambuilder.importing.reading.workbooks import XLS_START, ZIP_START, read_workbook


def read_sheets(content: bytes) -> list[Sheet]:
    check_bytes(len(content))
    if content.startswith((ZIP_START, XLS_START)):
        return read_workbook(content)
    text, encoding = decode(content)
    text = tidy(text)
    if is_markup(text):
        return [Sheet("", rows, f"HTML, {encoding}") for rows in read_markup(text)]
    return [Sheet("", read_delimited(text), f"CSV, {encoding}")]


def read_tables(content: bytes, heading_score: HeadingScore | None = None) -> list[Table]:
    """The table of each visible sheet that has one: at least one, or UnreadableFile says why not."""
    sheets = [sheet for sheet in read_sheets(content) if not sheet.hidden and any(map(any, sheet.rows))]
    if not sheets:
        raise UnreadableFile(_("The file is empty."))
    tables = [table for sheet in sheets if (table := find_table(sheet, heading_score)).rows]
    if not tables:
        raise UnreadableFile(_("The file has no rows below its headings."))
    if sum(len(table.rows) for table in tables) > MAX_ROWS:
        raise too_many_rows()
    return tables


def read_table(content: bytes) -> Table:
    """The file's largest table."""
    return max(read_tables(content), key=lambda table: len(table.rows) * len(table.header))


def unpacked_size(content: bytes) -> int:
    """A measure of how long reading will take, found without reading."""
    try:
        return sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return len(content)
