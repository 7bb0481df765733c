"""Reads HTML tables and Excel 2003 XML, both of which registrars' systems save under the name .xls."""

import re
from html.parser import HTMLParser

from teambuilder.importing.reading.sheets import MAX_COLUMNS, check_shape, tidy

TABLE_TAG = re.compile(r"<(ss:)?table[\s>]", re.IGNORECASE)
Attributes = list[tuple[str, str | None]]


def is_markup(text: str) -> bool:
    return text[:1_000].lstrip().startswith("<") and bool(TABLE_TAG.search(text))


def read_markup(text: str) -> list[list[list[str]]]:
    """The rows of each table."""
    parser = _TableParser()
    parser.feed(text)
    parser.close()
    for grid in parser.grids:
        grid.end_cell()
    return [grid.rows for grid in parser.grids]


class _Grid:
    """One table's rows, as its cells arrive. A cell that spans several rows is repeated in each."""

    def __init__(self) -> None:
        self.rows: list[list[str]] = []
        self.text: list[str] | None = None
        self._span = (1, 1)
        self._from_above: dict[int, tuple[int, str]] = {}

    def start_row(self) -> None:
        self.end_cell()
        self.rows.append([])
        self._take_from_above()

    def start_cell(self, attributes: dict[str, int]) -> None:
        self.end_cell()
        if not self.rows:
            self.start_row()
        self.rows[-1] += [""] * (attributes.get("index", 0) - 1 - len(self.rows[-1]))
        across = attributes.get("colspan") or attributes.get("mergeacross", 0) + 1
        self._span = (across, attributes.get("rowspan") or attributes.get("mergedown", 0) + 1)
        self.text = []

    def end_cell(self) -> None:
        if self.text is None:
            return
        row, (across, down) = self.rows[-1], self._span
        for value in [" ".join(tidy("".join(self.text)).split()), *[""] * (across - 1)]:
            self._from_above[len(row)] = (len(self.rows) + down - 1, value)
            row.append(value)
        self.text = None
        self._take_from_above()
        check_shape(len(self.rows), len(row))

    def _take_from_above(self) -> None:
        row = self.rows[-1]
        while (above := self._from_above.get(len(row))) and above[0] >= len(self.rows):
            row.append(above[1])
        check_shape(len(self.rows), len(row))


class _TableParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.grids: list[_Grid] = []
        self._open: list[_Grid] = []

    def handle_starttag(self, tag: str, attrs: Attributes) -> None:
        tag = tag.removeprefix("ss:")
        if tag == "table":
            self.grids.append(_Grid())
            self._open.append(self.grids[-1])
        elif self._open and tag in ("tr", "row"):
            self._open[-1].start_row()
        elif self._open and tag in ("td", "th", "cell"):
            numbers = ((name, value) for name, value in attrs if value and re.fullmatch("[0-9]{1,6}", value))
            self._open[-1].start_cell({name.removeprefix("ss:"): min(int(n), MAX_COLUMNS) for name, n in numbers})
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if self._open and tag in ("td", "th", "cell", "table"):
            self._open[-1].end_cell()
            if tag == "table":
                self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._open and not self.cdata_elem and (text := self._open[-1].text) is not None:
            text.append(data)
