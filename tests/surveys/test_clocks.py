from datetime import UTC, date, datetime, timedelta
from random import Random
from zoneinfo import ZoneInfo

import pytest

from teambuilder.collection.fields.clocks import Clock, quarter_spans, shared_quarters
from teambuilder.collection.fields.times import DAYS, SLOTS

WINTER, BETWEEN, SUMMER = date(2027, 1, 11), date(2027, 3, 15), date(2027, 4, 5)
ZONES = ["America/New_York", "Europe/London", "Asia/Kathmandu", "America/St_Johns", "Australia/Lord_Howe", "Asia/Tokyo"]


def painted(zone, week, *own_slots):
    clock = Clock.in_week(zone, week)
    return clock, clock.site_slots(own_slots)


@pytest.mark.parametrize(
    ("zone", "own", "stored", "minutes"),
    [
        ("Asia/Tokyo", "mon-3", "sun-18", 0),
        ("America/Los_Angeles", "sun-20", "mon-4", 0),
        ("America/Los_Angeles", "tue-23", "wed-7", 0),
        ("Asia/Kolkata", "mon-9", "mon-4", 30),
        ("America/St_Johns", "mon-8", "mon-12", 30),
        ("Asia/Kathmandu", "mon-0", "sun-19", 45),
    ],
)
def test_an_hour_crosses_midnight_and_the_weeks_end_and_comes_back(zone, own, stored, minutes):
    clock, slots = painted(zone, WINTER, own)
    assert (slots, clock.minutes, clock.own_slots(slots)) == ([stored], minutes, [own])


def test_shared_hours_follow_each_zones_summer_time():
    """New York changes on 14 March 2027, and London on the 28th."""
    team = [
        painted("America/New_York", WINTER, "mon-9", "mon-10", "mon-11"),
        painted("Europe/London", WINTER, "mon-14", "mon-15", "mon-16"),
    ]
    shown = [quarter_spans(shared_quarters(team, "Europe/London", week)) for week in (WINTER, BETWEEN, SUMMER)]
    assert shown == [["Mon 14–17"], ["Mon 14–16"], ["Mon 14–17"]]
    assert quarter_spans(shared_quarters(team, "America/New_York", BETWEEN)) == ["Mon 10–12"]
    assert quarter_spans(shared_quarters(team, "Asia/Kolkata", WINTER)) == ["Mon 19:30–22:30"]


def test_every_quarter_shown_is_one_that_everybody_painted(settings):
    random = Random(4)
    for _ in range(25):
        settings.TIME_ZONE, *zones = random.choices(ZONES, k=4)
        asked, week = (WINTER + timedelta(weeks=random.randrange(52)) for _ in "12")
        own = [set(random.sample(list(SLOTS), 140)) for _ in zones]
        team = [painted(zone, asked, *slots) for zone, slots in zip(zones, own, strict=True)]
        shown = shared_quarters(team, zones[0], week)
        assert shown
        for step in range(-200, 900):
            moment = datetime(week.year, week.month, week.day, tzinfo=UTC) + timedelta(minutes=15 * step)
            here = moment.astimezone(ZoneInfo(zones[0]))
            if 0 <= (here.date() - week).days < 7 and here.weekday() * 96 + here.hour * 4 + here.minute // 15 in shown:
                for (clock, _slots), slots in zip(team, own, strict=True):
                    cell = moment.astimezone(ZoneInfo(clock.zone)) - timedelta(minutes=clock.minutes)
                    assert f"{DAYS[cell.weekday()]}-{cell.hour}" in slots
