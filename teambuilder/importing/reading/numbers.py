"""Numbers as people in different countries write them."""

import math
import re
import unicodedata

PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.ASCII | re.IGNORECASE)
COMMA_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
POINT_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?")
SPACE_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}([ '’]\d{3})+([.,]\d+)?")


def parse_number(text: str, *, large: bool = False) -> float | None:
    """A finite number written with a decimal point or comma, or None.

    `1,499` and `1.499` are about one and a half, unless `large` says that numbers here run to thousands.
    """
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    text = text.strip()
    is_grouped = large or text.count(",") + text.count(".") > 1
    if is_grouped and COMMA_GROUPS.fullmatch(text):
        text = text.replace(",", "")
    elif is_grouped and POINT_GROUPS.fullmatch(text):
        text = text.replace(".", "")
    elif SPACE_GROUPS.fullmatch(text):
        text = re.sub("[ '’]", "", text)
    text = text.replace(",", ".")
    return number if PLAIN.fullmatch(text) and math.isfinite(number := float(text)) else None


def parse_figure(text: str, *, large: bool = False) -> float | None:
    """A number that may have a per cent sign, which is ignored."""
    return parse_number(text.rstrip("%"), large=large)


def without_point(text: str) -> str:
    """A label without the .0 that a spreadsheet adds to a whole number."""
    return re.sub(r"^(\d+)\.0$", r"\1", text)
