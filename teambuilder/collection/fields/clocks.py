"""Weekly times across time zones.

Slots are stored by the site's clock, but people are free by their own. Two clocks differ by a `shift`, which changes
when only one of them goes to summer time. So a shift is always that of a stated week.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from django.conf import settings
from django.utils.dates import WEEKDAYS_ABBR

from teambuilder.collection.fields.times import HOURS, SLOTS, runs_by_day

# Every zone is a whole number of quarter hours from every other. A quarter is counted from Monday 0:00.
QUARTER = 15
QUARTERS_IN_A_DAY = 4 * HOURS
QUARTERS_IN_A_WEEK = 7 * QUARTERS_IN_A_DAY
SLOT_AT = list(SLOTS)


@dataclass(frozen=True)
class Clock:
    """Someone's time zone, and the minutes by which it was ahead of the site's when their slots were converted."""

    zone: str
    shift: int = 0

    @classmethod
    def of_site(cls) -> "Clock":
        return cls(settings.TIME_ZONE)

    @classmethod
    def in_week(cls, zone: str, monday: date) -> "Clock":
        """The zone's clock in that week, taken at midweek since clocks change at weekends."""
        moment = datetime.combine(monday + timedelta(days=2), time(12), UTC)
        own, site = (moment.astimezone(ZoneInfo(each)).replace(tzinfo=None) for each in (zone, settings.TIME_ZONE))
        return cls(zone, (own - site) // timedelta(minutes=1))

    @property
    def minutes(self) -> int:
        """How far past the hour, by this clock, the site's hours begin."""
        return self.shift % 60

    def own_slots(self, slots: Iterable[str]) -> list[str]:
        """The site's slots by this clock, on which each begins `minutes` past the hour."""
        return _moved(slots, self.shift // 60)

    def site_slots(self, own_slots: Iterable[str]) -> list[str]:
        return _moved(own_slots, -(self.shift // 60))

    def quarters(self, slots: Iterable[str]) -> set[int]:
        """The quarter hours of this clock's week that the site's slots cover."""
        starts = (4 * SLOTS[slot] + self.shift // QUARTER for slot in slots)
        return {(start + step) % QUARTERS_IN_A_WEEK for start in starts for step in range(4)}

    def slots_within(self, quarters: int) -> list[str]:
        """The site's slots that lie wholly within these quarter hours of this clock's week, given `as_bits`."""
        return [slot for slot, own in _quarters_of_slots(self) if own & quarters == own]


def as_bits(quarters: Iterable[int]) -> int:
    """A set of quarter hours as an integer with one bit for each, which makes testing for a subset quick."""
    return sum(1 << quarter for quarter in set(quarters))


@cache
def _quarters_of_slots(clock: Clock) -> list[tuple[str, int]]:
    return [(slot, as_bits(clock.quarters([slot]))) for slot in SLOTS]


def _moved(slots: Iterable[str], hours: int) -> list[str]:
    return [SLOT_AT[place] for place in sorted((SLOTS[slot] + hours) % len(SLOTS) for slot in slots)]


@cache
def _place_zones() -> frozenset[str]:
    skipped = ("Etc/", "SystemV/", "posix/", "right/")
    return frozenset(zone for zone in available_timezones() if "/" in zone and not zone.startswith(skipped))


def zone_names() -> list[str]:
    return sorted(_place_zones() | {"UTC", settings.TIME_ZONE})


def monday_of(day: date) -> date:
    return day - timedelta(days=day.weekday())


def quarter_at(moment: datetime, zone: str) -> int:
    """The quarter hour of that zone's week in which the moment falls."""
    local = moment.astimezone(ZoneInfo(zone))
    return local.weekday() * QUARTERS_IN_A_DAY + local.hour * 4 + local.minute // QUARTER


def shared_quarters(people: Sequence[tuple[Clock, Collection[str]]], zone: str, monday: date) -> set[int]:
    """When, in that week and by that zone's clock, everyone is free by their own. Each has their stored slots."""
    free = [(clock.zone, clock.quarters(slots)) for clock, slots in people]
    shared, missed = set[int](), set[int]()
    for moment in _moments(zone, monday):
        is_shared = all(quarter_at(moment, own_zone) in quarters for own_zone, quarters in free)
        (shared if is_shared else missed).add(quarter_at(moment, zone))
    # The hour that happens twice when summer time ends must be free both times.
    return shared - missed


def _moments(zone: str, monday: date) -> Iterator[datetime]:
    moment, end = (
        datetime.combine(day, time(), ZoneInfo(zone)).astimezone(UTC) for day in (monday, monday + timedelta(days=7))
    )
    while moment < end:
        yield moment
        moment += timedelta(minutes=QUARTER)


def quarter_runs(quarters: Iterable[int]) -> Iterator[tuple[int, str, str]]:
    """Neighbouring quarters of one day joined, as the day's index and two times such as "9" and "12:30"."""
    for day, own in runs_by_day(quarters, QUARTERS_IN_A_DAY):
        ends = [divmod(quarter * QUARTER, 60) for quarter in (own[0], own[-1] + 1)]
        has_minutes = any(minute for _hour, minute in ends)
        start, end = (f"{hour}:{minute:02d}" if has_minutes else str(hour) for hour, minute in ends)
        yield day, start, end


def quarter_spans(quarters: Iterable[int]) -> list[str]:
    """Quarter hours in words, such as "Mon 9:30–12:00"."""
    return [f"{WEEKDAYS_ABBR[day]} {start}–{end}" for day, start, end in quarter_runs(quarters)]
