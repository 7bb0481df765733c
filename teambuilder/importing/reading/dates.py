"""Dates that can be read only one way, but are not written as year, month and day."""

import re
from datetime import date, timedelta

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
NAMED_MONTH = re.compile(
    rf"(?i)(?:[a-z]+day,? )?(?:(?P<before>\d\d?)(?:st|nd|rd|th|\.)?[ -]?)?(?P<month>{'|'.join(MONTHS)})[a-z]*\.?"
    r"(?:[ -](?P<after>\d\d?)(?:st|nd|rd|th)?)?,?[ -](?P<year>\d{4})"
)
# A spreadsheet counts days from here, and shows the count once a cell loses its format. These are 1982 to 2064.
DAY_ZERO, DAY_COUNT = date(1899, 12, 30), re.compile(r"([345]\d{4})(\.\d+)?")


def with_year_first(text: str) -> str:
    """`21 May 2024`, `May 21, 2024` and the day count 45433 as 2024-5-21. Any other text stays as it is."""
    if found := NAMED_MONTH.fullmatch(text):
        return f"{found['year']}-{MONTHS.index(found['month'].lower()) + 1}-{found['before'] or found['after'] or 1}"
    if found := DAY_COUNT.fullmatch(text):
        return (DAY_ZERO + timedelta(int(found[1]))).isoformat()
    return text
