"""Brightspace: `Quiz Points Grade <Numeric MaxPoints:10>`, and totals as numerator and denominator."""

import re

from teambuilder.importing.layouts.choices import Role
from teambuilder.importing.layouts.columns import Column, Columns
from teambuilder.importing.layouts.systems.system import System
from teambuilder.importing.layouts.vocabulary import (
    key,
)
from teambuilder.importing.reading import parse_number

POINTS = re.compile(r"(?i)points grade\b")


def _recognises(columns: Columns) -> bool:
    has_grades = any(POINTS.search(c.heading) or key(c.heading).endswith("gradenumerator") for c in columns)
    return has_grades or bool(columns.headed("endoflineindicator"))


def _claim_marks(columns: Columns) -> list[Column]:
    has_points = any(POINTS.search(column.heading) for column in columns)
    for column in columns:
        if POINTS.search(column.heading):
            column.out_of = _stated(column, "max ?points")
            column.assign(Role.ITEM)
        elif not has_points and "Weighted Grade" in column.heading and (weight := _stated(column, "weight")):
            column.out_of = weight * (_stated(column, "categoryweight") or 100) / 100
            column.assign(Role.ITEM)
        elif key(column.heading).endswith("numerator"):
            column.maximums = columns.headed(key(column.heading).removesuffix("numerator") + "denominator")
    adjusted = columns.headed("adjustedfinalgradenumerator")
    calculated = columns.headed("calculatedfinalgradenumerator", "finalcalculatedgradenumerator", "finalgradenumerator")
    if calculated and adjusted and adjusted.maximums and adjusted.maximums.sample:
        calculated.overridden_by = adjusted
    symbols = [columns.headed(f"{which}finalgradeschemesymbol") for which in ("adjusted", "calculated")]
    return [total for total in (calculated, adjusted, *symbols) if total]


def _stated(column: Column, name: str) -> float | None:
    found = re.search(rf"(?i)\b{name}:\s*([\d.,]+)", column.heading)
    return parse_number(found[1]) if found else None


BRIGHTSPACE = System("Brightspace", _recognises, _claim_marks)
