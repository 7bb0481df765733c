"""Blackboard Original and Ultra: `Quiz [Total Pts: 10 Score] |123`, where a total's points are “up to”."""

import re

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import Role
from teambuilder.importing.layouts.columns import Column, Columns
from teambuilder.importing.layouts.systems.system import System
from teambuilder.importing.layouts.vocabulary import (
    keys,
)
from teambuilder.importing.reading import parse_number

ITEM = re.compile(r"(?P<name>.*)\[[^\]:]*:\s*(?P<up_to>[^\d\]]*)(?P<top>\d[\d.,]*)\s*(?P<shown>[^\]]*)\]\s*(\|.*)?")
TOTALS = keys("overall grade, overall mark, overall total, weighted total, final grade, course grade, total")


def _recognises(columns: Columns) -> bool:
    return any(re.search(r"(?i)\[total pts|\]\s*\|\d+$", column.plain_heading) for column in columns)


def _claim_marks(columns: Columns) -> list[Column]:
    totals = []
    for column in columns:
        if not (found := ITEM.fullmatch(column.plain_heading)):
            continue
        shown = found["shown"].casefold()
        column.name, column.out_of = found["name"].strip(), parse_number(found["top"], large=True)
        column.is_percent = bool(re.match("percent|prozent|pourcent|porcent|百分", shown))
        if found["up_to"].strip() or column.key in TOTALS:
            totals.append(column)
        else:
            column.assign(Role.SKIP if shown == "text" else Role.ITEM)
    whole = max([column.out_of or 0 for column in columns], default=0)
    # A total of only some items, such as all the quizzes, is not the course's.
    has_items = bool(columns.all(Role.ITEM))
    all_items = sum(column.out_of or 0 for column in columns.all(Role.ITEM))
    for total in totals:
        total.assign(Role.SKIP, _("Another total"))
    totals = [c for c in totals if _is_for_the_course(c) or not has_items or (c.out_of or 0) >= max(whole, all_items)]
    order = {name: position for position, name in enumerate(TOTALS)}
    return sorted(totals, key=lambda c: (c.share(r"[\d.,% ]+") < 0.5, order.get(c.key, len(order))))


def _is_for_the_course(total: Column) -> bool:
    return total.key in TOTALS or total.key.startswith(("course", "overall"))


BLACKBOARD = System("Blackboard", _recognises, _claim_marks)
