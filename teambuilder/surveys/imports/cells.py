"""Lists, ranks, numbers and dates as they are written in a cell."""

import re
from collections.abc import Callable, Sequence

from teambuilder.importing.reading import parse_number

ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"]
CHINESE_DIGITS = "一二三四五六七八九十"
RANK = re.compile(
    rf"\b(\d{{1,3}})(?:st|nd|rd|th)?\b|\b({'|'.join(ORDINALS)}|top)\b|第([{CHINESE_DIGITS}])", re.IGNORECASE
)
AROUND_A_RANK = re.compile(r"choice|preference|rank|pick|option|志愿|选择|[\s#.()]", re.IGNORECASE)
NO_CHOICE = re.compile(r"none|n/?a|no (preference|one|choice)|nobody|no|-+|无|没有", re.IGNORECASE)
LABELLED_NUMBER = re.compile(r"(\d{1,2})\s?[.):=–-]?\s+\D.*")
DATE = re.compile(
    r"(\d{1,4})[/.-](\d{1,2})[/.-](\d{1,4})[ T,]*(?:(上午|下午)?(\d{1,2}):(\d\d)(?::(\d\d))?\s?([ap]m)?)?",
    re.IGNORECASE,
)
# How a spreadsheet stores a moment: days since 1900, with the time as their fraction.
DAY_SERIAL = re.compile(r"\d{5}(\.\d+)?")
SECONDS_IN_A_DAY = 24 * 60 * 60
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
MONTH = rf"(?P<month>{'|'.join(MONTHS)})[a-z]*\.?"
WORDED_DATES = [
    re.compile(rf"(?P<day>\d\d?)[ -]{MONTH}[ ,-]+(?P<year>\d{{4}})", re.IGNORECASE),
    re.compile(rf"{MONTH} (?P<day>\d\d?),? (?P<year>\d{{4}})", re.IGNORECASE),
]
# The positions of the year, the month and the day in a date.
YEAR_FIRST, MONTH_FIRST, DAY_FIRST = (0, 1, 2), (2, 0, 1), (2, 1, 0)
Splitter = Callable[[str], list[str]]


def splitter(cells: Sequence[str]) -> Splitter:
    """A function that splits the cells of this column into their items.

    Where the column has semicolons, a comma is part of an item, as it is after a backslash.
    """
    has_semicolons = any(";" in cell or "；" in cell for cell in cells)
    separator = re.compile("[;；\n]" if has_semicolons else r"(?<!\\),(?![^(]*\))|[，、\n]")
    return lambda cell: [item for part in separator.split(cell) if (item := " ".join(part.replace("\\,", ",").split()))]


def rank_in(text: str) -> tuple[int, str] | None:
    """The first rank that a text mentions, and the rest of the text."""
    if not (found := RANK.search(text)):
        return None
    digits, word, chinese = found.groups()
    if digits:
        rank = int(digits)
    elif chinese:
        rank = CHINESE_DIGITS.index(chinese) + 1
    else:
        rank = ORDINALS.index(word.lower()) + 1 if word.lower() in ORDINALS else 1
    return rank, text[: found.start()] + text[found.end() :]


def only_rank(text: str) -> int | None:
    """The rank in a text that says nothing else, such as "2", "2nd choice" or "Top choice"."""
    found = rank_in(text)
    return found[0] if found and not AROUND_A_RANK.sub("", found[1]) else None


def number_in(cell: str) -> float | None:
    """The number in a cell, which may be a scale's step with its words, such as "4. Often"."""
    found = LABELLED_NUMBER.fullmatch(cell)
    return parse_number(found[1] if found else cell)


def moments_in(times: Sequence[str]) -> list[list[tuple[int, ...]]]:
    """Every way to read all of these as moments that can be compared: 02/03 may be February or March."""
    if all(map(DAY_SERIAL.fullmatch, times)):
        return [[(round(float(time) * SECONDS_IN_A_DAY),) for time in times]]
    parts = [DATE.match(_with_month_number(time)) for time in times]
    readings: list[list[tuple[int, ...]]] = []
    for order in [YEAR_FIRST, MONTH_FIRST, DAY_FIRST] if all(parts) else []:
        moments = []
        for found in filter(None, parts):
            year, month, day = (int(found[place + 1]) for place in order)
            half, hour = (found[8] or found[4] or "").lower(), int(found[5] or 0)
            if half:
                hour = hour % 12 + (12 if half in ("pm", "下午") else 0)
            begins_with_year = len(found[1]) == 4
            if month <= 12 and day <= 31 and begins_with_year == (order == YEAR_FIRST):
                moments.append((year, month, day, hour, int(found[6] or 0), int(found[7] or 0)))
        if len(moments) == len(times):
            readings.append(list(moments))
    return readings


def _with_month_number(time: str) -> str:
    """Rewrites a date such as "15 Jan 2026" as "2026-1-15", and keeps what follows it."""
    for pattern in WORDED_DATES:
        if found := pattern.match(time):
            return f"{found['year']}-{MONTHS.index(found['month'].lower()) + 1}-{found['day']}{time[found.end() :]}"
    return time
