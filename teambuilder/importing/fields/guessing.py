"""Guesses which type of field a column holds, from its heading and its cells."""

import re
from collections.abc import Container

from django.core.exceptions import ValidationError

from teambuilder.collection.fields.names import name_key
from teambuilder.collection.fields.values import SEMICOLONS, parse_value, separator_of, split_items
from teambuilder.collection.models import FieldType
from teambuilder.importing.layouts.words import Words, word_key
from teambuilder.importing.reading import parse_figure

# Figures under these headings are labels, which nobody would average.
LABELS = re.compile(r"\b(sections?|sec|class|groups?|teams?|room|table|tutorial|campus|cohort|batch|house)$|[班组]")
RANKINGS = re.compile(r"\b(rank\w*|preferences|choices|priorit\w*|order)\b|志愿|排序")
PEOPLE = re.compile(r"mates?\b|partner|friend|\bwith\b|avoid|wish|peers?\b|队友|同学|搭档")
LEADING_ZERO = re.compile(r"0\d")


def strays_among_numbers(cells: list[str], words: Words) -> list[str]:
    """The few cells that keep a column of figures from being a number."""
    strays = [cell for cell in cells if parse_figure(cell) is None and not means_no_number(cell, words)]
    has_figures = sum(parse_figure(cell) is not None for cell in cells) >= 2 * len(strays)
    return strays if has_figures else []


def means_no_number(cell: str, words: Words) -> bool:
    """True for a word such as "absent", which the school's scales list as no grade."""
    return words.get(word_key(cell), 0) is None


def guess_type(heading: str, cells: list[str], people: Container[str], words: Words) -> FieldType:
    """The type of a column with this lower-case heading and these filled cells. `people` are the file's students."""
    distinct = set(cells)
    if LABELS.search(heading):
        return FieldType.CATEGORY
    separator = separator_of(distinct)
    lists = [split_items(cell, separator) for cell in distinct]
    items = [item for each in lists for item in each]
    # Where students are numbered from 1, any small figure is somebody's number.
    named = [i for i in items if name_key(i) in people and (not i.isdigit() or PEOPLE.search(heading))]
    if len(named) > len(items) / 2 or sum(name_key(c) in people for c in distinct if "," in c) > len(distinct) / 2:
        return FieldType.CLASSMATES
    figures = [cell for cell in distinct if not means_no_number(cell, words)]
    if figures and all(parse_figure(cell) is not None and not LEADING_ZERO.match(cell) for cell in figures):
        return FieldType.NUMBER
    if fits(FieldType.TIMES, distinct):
        return FieldType.TIMES
    # A comma may be part of one answer, as in "Yes, often", so its items must also turn up in other company.
    has_lists = any(len(each) > 1 for each in lists)
    if has_lists and (separator is SEMICOLONS or len(set(items)) < 0.75 * len(items)):
        return FieldType.RANKING if RANKINGS.search(heading) else FieldType.CHOICES
    return FieldType.CATEGORY


def fits(type_: FieldType, cells: set[str]) -> bool:
    """Whether every cell can be read as this type, which is neither a number nor classmates."""
    separator = separator_of(cells)
    try:
        for cell in cells:
            parse_value(type_, cell, separator)
    except ValidationError:
        return False
    return True
