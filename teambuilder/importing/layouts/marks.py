"""Turns a column of marks into values from 0 to 1, asking what they are out of where that is unclear."""

import re
import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.columns import Column, title_key
from teambuilder.importing.layouts.contents import Contents, Scale, quoted
from teambuilder.importing.layouts.vocabulary import GRADE_POINTS, PERCENTAGES
from teambuilder.importing.layouts.words import Words, word_key
from teambuilder.importing.reading import parse_number

# Bonus points take a mark this far over its maximum; further is a slip or another scale.
CAP_UP_TO = 1.2
CAP_STATED_UP_TO = 1.5
ITEM_UP_TO = 3
# No percentage over LOW is unusual in any class, and none over HALF is unusual in a class of some size.
LOW, HALF = 20, 50
SOME_MARKS, MANY_MARKS = 5, 15
TOP_GRADE_POINT = 4.34
THIRDS = {0.3, 0.33, 0.66, 0.67, 0.7}
WITH_LETTER = re.compile(r"(.+?)\s*\((.+)\)")
# 2023/24 and 12/05 are not fractions.
YEARS_OR_DAY = re.compile(r"(19|20)\d\d/\d+|\d+/0\d")
DONE_OR_NOT = {"COMPLETE": 1.0, "INCOMPLETE": 0.0}


class Mark(NamedTuple):
    """A plain `number`, which needs a scale, or a `share` of full marks; neither for no grade."""

    number: float | None = None
    share: float | None = None
    is_word: bool = False


NO_MARK = Mark()


def parse_mark(text: str, words: Words, *, large: bool = False) -> Mark | None:
    """None where the text is no kind of mark."""
    if not text:
        return NO_MARK
    if (word := word_key(text)) in words:
        worth = words[word]
        return NO_MARK if worth is None else Mark(share=worth / 100, is_word=True)
    text = unicodedata.normalize("NFKC", text).removeprefix("'").removesuffix("分").removesuffix("*")
    if (number := parse_number(text, large=large)) is not None:
        return Mark(number=number)
    if text.endswith("%") and (number := parse_number(text[:-1])) is not None:
        return Mark(share=number / 100)
    points, _slash, maximum = text.partition("/")
    if (number := parse_number(points)) is not None and (out_of := parse_number(maximum)):
        return Mark(share=number / out_of)
    if len(text) < 40 and (both := WITH_LETTER.fullmatch(text)):
        first, second = parse_mark(both[1], words), parse_mark(both[2], words)
        if first and second:
            return second if first.is_word and second != NO_MARK else first
    return None


def grades_in(column: Column, words: Words) -> list[Mark]:
    marks = (parse_mark(cell, words) for cell in column.sample)
    return [mark for mark in marks if mark and mark != NO_MARK]


def looks_like_marks(column: Column, words: Words) -> bool:
    """Enough to make the cells that are not marks errors, and not a reason to drop the column."""
    grades = grades_in(column, words)
    unreadable = sum(parse_mark(cell, words) is None for cell in column.sample)
    numbers = sorted(mark.number for mark in grades if mark.number is not None)
    is_some_other_figure = (numbers and numbers[0] > 1_000 and not column.out_of) or column.share(YEARS_OR_DAY) > 0.5
    values = set(column.sample)
    is_flag = values == {"M", "F"} or (values == {"0", "1"} and not column.out_of)
    return bool(grades) and len(grades) * (2 if numbers else 1) >= unreadable and not (is_some_other_figure or is_flag)


@dataclass
class Marks:
    """For each row, its share of full marks and what it was out of."""

    shares: list[float | None]
    out_of: list[float | None]


def read_marks(
    column: Column,
    contents: Contents,
    courses: list[str] | None = None,
    *,
    cap: bool = True,
    same_as: list[float | None] | None = None,
) -> Marks:
    """`courses` names each row's course, where rows differ. Without `cap`, bonus points are kept.

    `same_as` is another column's scale for each row.
    """
    cells, places, findings = column.cells, contents.places(column.table), contents.findings
    distinct = set(cells)
    parsed = {cell: parse_mark(cell, contents.words, large=_runs_to_thousands(column, cell)) for cell in distinct}
    if not cap and "COMPLETE" in map(word_key, distinct):
        parsed |= {cell: Mark(share=DONE_OR_NOT[word_key(cell)]) for cell in distinct if word_key(cell) in DONE_OR_NOT}
    contents.words_used |= {word_key(c): (m.share or 0) * 100 for c, m in parsed.items() if m and m.is_word}
    marks = [parsed[cell] for cell in cells]
    numbers = [mark.number if mark else None for mark in marks]
    _check_lone_letter(column, parsed, numbers, courses or [""] * len(cells), contents)
    scales = same_as or _row_scales(column, numbers, courses, contents)
    is_stated = bool(column.out_of or column.maximums or column.is_percent)
    limit = ITEM_UP_TO if not cap else CAP_STATED_UP_TO if is_stated else CAP_UP_TO
    shares: list[float | None] = []
    for index, (mark, out_of) in enumerate(zip(marks, scales, strict=True)):
        if mark is None:
            message = _("%s is not a grade. Correct it, or add it to the grade scales.") % quoted(cells[index])
            findings.error(message, places.cell(index, column.title))
            shares.append(None)
            continue
        share = mark.share if mark.number is None else mark.number / out_of if out_of else None
        if share is not None and not 0 <= share <= 1:
            place = places.cell(index, column.title)
            if share < 0:
                findings.error(_("%s is below zero.") % quoted(cells[index]), place)
            elif share > limit + 1e-9:
                figures = {"mark": quoted(cells[index]), "top": f"{out_of:g}" if mark.number else "100%"}
                findings.error(_("%(mark)s is far over the maximum of %(top)s.") % figures, place)
            elif cap:
                findings.warn(_("Marks a little over the maximum count as full marks."), f"{place}: {cells[index]}")
                share = 1.0
        shares.append(share)
    return Marks(shares, scales)


def _check_lone_letter(
    column: Column, parsed: dict[str, Mark | None], numbers: list[float | None], courses: list[str], contents: Contents
) -> None:
    """Many mark sheets write A for absent, which must not become the best mark in the class."""
    if [cell for cell, mark in parsed.items() if mark and mark.share is not None] not in (["A"], ["a"]):
        return
    counts = Counter(course for course, number in zip(courses, numbers, strict=True) if number is not None)
    for index, cell in enumerate(column.cells):
        if cell in ("A", "a") and counts[courses[index]] >= SOME_MARKS:
            message = _("“A” among numbers may be a grade or mean absent. Write the mark as a number, or AB.")
            contents.findings.error(message, contents.places(column.table).cell(index, column.title))


def _runs_to_thousands(column: Column, cell: str) -> bool:
    if column.is_percent or (column.out_of or 0) < 1_000:
        return False
    return (parse_number(cell, large=True) or 0) <= (column.out_of or 0) * CAP_STATED_UP_TO


def _row_scales(
    column: Column, numbers: list[float | None], courses: list[str] | None, contents: Contents
) -> list[float | None]:
    if column.maximums and title_key(column.title) not in map(title_key, contents.choices.scales):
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
    whole = _scale(label, present, column, contents)
    contents.scales[label] = whole
    if not courses:
        return [whole.out_of] * len(numbers)
    by_course = defaultdict(list)
    for course, number in zip(courses, numbers, strict=True):
        if number is not None:
            by_course[course].append(number)
    is_assumed = whole.out_of == 100 and whole.reason == _("The marks look like percentages")
    chosen = {title_key(name) for name in contents.choices.scales}
    own = {}
    for course, theirs in by_course.items():
        name = course if column.role == "grade" else f"{course}: {column.title}"
        is_enough = len(theirs) >= SOME_MARKS or (len(theirs) > 1 and len(theirs) * 2 * len(by_course) >= len(present))
        is_odd = is_assumed and is_enough and (max(theirs) <= HALF or max(theirs) > 100)
        if is_odd or (chosen and title_key(name) in chosen):
            if (scale := _scale(name, theirs, column, contents)).reason != whole.reason or title_key(name) in chosen:
                contents.scales[name], own[course] = scale, scale.out_of
        elif is_assumed and 0 < max(theirs) <= LOW:
            contents.findings.warn(_("A course’s few marks are all low, and were read as out of 100."), name)
    return [own.get(course, whole.out_of) for course in courses] if own else [whole.out_of] * len(numbers)


def _scale(label: str, numbers: list[float], column: Column, contents: Contents) -> Scale:
    chosen = {title_key(name): out_of for name, out_of in contents.choices.scales.items()}
    lowest, highest = min(numbers), max(numbers)
    stated = 100 if column.is_percent or column.key in PERCENTAGES else column.out_of
    out_of: float | None
    if (
        out_of := chosen.get(title_key(label))
        or chosen.get(title_key(column.title))
        or chosen.get(title_key(column.name))
    ):
        reason = _("As you said")
    elif stated and not (stated == 100 and _are_fractions(numbers)):
        out_of, reason = stated, _("The file says so")
    elif (likely := column.likely_out_of) and (likely * 0.3 <= highest or likely == 1) and highest <= likely * 1.1:
        out_of, reason = likely, _("As the heading suggests")
    elif out_of := contents.choices.out_of:
        reason = _("As you said")
    else:
        out_of, reason = _infer(numbers, column)
        if out_of != 100 and out_of:
            contents.findings.warn(
                _("Marks were read as out of %(top)g. %(why)s.") % {"top": out_of, "why": reason}, label
            )
        elif out_of and 0 < highest <= HALF:
            contents.findings.warn(_("No mark is over 50, and they were read as out of 100."), label)
    return Scale(label, out_of, lowest, highest, reason)


def _are_fractions(numbers: list[float]) -> bool:
    return max(numbers) <= 1.1 and any(0 < number < 1 for number in numbers)


def _infer(numbers: list[float], column: Column) -> tuple[float | None, str]:
    highest = max(numbers)
    if GRADE_POINTS.search(column.key) and highest <= (4 if "绩点" in column.key else TOP_GRADE_POINT):
        return 4, _("They are grade points")
    for evidence in filter(None, (column.pooled, numbers)):
        if _are_fractions(evidence) and _are_fractions([*evidence, highest]):
            return 1, _("They all lie between 0 and 1")
        if _are_grade_points([*evidence, highest], column):
            return 4, _("They look like grade points")
    over = sum(number > 100 for number in numbers)
    far_over = sum(number > 100 * CAP_UP_TO for number in numbers)
    is_high = (over > 1 and over > len(numbers) / 4 and highest > 110) or far_over > max(1, len(numbers) / 20)
    is_low = 0 < highest <= (HALF if len(numbers) >= MANY_MARKS else 30 if len(numbers) >= 3 else LOW)
    is_stray = len(numbers) < 3 and len(column.table.rows) >= 10 and max(column.pooled, default=0) > HALF
    if column.needs_scale or is_high or (is_low and not is_stray) or min(numbers) > 100 * CAP_UP_TO:
        return None, _("The file does not say")
    return 100, _("The marks look like percentages")


def _are_grade_points(numbers: list[float], column: Column) -> bool:
    # In Germany and its neighbours the same figures run the other way, with 1.0 the best.
    # Elsewhere a "nota" runs to 5, and a total is a sum of points.
    if re.search("note|nota|total|绩点", column.key) or any(
        "matrikel" in heading.lower() for heading in column.table.header
    ):
        return False
    highest = max(numbers)
    if not 3 <= highest <= TOP_GRADE_POINT:
        return False
    decimals = {round(number % 1, 2) for number in numbers} - {0}
    if decimals & {0.25, 0.75} and decimals <= {0.25, 0.5, 0.75}:
        return False  # As in the Philippines, where 1.00 is the best.
    in_thirds = decimals & THIRDS and decimals - {0.5} <= THIRDS
    return bool(in_thirds or (decimals and highest <= 4 and len(numbers) > 2 * SOME_MARKS))


def has_stated_scale(column: Column) -> bool:
    return bool(column.out_of or column.likely_out_of or column.is_percent or column.key in PERCENTAGES)


def has_clear_scale(column: Column, words: Words) -> bool:
    numbers = [mark.number for mark in grades_in(column, words) if mark.number is not None]
    return has_stated_scale(column) or not numbers or _infer(numbers, column)[0] == 100
