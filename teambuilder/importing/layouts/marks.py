"""Turns a column of marks into values from 0 to 1, asking what they are out of where that is unclear."""

import re
from collections import Counter, defaultdict
from functools import cache
from statistics import median

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from teambuilder.importing.layouts.columns import LARGEST_MARK, Column, Values
from teambuilder.importing.layouts.contents import Scale, quoted, title_key
from teambuilder.importing.layouts.vocabulary import GRADE_POINTS, PERCENTAGES
from teambuilder.importing.layouts.words import Mark, parse_mark, word_key
from teambuilder.importing.reading import parse_number

# Bonus points take a mark this far over a guessed maximum, a stated one, and one item's; further is a slip.
CAP_UP_TO, CAP_STATED_UP_TO, ITEM_UP_TO = 1.2, 1.5, 3
# A class with no percentage over HALF is unusual. One or two such marks beside higher ones are not, unless LOW.
LOW, HALF = 20, 50
# Fewer marks than SOME_MARKS say little about a course's own scale.
SOME_MARKS = 5
# A figure in a heading is no maximum if the best mark is under this share of it.
LOWEST_TOP = 0.3
TOP_GRADE_POINT = 4.34
THIRDS = {0.3, 0.33, 0.66, 0.67, 0.7}
# Scales on which 1 is best end by 9. A class's middle is below B- there, and above it in grade points.
LONGEST_REVERSED, B_MINUS = 9, 2.7
# More kinds of word than this are no scale, and a column of them holds something else.
MOST_WORDS = 20
WORD = re.compile(r"(?i)(?!inf)[^\d]{1,30}")
DONE_OR_NOT = {"COMPLETE": 1.0, "INCOMPLETE": 0.0}


def read_marks(
    column: Column, courses: list[str] | None = None, *, is_item: bool = False, like: Values | None = None
) -> Values:
    """Each row's share of full marks. `courses` names each row's course, and `like` gives another column's scales."""
    cells, contents = column.cells, column.contents
    parsed = {c: parse_mark(c, contents.words, large=_runs_to_thousands(column, c)) for c in ("", *column.distinct)}
    if is_item and "COMPLETE" in map(word_key, parsed):
        parsed |= {cell: Mark(share=DONE_OR_NOT[word_key(cell)]) for cell in parsed if word_key(cell) in DONE_OR_NOT}
    contents.words_used |= {word_key(c): (m.share or 0) * 100 for c, m in parsed.items() if m and m.is_word}
    numbers = [mark.number if (mark := parsed[cell]) else None for cell in cells]
    _check_lone_letter(column, parsed, numbers, courses or [""] * len(cells))
    column.scales = like or _row_scales(column, numbers, courses)
    share_of = cache(lambda cell, out_of: _share(cell, parsed[cell], out_of, column, is_item))
    for row, (share, fault) in enumerate(map(share_of, cells, column.scales)):
        if fault:
            column.error(fault, row)
        elif parsed[cells[row]] is None:
            _note_unknown(column, row)
        elif share and share > 1 and not is_item:
            share, place = 1.0, f"{column.place(row)}: {cells[row]}"
            contents.findings.warn(_("Marks a little over the maximum count as full marks."), place)
        column.shares.append(share)
    return column.shares


def _share(cell: str, mark: Mark | None, top: float | None, column: Column, is_item: bool) -> tuple[float | None, str]:
    """One mark's share of full marks, bonus points included, and what is wrong with it."""
    number, share = mark[:2] if mark else (None, None)
    figures = {"mark": quoted(cell), "top": f"{top:g}" if number is not None and top else "100%"}
    if number is not None and top and is_reversed(column, top):
        fault = "" if 0 < number <= top else _("%(mark)s is not from 1 to %(top)s.") % figures
        return min(1.0, max(0.0, (top - number) / (top - 1))), fault
    share = number / top if number is not None and top else share
    is_stated = column.out_of or column.maximums or column.is_percent
    if share and share > (ITEM_UP_TO if is_item else CAP_STATED_UP_TO if is_stated else CAP_UP_TO) + 1e-9:
        return share, _("%(mark)s is far over the maximum of %(top)s.") % figures
    return share, _("%s is below zero.") % quoted(cell) if share and share < 0 else ""


def is_reversed(column: Column, top: float) -> bool:
    return column.contents.choices.lowest_is_best and 1 < top <= LONGEST_REVERSED


def _note_unknown(column: Column, row: int) -> None:
    cell, unknown = column.cells[row], column.contents.unknown_words
    if WORD.fullmatch(cell) and (word_key(cell) in unknown or len(unknown) < MOST_WORDS):
        unknown.setdefault(word_key(cell), []).append(f"{capfirst(column.place(row))}: {quoted(cell)}")
    else:
        column.error(_("%s is not a grade. Correct it in the file.") % quoted(cell), row)


def _check_lone_letter(column: Column, parsed: dict[str, Mark | None], numbers: Values, courses: list[str]) -> None:
    """Many mark sheets write A for absent, which must not become the best mark in the class."""
    letters = [cell for cell, mark in parsed.items() if mark and mark.share is not None]
    if letters in (["A"], ["a"]) and "A" not in map(word_key, column.contents.choices.words):
        counts = Counter(course for course, number in zip(courses, numbers, strict=True) if number is not None)
        numeric = {course for course, count in counts.items() if count >= SOME_MARKS}
        for row in (row for row, cell in enumerate(column.cells) if cell in letters and courses[row] in numeric):
            column.error(_("“A” among numbers may be a grade or mean absent. Write the mark as a number, or AB."), row)


def _runs_to_thousands(column: Column, cell: str) -> bool:
    top = 0 if column.is_percent else column.out_of or 0
    return top >= LARGEST_MARK and (parse_number(cell, large=True) or 0) <= top * CAP_STATED_UP_TO


def _row_scales(column: Column, numbers: Values, courses: list[str] | None) -> Values:
    """What each row's mark is out of: a column of maximums says, or else the course's or the whole column's scale."""
    contents, chosen = column.contents, set(map(title_key, column.contents.choices.scales))
    if column.maximums and title_key(column.title) not in chosen:
        maximums = [parse_number(cell) for cell in column.maximums.cells]
        for row, (number, maximum) in enumerate(zip(numbers, maximums, strict=True)):
            if number and (not maximum or maximum < 0):
                column.maximums.error(_("the mark %g needs a maximum here.") % number, row)
        return maximums
    if not (present := [number for number in numbers if number is not None]):
        return [column.out_of] * len(numbers)
    sheet = column.table.sheet if contents.has_several_sheets else ""
    whole = _scale(f"{sheet}: {column.title}" if sheet else column.title, present, column)
    contents.scales[whole.label] = whole
    by_course = defaultdict(list)
    for course, number in zip(courses or (), numbers, strict=False):
        if number is not None:
            by_course[course].append(number)
    is_assumed = whole.out_of == 100 and whole.reason == _("The marks look like percentages")
    own = {}
    for course, theirs in by_course.items():
        name = course if column.role == "grade" else f"{course}: {column.title}"
        is_enough = len(theirs) >= SOME_MARKS or (len(theirs) > 1 and len(theirs) * 2 * len(by_course) >= len(present))
        is_odd = is_assumed and is_enough and (max(theirs) <= HALF or max(theirs) > 100)
        if (is_chosen := title_key(name) in chosen) or is_odd:
            if (scale := _scale(name, theirs, column)).reason != whole.reason or is_chosen:
                contents.scales[name], own[course] = scale, scale.out_of
        elif is_assumed and 0 < max(theirs) <= LOW:
            contents.findings.warn(_("A course’s few marks are all low, and were read as out of 100."), name)
    return [own.get(course, whole.out_of) for course in courses or ()] if own else [whole.out_of] * len(numbers)


def _scale(label: str, numbers: list[float], column: Column) -> Scale:
    choices, findings = column.contents.choices, column.contents.findings
    chosen = {title_key(name): out_of for name, out_of in choices.scales.items()}
    lowest, highest = min(numbers), max(numbers)
    stated, likely = stated_scale(column), column.likely_out_of
    if out_of := next(filter(None, (chosen.get(title_key(name)) for name in (label, column.title, column.name))), None):
        reason = _("As you said")
    elif stated and not (stated == 100 and _are_fractions(numbers)):
        out_of, reason = stated, _("The file says so")
    elif likely and (likely * LOWEST_TOP <= highest or likely == 1) and highest <= likely * 1.1:
        out_of, reason = likely, _("As the heading suggests")
    elif choices.out_of:
        out_of, reason = choices.out_of, _("As you said")
    else:
        out_of, reason = infer_scale(numbers, column)
        if out_of != 100 and out_of:
            findings.warn(_("Marks were read as out of %(top)g. %(why)s.") % {"top": out_of, "why": reason}, label)
        elif out_of and 0 < highest <= HALF:
            findings.warn(_("No mark is over 50, and they were read as out of 100."), label)
    return Scale(label, out_of, lowest, highest, reason, lowest > 0 and 1 < highest <= LONGEST_REVERSED)


def stated_scale(column: Column) -> float | None:
    return 100 if column.is_percent or column.key in PERCENTAGES else column.out_of


def _are_fractions(numbers: list[float]) -> bool:
    return max(numbers) <= 1.1 and any(0 < number < 1 for number in numbers)


def infer_scale(numbers: list[float], column: Column) -> tuple[float | None, str]:
    """What the numbers look to be out of, or None if that is unclear, and why."""
    highest, unclear = max(numbers), (None, _("The file does not say"))
    if column.needs_scale or (column.contents.choices.lowest_is_best and highest <= LONGEST_REVERSED):
        return unclear
    if GRADE_POINTS.search(column.key) and highest <= (4 if "绩点" in column.key else TOP_GRADE_POINT):
        return unclear if _in_quarters(numbers) and median(numbers) < B_MINUS else (4, _("They are grade points"))
    for evidence in ([*column.pooled, *numbers], numbers) if column.pooled else [numbers]:
        if _are_fractions(evidence):
            return 1, _("They all lie between 0 and 1")
        if _are_grade_points(evidence, column):
            return 4, _("They look like grade points")
    over = [number for number in numbers if number > 100]
    far_over = sum(number > 100 * CAP_UP_TO for number in over)
    is_high = (len(over) > max(1, len(numbers) / 4) and highest > 110) or far_over > max(1, len(numbers) / 20)
    is_few = len(numbers) < 3 and max(column.pooled, default=column.highest) > HALF
    is_low = 0 < highest <= (LOW if is_few else HALF) and not (is_few and column.pooled and len(column.cells) >= 10)
    is_unclear = is_high or is_low or far_over == len(numbers)
    return unclear if is_unclear else (100, _("The marks look like percentages"))


def _in_quarters(numbers: list[float]) -> bool:
    """True for steps of 0.25, as in the Philippines, where 1.00 is the best."""
    return all(number % 0.25 == 0 for number in numbers) and any(number % 0.5 for number in numbers)


def _are_grade_points(numbers: list[float], column: Column) -> bool:
    # In Germany the same figures run the other way. Elsewhere a "nota" runs to 5, and a total is a sum of points.
    is_other = (
        re.search("note|nota|klausur|total|绩点", column.key) or "matrikel" in "".join(column.table.header).lower()
    )
    if is_other or not 3 <= (highest := max(numbers)) <= TOP_GRADE_POINT or _in_quarters(numbers):
        return False
    may_be_reversed = min(numbers) >= 1 and (median(numbers) < B_MINUS or any(c[:2] == "1," for c in column.sample))
    decimals = {round(number % 1, 2) for number in set(numbers)} - {0}
    in_thirds = decimals & THIRDS and decimals - {0.5} <= THIRDS
    return not may_be_reversed and bool(in_thirds or (decimals and highest <= 4 and len(numbers) >= 2 * SOME_MARKS))
