"""Reads the spreadsheets that people have, as rows of text. Needs no Django."""

from teambuilder.importing.reading.containers import read_sheets, read_table, read_tables, unpacked_size
from teambuilder.importing.reading.numbers import parse_figure, parse_number
from teambuilder.importing.reading.sheets import MAX_BYTES, MAX_ROWS, Sheet, UnreadableFile
from teambuilder.importing.reading.tables import Table, find_table

__all__ = [
    "MAX_BYTES",
    "MAX_ROWS",
    "Sheet",
    "Table",
    "UnreadableFile",
    "find_table",
    "parse_figure",
    "parse_number",
    "read_sheets",
    "read_table",
    "read_tables",
    "unpacked_size",
]
