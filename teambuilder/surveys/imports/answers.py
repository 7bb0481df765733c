"""Reads one question's answers, as the type that the teacher chose. Classmates are left to `preview`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import or_
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from teambuilder.collection.fields.clocks import Clock, as_bits, quarter_spans
from teambuilder.collection.fields.names import name_key
from teambuilder.collection.fields.values import clean_value
from teambuilder.collection.models import FieldType
from teambuilder.surveys.imports.cells import NO_CHOICE, number_in
from teambuilder.surveys.imports.columns import FoundQuestion, Use
from teambuilder.surveys.imports.exports import Export
from teambuilder.surveys.imports.hours import NOTHING, PARTS_OF_DAY, day_and_time, quarters_of, read_time, usual_length

DECLINED = re.compile(r"(i )?(would )?(prefer|rather) not( to)? (say|answer|disclose)|不愿透露", re.IGNORECASE)
SEMICOLON = re.compile("[;；]")


@dataclass
class Answers:
    """One question's answers, by their row's index. Each of `unread` is a cell that is left unknown, with its place."""

    values: dict[int, Any] = field(default_factory=dict)
    unread: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def note_unread(self, text: str, place: str) -> None:
        self.unread.append(_("“%(text)s” (%(place)s)") % {"text": text[:60], "place": place})


def read_answers(question: FoundQuestion, use: Use, export: Export, rows: Sequence[int], clock: Clock) -> Answers:
    if use in (Use.FREE, Use.BUSY):
        return _times(question, export, rows, clock, is_busy=use == Use.BUSY)
    answers, spelling = Answers(), dict[str, str]()
    known: dict[tuple[str, ...], Any] = {}
    for index in rows:
        cells = tuple(question.cells(export.rows[index]))
        try:
            if cells not in known:
                known[cells] = _value(question, use, export.rows[index], spelling)
        except ValidationError:
            answers.note_unread(" ".join(cells), export.places[index])
        else:
            if known[cells] is not None:
                answers.values[index] = known[cells]
    return answers


def _value(question: FoundQuestion, use: Use, row: list[str], spelling: dict[str, str]) -> Any:
    """One row's answer. `spelling` has the first spelling of each choice, so that "rover" and "Rover" are one."""
    cell = row[question.columns[0]]
    if use in (Use.SEVERAL, Use.RANKING):
        items = [SEMICOLON.sub(",", item) for item in question.items(row, use)]
        return clean_value(FieldType.CHOICES, [spelling.setdefault(_choice_key(item), item) for item in items])
    if not cell or DECLINED.fullmatch(cell):
        return None
    if use == Use.ONE:
        text = SEMICOLON.sub(",", cell.rstrip(";").replace("\\,", ","))
        return clean_value(FieldType.CATEGORY, spelling.setdefault(_choice_key(text), text))
    number = number_in(cell)
    return clean_value(FieldType.NUMBER, cell if number is None and not NO_CHOICE.fullmatch(cell) else number)


def _choice_key(text: str) -> str:
    return name_key(text).rstrip(".。")


def _times(question: FoundQuestion, export: Export, rows: Sequence[int], clock: Clock, *, is_busy: bool) -> Answers:
    """Reads a grid of free or busy times.

    A busy student is free at the other times that the form offered, as far as the file shows them.
    """
    cells = {pair for row in export.rows for pair in zip(question.labels, question.cells(row), strict=True)}
    items = {
        (label, cell): [i for i in question.split(cell) if not NOTHING.fullmatch(i.casefold())] for label, cell in cells
    }
    times = {
        pair: day_and_time(*pair) for pair in {(label, item) for (label, _cell), own in items.items() for item in own}
    }
    labels = [read_time(label) for label in question.labels]
    days = {day for day, _span in [*labels, *filter(None, times.values())] if day is not None}
    spans = {span for _day, span in [*labels, *filter(None, times.values())] if span}
    length = usual_length(spans)
    covered = {pair: as_bits(quarters_of(*time, length, outwards=is_busy)) for pair, time in times.items() if time}
    offered = {quarter for day in days for span in spans for quarter in quarters_of(day, span, length)}
    # Each set of quarter hours is a whole number with one bit for each, so that a row's cells are joined by one OR.
    marks, unreadable = {}, {}
    for (label, cell), own in items.items():
        marks[label, cell] = reduce(or_, (covered.get((label, item), 0) for item in own), 0)
        unread = [item for item in own if (label, item) not in covered]
        # "Not available" says nothing under a question on free times, but the opposite under one on busy times.
        if is_busy and "available" in cell.lower():
            unread.append(cell)
        if unread:
            unreadable[label, cell] = unread[0]
    answers, all_offered = Answers(), as_bits(offered)
    for index in rows:
        pairs = list(zip(question.labels, question.cells(export.rows[index]), strict=True))
        if bad_text := next((unreadable[pair] for pair in pairs if pair in unreadable), ""):
            answers.note_unread(bad_text, export.places[index])
        marked = reduce(or_, (marks[pair] for pair in pairs))
        free = all_offered & ~marked if is_busy else marked
        # A busy time that cannot be read would count as free, so that whole answer is left unknown.
        if not (is_busy and bad_text) and (slots := clock.slots_within(free)):
            answers.values[index] = slots
    if is_busy:
        answers.notes.append(_("They count as free at the other times of: %s.") % _(", ").join(quarter_spans(offered)))
    without_hours = [f"{label} {item}".casefold() for label, item in times if not re.search(r"\d", label + item)]
    if any(word in text for text in without_hours for word in PARTS_OF_DAY):
        answers.notes.append(_("Morning is read as 9–12, afternoon as 13–17, and evening as 18–21."))
    return answers
