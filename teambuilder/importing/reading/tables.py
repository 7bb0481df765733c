"""Finds the table in a sheet: past the titles, under one or two rows of headings."""

from collections.abc import Callable
from dataclasses import dataclass, field
from gettext import gettext as _
from itertools import chain, count, islice
from operator import itemgetter

from teambuilder.importing.reading.numbers import parse_figure
from teambuilder.importing.reading.sheets import HEADING_ROWS, Sheet, UnreadableFile

# How much a row looks like the headings that the caller expects; 0 for not at all.
HeadingScore = Callable[[list[str]], int]
# A lone cell after so many empty rows is no part of the table.
FAR_BELOW = 20


@dataclass
class Table:
    """A sheet's headings and the filled rows below them, each as long as `header` and with its number in the sheet.

    `groups` has, for each column, the heading in the row above that spans it. `titles` is the text above that.
    `strays` are lone cells that stand away from the table.
    """

    sheet: str
    format: str
    titles: list[str]
    groups: list[str]
    header: list[str]
    rows: list[list[str]]
    row_numbers: list[int]
    strays: list[str] = field(default_factory=list)

    def column(self, index: int) -> list[str]:
        return list(map(itemgetter(index), self.rows))


def find_table(sheet: Sheet, heading_score: HeadingScore | None = None) -> Table:
    top = list(islice((index for index, row in enumerate(sheet.rows) if any(row)), HEADING_ROWS))
    width = max(map(len, sheet.rows))
    first = last = _heading_row({index: sheet.rows[index] for index in top}, heading_score)

    def padded(index: int) -> list[str]:
        row = sheet.rows[index] if 0 <= index < len(sheet.rows) else []
        return [" ".join(cell.split()) for cell in row] + [""] * (width - len(row))

    if _continues(padded(first), padded(first + 1)):
        last += 1
    elif _spans(padded(first - 1), padded(first)):
        first -= 1
    groups, header = _join(padded(first), padded(last)) if last > first else ([""] * width, padded(first))
    written = max(len(sheet.rows[first]), len(sheet.rows[last]))
    headed = max(index for index, heading in enumerate(header) if heading) + 1 if any(header) else width
    rows, numbers, strays = [], [], []
    shown = chain(sheet.row_numbers, count(max(sheet.row_numbers, default=0) + 1))
    previous = next(islice(shown, last, None))
    heading_rows = [sheet.rows[index] for index in {first, last}]
    for number, row in zip(shown, islice(sheet.rows, last + 1, None), strict=False):
        if not any(row) or row in heading_rows:
            continue
        if (number - previous > FAR_BELOW or not (row[0] or any(row[:headed]))) and _filled(row) == 1:
            strays.append(max(row))
            continue
        previous = number
        if len(row) > written > 1 and any(row[written:]) and sheet.format.startswith("CSV"):
            message = _("Row %(row)d has more cells than there are headings: “%(cell)s” is left over. ")
            advice = _("Put quotation marks round any value that contains the separator.")
            raise UnreadableFile(message % {"row": number, "cell": [c for c in row if c][-1][:60]} + advice)
        rows.append(row if len(row) == width else row + [""] * (width - len(row)))
        numbers.append(number)
    titles = [" ".join(filter(None, sheet.rows[index])) for index in top if index < first]
    return Table(sheet.name, sheet.format, titles, groups, header, rows, numbers, strays)


def _heading_row(rows: dict[int, list[str]], heading_score: HeadingScore | None) -> int:
    widest = max(_filled(row) for row in rows.values())
    if heading_score:
        scores: dict[int, int] = {}
        for index, row in rows.items():
            has_data = _filled(row) > max(2, 0.6 * widest) and not _is_all_words(row)
            if has_data and any(score and _filled(rows[i]) > 0.6 * widest for i, score in scores.items()):
                break
            scores[index] = heading_score(row) if _filled(row) >= min(2, widest) else 0
        if any(scores.values()):
            return max(scores, key=lambda index: scores[index])
    full = [index for index, row in rows.items() if _filled(row) > 0.6 * widest]
    first = full[0]
    below = rows.get(first + 1, [])
    repeats_itself = len(set(rows[first])) < 0.6 * len(set(below))
    return first + 1 if repeats_itself and _is_all_words(below) else first


def _filled(row: list[str]) -> int:
    return len(row) - row.count("")


def _is_all_words(row: list[str]) -> bool:
    return any(row) and all(parse_figure(cell) is None for cell in row)


def _continues(upper: list[str], lower: list[str]) -> bool:
    """Whether `lower` names the columns under merged headings of `upper`."""
    start = next(index for index, cell in enumerate(upper) if cell)
    if lower[start] not in ("", upper[start]) and not any(a == b != "" for a, b in zip(upper, lower, strict=True)):
        return False
    under_merged = [
        lower[i]
        for i in range(start + 1, len(upper))
        if not upper[i] or (upper[i] == upper[i - 1] and lower[i - 1] not in ("", lower[i]))
    ]
    return _is_all_words(lower) and (any(under_merged) or lower[start] == upper[start])


def _spans(upper: list[str], lower: list[str]) -> bool:
    """Whether `upper` holds headings for groups of the columns in `lower`, and is not a title."""
    cells = [cell for cell in upper if cell]
    if not cells or any(":" in cell or "：" in cell for cell in cells):
        return False
    start = next(index for index, cell in enumerate(lower) if cell)
    return any(upper[start + 2 :]) or (not upper[start] and any(upper[start + 1 :]))


def _join(upper: list[str], lower: list[str]) -> tuple[list[str], list[str]]:
    groups, header, spanning = [], [], ""
    for above, below in zip(upper, lower, strict=True):
        stands_alone = not below or above == below
        spanning = "" if stands_alone else above or spanning
        groups.append(spanning)
        header.append(below or above)
    return groups, header
