"""Academic years, each known by the calendar year in which it begins."""

from datetime import date

from teambuilder.accounts.models import School


def year_label(year: int, school: School) -> str:
    return str(year) if school.first_month == 1 else f"{year}–{(year + 1) % 100:02d}"


def first_day(year: int, school: School) -> date:
    return date(year, school.first_month, 1)
