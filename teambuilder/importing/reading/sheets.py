"""What every container is read into, and the limits that hold for all of them."""

import re
import unicodedata
from dataclasses import dataclass, field
from gettext import gettext as _

MEGABYTE = 1024 * 1024
MAX_BYTES = 25 * MEGABYTE
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_ROWS = 500_000
MAX_COLUMNS = 2_000
MAX_CELLS = 10_000_000
# Titles and headings do not count towards the limit on rows.
HEADING_ROWS = 40
# Control characters, with the colour code that may follow an escape. One leading class makes the search fast.
INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]((?<=\x1b)\[[0-9;]*m)?")


class UnreadableFile(ValueError):
    """A file that cannot be read. The message is for the person who brought it."""


@dataclass
class Sheet:
    """A sheet's cells as text, from row 1. Cells are trimmed; rows of a text file may differ in length.

    Where empty stretches were left out of `rows`, `row_numbers` says which row of the spreadsheet each one is.
    """

    name: str
    rows: list[list[str]]
    format: str
    hidden: bool = False
    row_numbers: list[int] = field(default_factory=list)


def tidy(text: str) -> str:
    """Drops what cannot be seen, so that text which looks the same is the same."""
    return unicodedata.normalize("NFC", INVISIBLE.sub("", text).replace("\xa0", " "))


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise UnreadableFile(_("The file is over %d MB. Split it, and import each part.") % (MAX_BYTES // MEGABYTE))


def check_unpacked_bytes(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        message = _("The workbook unpacks to over %d MB. Split it, or save it as CSV.")
        raise UnreadableFile(message % (MAX_UNPACKED_BYTES // MEGABYTE))


def check_shape(rows: int, columns: int) -> None:
    if rows > MAX_ROWS + HEADING_ROWS:
        raise too_many_rows()
    if columns > MAX_COLUMNS:
        raise UnreadableFile(_("The file has over %s columns. Delete those you do not need.") % f"{MAX_COLUMNS:,}")
    if rows * columns > MAX_CELLS:
        raise UnreadableFile(_("The file has over %s cells. Split it, and import each part.") % f"{MAX_CELLS:,}")


def too_many_rows() -> UnreadableFile:
    return UnreadableFile(_("The file has over %s rows. Split it, and import each part.") % f"{MAX_ROWS:,}")
