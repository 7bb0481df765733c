"""Turns a column of marks into values from 0 to 1, asking what they are out of where that is unclear."""

import re
from collections import Counter, defaultdict
from statistics import median

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.columns import LARGEST_MARK, Column, title_key
from teambuilder.importing.layouts.contents import Scale, quoted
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
Values = list[float | None]
DONE_OR_NOT = {"COMPLETE": 1.0, "INCOMPLETE": 0.0}


def read_marks(
    column: Column, courses: list[str] | None = None, *, cap: bool = True, like: Values | None = None
) -> Values:
    """Each row's share of full marks. `courses` names each row's course, and `like` gives another column's scales.

    Without `cap`, bonus points are kept.
    """
    cells, contents = column.cells, column.contents
    places, findings = contents.places(column.table), contents.findings
    distinct = set(cells)
    parsed = {cell: parse_mark(cell, contents.words, large=_runs_to_thousands(column, cell)) for cell in distinct}
    if not cap and "COMPLETE" in map(word_key, distinct):
        parsed |= {cell: Mark(share=DONE_OR_NOT[word_key(cell)]) for cell in distinct if word_key(cell) in DONE_OR_NOT}
    contents.words_used |= {word_key(c): (m.share or 0) * 100 for c, m in parsed.items() if m and m.is_word}
    marks = [parsed[cell] for cell in cells]
    numbers = [mark.number if mark else None for mark in marks]
    _check_lone_letter(column, parsed, numbers, courses or [""] * len(cells))
    column.scales = like or _row_scales(column, numbers, courses)
    is_stated = bool(column.out_of or column.maximums or column.is_percent)
    limit = ITEM_UP_TO if not cap else CAP_STATED_UP_TO if is_stated else CAP_UP_TO
    shares, is_reversed = column.shares, contents.choices.lowest_is_best
    for index, (mark, out_of) in enumerate(zip(marks, column.scales, strict=True)):
        share = None if not mark else mark.share if mark.number is None else mark.number / out_of if out_of else None
        if mark is None:
            _note_unknown(cells[index], places.cell(index, column.title), column)
        elif is_reversed and mark.number is not None and out_of and 1 < out_of <= LONGEST_REVERSED:
            if not 0 < mark.number <= out_of:
                figures = {"mark": quoted(cells[index]), "top": f"{out_of:g}"}
                findings.error(_("%(mark)s is not from 1 to %(top)s.") % figures, places.cell(index, column.title))
            share = min(1.0, max(0.0, (out_of - mark.number) / (out_of - 1)))
        if share is not None and not 0 <= share <= 1:
            place = places.cell(index, column.title)
            if share < 0:
                findings.error(_("%s is below zero.") % quoted(cells[index]), place)
            elif share > limit + 1e-9:
                figures = {"mark": quoted(cells[index]), "top": f"{out_of:g}" if mark and mark.number else "100%"}
                findings.error(_("%(mark)s is far over the maximum of %(top)s.") % figures, place)
            elif cap:
                findings.warn(_("Marks a little over the maximum count as full marks."), f"{place}: {cells[index]}")
                share = 1.0
        shares.append(share)
    return shares


def _note_unknown(cell: str, place: str, column: Column) -> None:
    unknown, word = column.contents.unknown_words, word_key(cell)
    if WORD.fullmatch(cell) and (word in unknown or len(unknown) < MOST_WORDS):
        unknown.setdefault(word, []).append(f"{place[0].upper()}{place[1:]}: {quoted(cell)}")
    else:
        column.contents.findings.error(_("%s is not a grade. Correct it in the file.") % quoted(cell), place)


def _check_lone_letter(column: Column, parsed: dict[str, Mark | None], numbers: Values, courses: list[str]) -> None:
    """Many mark sheets write A for absent, which must not become the best mark in the class."""
    letters, contents = [cell for cell, mark in parsed.items() if mark and mark.share is not None], column.contents
    if letters not in (["A"], ["a"]) or "A" in map(word_key, contents.choices.words):
        return
    counts = Counter(course for course, number in zip(courses, numbers, strict=True) if number is not None)
    for index, cell in enumerate(column.cells):
        if cell in ("A", "a") and counts[courses[index]] >= SOME_MARKS:
            message = _("“A” among numbers may be a grade or mean absent. Write the mark as a number, or AB.")
            contents.findings.error(message, contents.places(column.table).cell(index, column.title))


def _runs_to_thousands(column: Column, cell: str) -> bool:
    if column.is_percent or (column.out_of or 0) < LARGEST_MARK:
        return False
    return (parse_number(cell, large=True) or 0) <= (column.out_of or 0) * CAP_STATED_UP_TO


def _row_scales(column: Column, numbers: Values, courses: list[str] | None) -> Values:
    contents = column.contents
    chosen = set(map(title_key, contents.choices.scales))
    if column.maximums and title_key(column.title) not in chosen:
        maximums = [parse_number(cell) for cell in column.maximums.cells]
        places = contents.places(column.table)
        for index, (number, maximum) in enumerate(zip(numbers, maximums, strict=True)):
            if number and (not maximum or maximum < 0):
                message = _("the mark %g needs a maximum here.") % number
                contents.findings.error(message, places.cell(index, column.maximums.title))
        return maximums
    present = [number for number in numbers if number is not None]
    if not present:
        return [column.out_of] * len(numbers)
    label = column.title
    if contents.has_several_sheets and column.table.sheet:
        label = f"{column.table.sheet}: {label}"
    whole = contents.scales[label] = _scale(label, present, column)
    if not courses:
        return [whole.out_of] * len(numbers)
    by_course = defaultdict(list)
    for course, number in zip(courses, numbers, strict=True):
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
    return [own.get(course, whole.out_of) for course in courses] if own else [whole.out_of] * len(numbers)


def _scale(label: str, numbers: list[float], column: Column) -> Scale:
    choices, findings = column.contents.choices, column.contents.findings
    chosen = {title_key(name): out_of for name, out_of in choices.scales.items()}
    lowest, highest = min(numbers), max(numbers)
    stated = 100 if column.is_percent or column.key in PERCENTAGES else column.out_of
    likely = column.likely_out_of
    if out_of := next(filter(None, (chosen.get(title_key(name)) for name in (label, column.title, column.name))), None):
        reason = _("As you said")
    elif stated and not (stated == 100 and _are_fractions(numbers)):
        out_of, reason = stated, _("The file says so")
    elif likely and (likely * LOWEST_TOP <= highest or likely == 1) and highest <= likely * 1.1:
        out_of, reason = likely, _("As the heading suggests")
    elif choices.out_of:
        out_of, reason = choices.out_of, _("As you said")
    else:
        out_of, reason = _infer(numbers, column)
        if out_of != 100 and out_of:
            findings.warn(_("Marks were read as out of %(top)g. %(why)s.") % {"top": out_of, "why": reason}, label)
        elif out_of and 0 < highest <= HALF:
            findings.warn(_("No mark is over 50, and they were read as out of 100."), label)
    return Scale(label, out_of, lowest, highest, reason, lowest > 0 and 1 < highest <= LONGEST_REVERSED)


def _are_fractions(numbers: list[float]) -> bool:
    return max(numbers) <= 1.1 and any(0 < number < 1 for number in numbers)


def _infer(numbers: list[float], column: Column) -> tuple[float | None, str]:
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
    is_few = len(numbers) < 3 and max(column.pooled or column.numbers, default=0) > HALF
    is_low = 0 < highest <= (LOW if is_few else HALF) and not (is_few and column.pooled and len(column.cells) >= 10)
    is_unclear = is_high or is_low or far_over == len(numbers)
    return unclear if is_unclear else (100, _("The marks look like percentages"))


def _in_quarters(numbers: list[float]) -> bool:
    """As in the Philippines, where 1.00 is the best."""
    return all(number % 0.25 == 0 for number in numbers) and any(number % 0.5 for number in numbers)


def _are_grade_points(numbers: list[float], column: Column) -> bool:
    # In Germany the same figures run the other way. Elsewhere a "nota" runs to 5, and a total is a sum of points.
    is_other = re.search("note|nota|total|绩点", column.key) or "matrikel" in "".join(column.table.header).lower()
    if is_other or not 3 <= (highest := max(numbers)) <= TOP_GRADE_POINT or _in_quarters(numbers):
        return False
    may_be_reversed = min(numbers) >= 1 and (median(numbers) < B_MINUS or any(c[:2] == "1," for c in column.sample))
    decimals = {round(number % 1, 2) for number in set(numbers)} - {0}
    in_thirds = decimals & THIRDS and decimals - {0.5} <= THIRDS
    return not may_be_reversed and bool(in_thirds or (decimals and highest <= 4 and len(numbers) >= 2 * SOME_MARKS))


def has_clear_scale(column: Column) -> bool:
    return not column.numbers or _infer(column.numbers, column)[0] == 100
