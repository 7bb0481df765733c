"""Brings each tool's export into one shape: a row for each response, without the tool's own columns."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from django.conf import settings
from django.utils.translation import gettext as _

from teambuilder.collection.fields.clocks import QUARTER, QUARTERS_IN_A_DAY, quarter_at, quarter_runs
from teambuilder.collection.fields.times import DAY_NAMES
from teambuilder.importing.reading import Sheet, UnreadableFile, find_table, parse_number, read_sheets
from teambuilder.surveys.imports.hours import day_in, time_in

MEGABYTES = 10
MOST_RESPONSES = 5_000
MOST_COLUMNS = 400
TITLES = {
    "google": "Google Forms",
    "microsoft": "Microsoft Forms",
    "qualtrics": "Qualtrics",
    "canvas": "Canvas",
    "when2meet": "When2meet",
}
GOOGLE_TIMES = ("timestamp", "时间戳记", "zeitstempel", "horodateur", "marca temporal")
MICROSOFT_STARTS = ("start time", "开始时间")
MICROSOFT_TIMES = ("completion time", "last modified time", "完成时间")
MICROSOFT_OWN = re.compile(r"id|total points|quiz feedback|grade posted time|(points|feedback) - .*")
QUALTRICS_ID = re.compile(r'"ImportId"\s*:\s*"([^"]+)"')
QUALTRICS_PEOPLE = {
    "recipientFirstName": "First name",
    "recipientLastName": "Last name",
    "recipientEmail": "E-mail",
    "externalDataReference": "Student number",
}
# A browser's details and a page's timings, which Qualtrics files under a question.
QUALTRICS_OWN = re.compile(r".*_(BROWSER|VERSION|OS|RESOLUTION|\w+_CLICK|PAGE_SUBMIT|CLICK_COUNT|DO(_.*)?|\d+_TEXT)")
# The statuses of previews, tests and spam, in words and as codes.
QUALTRICS_TRIALS = ("survey preview", "survey test", "spam", "1", "2", "8")
# Stands for the time of a response that was abandoned, which never replaces a finished one.
UNFINISHED = "unfinished"
CANVAS_QUESTION = re.compile(r"\d+: (.*)", re.DOTALL)
MARKS = {"1": True, "1.0": True, "0": False, "0.0": False, "": False}
# When2meet dates a poll of weekdays in 1978, and means its times as they stand.
EARLIEST_DATED_POLL = datetime(1990, 1, 1, tzinfo=UTC)


@dataclass
class Export:
    """The responses in a file, as text.

    `times` has each row's time as written, and `places` its place in the file. With a `zone`, hours are in that one.
    """

    source: str
    headings: list[str]
    rows: list[list[str]]
    places: list[str]
    times: list[str]
    zone: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def title(self) -> str:
        return TITLES.get(self.source) or _("A table of responses")

    def column(self, index: int) -> list[str]:
        return [row[index] for row in self.rows]


def read_export(content: bytes) -> Export:
    """Reads the file of any of the tools, or raises UnreadableFile."""
    if len(content) > MEGABYTES * 1024 * 1024:
        raise UnreadableFile(_("The file is over %d MB.") % MEGABYTES)
    sheets = [each for each in read_sheets(content) if any(map(any, each.rows)) and not each.hidden]
    if not (sheet := max(sheets, key=lambda each: sum(map(len, each.rows)), default=None)):
        raise UnreadableFile(_("The file is empty."))
    export = _qualtrics(sheet) or _with_one_heading_row(sheet)
    if len(sheets) > 1:
        export.notes.append(_("Only the largest sheet, “%s”, is read.") % sheet.name)
    if not export.rows:
        raise UnreadableFile(_("The file has no responses."))
    if len(export.rows) > MOST_RESPONSES or len(export.headings) > MOST_COLUMNS:
        message = _("A survey’s file can have at most %(rows)s responses and %(columns)d columns.")
        raise UnreadableFile(message % {"rows": f"{MOST_RESPONSES:,}", "columns": MOST_COLUMNS})
    return export


def _with_one_heading_row(sheet: Sheet) -> Export:
    known = {*GOOGLE_TIMES, *MICROSOFT_STARTS, "sis_id", "time", "email", "name", "username"}
    table = find_table(sheet, lambda row: sum(cell.casefold() in known for cell in row))
    whole = Export("", table.header, table.rows, [_("row %d") % number for number in table.row_numbers], [])
    keys = [heading.casefold() for heading in table.header]
    if "sis_id" in keys and any(map(CANVAS_QUESTION.fullmatch, keys)):
        return _canvas(whole, keys)
    if _is_poll(whole):
        return _when2meet(whole)
    if any(key in MICROSOFT_STARTS for key in keys):
        own = [key in MICROSOFT_STARTS + MICROSOFT_TIMES or bool(MICROSOFT_OWN.fullmatch(key)) for key in keys]
        kept = {index: heading for index, heading in enumerate(table.header) if not own[index]}
        return _with_columns(
            whole, "microsoft", kept, _first(keys, MICROSOFT_TIMES), lambda cell: cell.casefold() == "anonymous"
        )
    time = _first(keys, GOOGLE_TIMES)
    kept = {index: heading for index, heading in enumerate(table.header) if index != time}
    return _with_columns(
        whole, "" if time is None else "google", kept, time, lambda cell: cell.casefold() == "anonymous"
    )


def _is_poll(whole: Export) -> bool:
    """Whether it has a row for each time, and mostly ones and noughts beside them."""
    if not whole.rows or whole.headings[0].casefold() not in ("time", ""):
        return False
    marks = [cell for row in whole.rows[:100] for cell in row[1:] if cell]
    return sum(cell in MARKS for cell in marks) > len(marks) / 2


def _first(keys: Sequence[str], wanted: Sequence[str]) -> int | None:
    return next((index for index, key in enumerate(keys) if key in wanted), None)


def _with_columns(
    whole: Export, source: str, kept: dict[int, str], time: int | None, is_blank: Callable[[str], bool]
) -> Export:
    """The export with only the `kept` columns, under their new headings."""
    rows = [["" if is_blank(row[index]) else row[index] for index in kept] for row in whole.rows]
    times = [""] * len(rows) if time is None else whole.column(time)
    return Export(
        source, [" ".join(each.split()) for each in kept.values()], rows, whole.places, times, "", whole.notes
    )


def _qualtrics(sheet: Sheet) -> Export | None:
    """Reads a Qualtrics file, or returns None for any other.

    It keeps only the questions and the recipient, so addresses of computers and locations are never stored.
    """
    filled = [(number, row) for number, row in enumerate(sheet.rows, 1) if any(row)]
    marks = (index for index, (_number, row) in enumerate(filled[:10]) if any(map(QUALTRICS_ID.search, row)))
    if (third := next(marks, 0)) < 2:
        if filled and {"ipaddress", "locationlatitude", "responseid"} & {c.casefold() for c in filled[0][1]}:
            raise UnreadableFile(_("This Qualtrics file lacks its third row of headings. Export it again as CSV."))
        return None
    width = len(filled[third][1])
    codes, texts, marked, *rows = ((row + [""] * width)[:width] for _number, row in filled[third - 2 :])
    ids = [found[1] if (found := QUALTRICS_ID.search(cell)) else "" for cell in marked]
    kept = {index: QUALTRICS_PEOPLE[each] for index, each in enumerate(ids) if each in QUALTRICS_PEOPLE}
    questions = defaultdict(list)
    for index, each in enumerate(ids):
        if each.startswith("QID") and not QUALTRICS_OWN.fullmatch(each) and not _is_write_in(each, ids):
            questions[each.partition("_")[0]].append(index)
    for columns in questions.values():
        headings = _qualtrics_headings([texts[index] for index in columns], codes[columns[0]].rpartition("_")[0])
        kept |= dict(zip(columns, headings, strict=True))
    status, finished = _first(ids, ["status"]), _first(ids, ["finished"])
    numbered = zip((number for number, _row in filled[third + 1 :]), rows, strict=True)
    real = [
        (number, row) for number, row in numbered if status is None or row[status].casefold() not in QUALTRICS_TRIALS
    ]
    done = {number for number, row in real if finished is None or row[finished].casefold() not in ("false", "0")}
    whole = Export("", texts, [row for _number, row in real], [_("row %d") % number for number, _row in real], [])
    if len(real) < len(rows):
        whole.notes.append(_("Previews, tests and spam are left out: %d.") % (len(rows) - len(real)))
    export = _with_columns(whole, "qualtrics", kept, _first(ids, ["recordedDate", "endDate"]), "-99".__eq__)
    export.times = [
        time if number in done else UNFINISHED for time, (number, _row) in zip(export.times, real, strict=True)
    ]
    return export


def _is_write_in(column_id: str, ids: list[str]) -> bool:
    return column_id.endswith("_TEXT") and column_id.removesuffix("_TEXT") in ids


def _qualtrics_headings(texts: list[str], code: str) -> list[str]:
    """One question's headings, as "Question [Option]".

    The question is what all share, since an option may have a dash.
    """
    parts = [re.split(r"\s[-–—]\s", text.replace(" - Selected Choice", "")) for text in texts]
    if len(parts) == 1:
        return [" - ".join(parts[0])]
    shared = next((n for n, words in enumerate(zip(*parts, strict=False)) if len(set(words)) > 1), 0)
    return [f"{' - '.join(each[:shared]) or code} [{' - '.join(each[shared:])}]" for each in parts]


def _canvas(whole: Export, keys: list[str]) -> Export:
    people = {"name": "Name", "sis_id": "Student number", "section": "Section"}
    kept = {index: people[key] for index, key in enumerate(keys) if key in people}
    kept |= {index: found[1] for index, each in enumerate(whole.headings) if (found := CANVAS_QUESTION.fullmatch(each))}
    whole.rows, whole.places = whole.rows[::-1], whole.places[::-1]
    return _with_columns(whole, "canvas", kept, _first(keys, ["submitted"]), lambda cell: False)


def _when2meet(whole: Export) -> Export:
    """Turns a poll's row for each time into a row for each person.

    In a poll of several weeks, someone is free at a time of the week only if they are every time.
    """
    moments = [_moment(row[0], place) for row, place in zip(whole.rows, whole.places, strict=True)]
    quarters = sorted({quarter for quarter, _is_dated in moments})
    gap = min((later - earlier for earlier, later in pairwise(quarters)), default=1)
    # A row lasts until the next, unless all of them are over an hour apart.
    step = gap if gap * QUARTER <= 60 else 1
    rows, people = [], [index for index, name in enumerate(whole.headings) if index and name]
    for index in people:
        marks: dict[bool, set[int]] = {True: set(), False: set()}
        for (quarter, _is_dated), row in zip(moments, whole.rows, strict=True):
            if row[index] not in MARKS:
                message = _("“%(text)s”, under “%(name)s”, is neither 0 nor 1.")
                raise UnreadableFile(message % {"text": row[index][:60], "name": whole.headings[index][:60]})
            marks[MARKS[row[index]]].update(range(quarter, quarter + step))
        spans = (f"{DAY_NAMES[day % 7].title()} {a}-{b}" for day, a, b in quarter_runs(marks[True] - marks[False]))
        rows.append([whole.headings[index], "; ".join(map(_with_two_digits, spans))])
    zone = settings.TIME_ZONE if any(is_dated for _quarter, is_dated in moments) else ""
    places = [_("column %d") % (index + 1) for index in people]
    return Export("when2meet", ["Name", _("Free times")], rows, places, [""] * len(rows), zone)


def _with_two_digits(span: str) -> str:
    """Writes each time like 03:00, which can only be read as the night."""
    return re.sub(r"(?<![:\d])(\d{1,2})(:\d\d)?", lambda found: f"{int(found[1]):02d}{found[2] or ':00'}", span)


def _moment(text: str, place: str) -> tuple[int, bool]:
    """Its quarter hour of the week, and whether it is a real moment, which is then by the site's clock."""
    # A number of nine or ten digits is a Unix time.
    if (seconds := parse_number(text)) and 1e8 < seconds < 1e10:
        moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=seconds)
        is_dated = moment >= EARLIEST_DATED_POLL
        return quarter_at(moment, settings.TIME_ZONE if is_dated else "UTC"), is_dated
    day, minute = day_in(text), time_in(text)
    if day is None or minute is None:
        raise UnreadableFile(
            _("“%(text)s” in %(place)s is not a day and a time.") % {"text": text[:60], "place": place}
        )
    return day * QUARTERS_IN_A_DAY + minute // QUARTER, False
