"""Days and times as forms word them, read as quarter hours of the week."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from math import ceil

from teambuilder.collection.fields.clocks import QUARTER, QUARTERS_IN_A_DAY, QUARTERS_IN_A_WEEK

DAY = 24 * 60
NOON = 12 * 60
DAY_WORDS = [
    r"mon(day)?s?|(周|星期)一",
    r"tue(s|sday)?s?|(周|星期)二",
    r"wed(nesday)?s?|(周|星期)三",
    r"thu(r|rs|rsday)?s?|(周|星期)四",
    r"fri(day)?s?|(周|星期)五",
    r"sat(urday)?s?|(周|星期)六",
    r"sun(day)?s?|(周|星期)[日天]",
]
DAY_PATTERNS = [re.compile(rf"(?<![a-z])(?:{words})(?![a-z])\.?", re.IGNORECASE) for words in DAY_WORDS]
PARTS_OF_DAY = {
    "morning": (9, 12),
    "afternoon": (13, 17),
    "evening": (18, 21),
    "上午": (9, 12),
    "下午": (13, 17),
    "晚上": (18, 21),
}
CLOCK = r"(\d{1,2})(?:[:.h](\d\d))?(?::00)?\s?(?:([ap])\.?m?\.?(?![a-z]))?"
POINT = re.compile(CLOCK, re.ASCII)
RANGE = re.compile(rf"(?<![\d:]){CLOCK}\s?(?:-|–|—|~|to|until)\s?{CLOCK}", re.ASCII)
TIME_OF_DAY = re.compile(r"(\d{1,2}):(\d\d)(?::\d\d)?\s?([ap]m)?", re.ASCII | re.IGNORECASE)
NOTHING = re.compile(r"none.*|n/?a|no|-+|not (available|free)|unavailable|never|无")
# With no a.m., p.m. or leading zero, nobody means an hour before this to be in the night.
EARLIEST_BARE_HOUR = 7
LONGEST_ITEM = 80

# Minutes from midnight. A time with no end, such as "9AM", has None.
Span = tuple[int, int | None]


def day_in(text: str) -> int | None:
    """The one day that a text names, from 0 for Monday."""
    days = [index for index, pattern in enumerate(DAY_PATTERNS) if pattern.search(text)]
    return days[0] if len(days) == 1 else None


def time_in(text: str) -> int | None:
    """The first time of day in a text, in minutes from midnight."""
    found = TIME_OF_DAY.search(text)
    return _minutes(found[1], found[2], (found[3] or "")[:1].lower()) if found else None


def _minutes(hour: str, minute: str | None, half: str | None) -> int:
    """The minutes from midnight. `half` is "a" or "p" on a 12-hour clock."""
    hours = int(hour) % 12 + (12 if half == "p" else 0) if half else int(hour)
    return hours * 60 + int(minute or 0)


def _bare_minutes(hour: str, minute: str | None) -> int:
    """The minutes from midnight of a time with no a.m. or p.m."""
    return _minutes(hour, minute, "p" if len(hour) == 1 and 0 < int(hour) < EARLIEST_BARE_HOUR else "")


def _span(text: str) -> Span | None:
    text = (
        text.replace("afternoon", "下午").replace("12 noon", "noon").replace("noon", "12pm").replace("midnight", "12am")
    )
    if found := RANGE.search(text):
        hour, minute, half, last_hour, last_minute, last_half = found.groups()
        end = _minutes(last_hour, last_minute, last_half)
        if half or not last_half:
            start = _minutes(hour, minute, half) if half else _bare_minutes(hour, minute)
        else:
            # In "9-11am" and "11-1pm", it is the latest start before the end.
            starts = (_minutes(hour, minute, each) for each in "pa")
            start = next((each for each in starts if each < (end or DAY)), _minutes(hour, minute, "p"))
        # "9 PM - 12 PM" is a common slip for midnight, and "11-1" ends in the afternoon.
        may_be_later = end == NOON or not (last_half or last_hour.startswith("0"))
        if may_be_later and end <= start < end + NOON:
            end += NOON
        return (start, end if end > start else end + DAY) if start < DAY and end <= DAY else None
    if (found := POINT.fullmatch(text)) and (found[2] or found[3]):
        start = _minutes(*found.groups()) if found[3] else _bare_minutes(found[1], found[2])
        return (start, None) if start < DAY else None
    hours = PARTS_OF_DAY.get(text.removesuffix("s"))
    return (hours[0] * 60, hours[1] * 60) if hours else None


@lru_cache(maxsize=4_096)
def read_time(text: str) -> tuple[int | None, Span | None]:
    """The day and the time that it names, of which either may be missing. Neither, if it says anything else."""
    if len(text) > LONGEST_ITEM:
        return None, None
    text = " ".join(text.casefold().split())
    if (day := day_in(text)) is not None:
        text = DAY_PATTERNS[day].sub("", text).strip(" ,:-")
    elif any(pattern.search(text) for pattern in DAY_PATTERNS):
        return None, None
    span = _span(text)
    return (day, span) if span or not text else (None, None)


def day_and_time(label: str, item: str) -> tuple[int, Span] | None:
    """The day and time that a column's label and an item of its cell name between them."""
    (day, span), (own_day, own_span) = read_time(label), read_time(item)
    day, span = day if own_day is None else own_day, own_span or span
    return (day, span) if (own_day is not None or own_span) and day is not None and span else None


def usual_length(spans: Iterable[Span]) -> int:
    """How long a time with no end lasts: until the next on offer, and an hour at most."""
    starts = sorted({start for start, end in spans if end is None})
    return min([60, *(later - earlier for earlier, later in pairwise(starts))])


def quarters_of(day: int, span: Span, length: int, *, outwards: bool = False) -> Sequence[int]:
    """The quarter hours of the week that lie wholly within a span or, `outwards`, all that it touches."""
    start, end = span[0], span[1] or span[0] + length
    first, last = (start // QUARTER, ceil(end / QUARTER)) if outwards else (ceil(start / QUARTER), end // QUARTER)
    return [(day * QUARTERS_IN_A_DAY + quarter) % QUARTERS_IN_A_WEEK for quarter in range(first, last)]
