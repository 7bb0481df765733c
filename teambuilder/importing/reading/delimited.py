"""Reads text with commas, semicolons, tabs or bars between the cells."""

import csv
import io
import re
from functools import cache
from gettext import gettext as _
from itertools import islice

from teambuilder.importing.reading.numbers import parse_number
from teambuilder.importing.reading.sheets import MAX_ROWS, UnreadableFile, check_shape

SEPARATORS = "\t;,|"
SAMPLE_CHARACTERS = 200_000
SAMPLE_ROWS = 60
DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
CODE_FENCE = re.compile(r"\A\s*```\w*|```\s*\Z")
OTHER_SEPARATOR = re.compile(r"[\t;]|,(?! )")


def read_delimited(text: str) -> list[list[str]]:
    if "```" in text:
        text = CODE_FENCE.sub("", text)
    if declared := DECLARED_SEPARATOR.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda candidate: _fit(text[:SAMPLE_CHARACTERS], candidate))
    if '"' not in text and max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        check_shape(sum(1 for _line in re.finditer(r"[^\s,;][^\r\n]*", text)), 1)
    rows: list[list[str]] = []
    filled = widest = 0
    # An unclosed quote would swallow every row after it. The added last line shows whether that happened.
    reader = csv.reader(io.StringIO(text + "\n\x01", newline=""), delimiter=separator, skipinitialspace=True)
    blank: list[str] = []
    # Most cells repeat, and one copy of each takes a fraction of the memory.
    trimmed = cache(str.strip)
    try:
        for record in reader:
            row = list(map(trimmed, record))
            if not any(row):
                rows.append(blank)
                continue
            rows.append(row)
            filled += 1
            if len(row) > widest or not filled % 1_000:
                widest = max(widest, len(row))
                check_shape(filled, widest)
    except csv.Error:
        raise _unclosed_quote(len(rows) + 1) from None
    if rows.pop() != ["\x01"]:
        raise _unclosed_quote(len(rows) + 1)
    if '"' in text:
        _check_quotes_pair_up(rows, separator, widest)
    return rows


def _fit(sample: str, separator: str) -> tuple[bool, int]:
    """Whether this separator splits every row alike, and how many cells it yields that no other would split further.

    The first tells it from the semicolons of lists within cells, which may outnumber it.
    """
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        filled = [row for row in islice(reader, SAMPLE_ROWS) if any(row)]
    except csv.Error:
        return False, 0
    rows = [row for row in filled if len(row) > 1]
    is_even = len(rows) == len(filled) > 1 and len(set(map(len, rows))) == 1
    cells = (cell for row in rows for cell in row)
    whole = sum(not OTHER_SEPARATOR.search(cell) or parse_number(cell) is not None for cell in cells)
    return is_even, len(rows) + whole


def _check_quotes_pair_up(rows: list[list[str]], separator: str, width: int) -> None:
    """A stray quote closed by a later one hides the rows between them in one cell."""
    for number, row in enumerate(rows, 1):
        for cell in row:
            if "\n" in cell and sum(line.count(separator) for line in cell.splitlines()) >= max(width - 1, 2):
                first, *rest = cell.splitlines()
                if first.count(separator) >= width - 1 - row.index(cell) > 0 and rest:
                    raise _unclosed_quote(number)


def _unclosed_quote(row: int) -> UnreadableFile:
    return UnreadableFile(_("Row %d opens a quotation mark that it does not close, or has a very long cell.") % row)
