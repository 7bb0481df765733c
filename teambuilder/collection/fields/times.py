"""Weekly times. A slot such as "mon-9" is the hour from 9:00 on Mondays, in the site's time zone."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from django.core.exceptions import ValidationError
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
HOURS = 24
# Each slot's place in the week.
SLOTS = {f"{day}-{hour}": index * HOURS + hour for index, day in enumerate(DAYS) for hour in range(HOURS)}
SPAN = re.compile(r"([a-z]{3,9})[ .-]*(\d{1,2})(?::00)?(?: ?[-–] ?(\d{1,2})(?::00)?)?", re.ASCII)


def parse_span(text: str) -> list[str]:
    """The slots of "mon-9", "Mon 9" or "Monday 9:00-12:00", on the 24-hour clock."""
    if found := SPAN.fullmatch(text.casefold()):
        day = next((name[:3] for name in DAY_NAMES if name.startswith(found[1])), None)
        start = int(found[2])
        end = int(found[3]) if found[3] else start + 1
        if day and start < end <= HOURS:
            return [f"{day}-{hour}" for hour in range(start, end)]
    raise ValidationError(_("“%s” is not a weekly time. Write whole hours, like Mon 9 or Tue 14-16.") % text[:60])


def runs_by_day(places: Iterable[int], per_day: int) -> Iterator[tuple[int, list[int]]]:
    """Groups places in the week into unbroken runs within a day, each as the day's index and its places in that day."""
    for day, of_day in groupby(sorted(places), lambda place: place // per_day):
        # Along an unbroken run, a place and its position in the list rise together.
        for _difference, run in groupby(enumerate(of_day), lambda pair: pair[1] - pair[0]):
            yield day, [place % per_day for _position, place in run]


def spans(slots: Iterable[str], *, translated: bool = False) -> list[str]:
    """Neighbouring hours joined, as in "Mon 9–12". Unless they are `translated`, `parse_span` reads them back."""
    places = [SLOTS[slot] for slot in slots]
    written = []
    for day, hours in runs_by_day(places, HOURS):
        written.append(f"{WEEKDAYS_ABBR[day] if translated else DAYS[day].title()} {hours[0]}–{hours[-1] + 1}")
    return written
