"""What a student may know about how their class team was made."""

from collections.abc import Container
from dataclasses import dataclass, field
from datetime import date, timedelta

from django.utils import timezone

from teambuilder.accounts.matching import Rosters
from teambuilder.accounts.models import Student
from teambuilder.collection.fields.clocks import Clock, monday_of, quarter_spans, shared_quarters
from teambuilder.collection.models import FieldType, Team
from teambuilder.teams import asking
from teambuilder.teams.kinds.groups.catalogue import Catalogue
from teambuilder.teams.kinds.groups.readings import readings_of
from teambuilder.teams.kinds.groups.settings import Settings
from teambuilder.teams.models import Plan


@dataclass(frozen=True)
class TeamNotes:
    """When a team can meet, and the criteria by which it was made.

    `times` are when all of the `answered` members who gave theirs are free, by the clock of the reader's `zone`.

    Where members live in other zones, they hold only for the `week` that begins on that Monday.
    """

    times: list[str] = field(default_factory=list)
    answered: int = 0
    criteria: list[str] = field(default_factory=list)
    zone: str = ""
    week: date | None = None


def notes_on(team: Team, reader: Student) -> TeamNotes:
    """What this student may know about their team.

    It goes by today's members and fields, so that a field marked sensitive after publishing is hidden too.
    """
    plans = Plan.objects.filter(publications__activities=team.activity_id, run__build__kind="groups")
    if (plan := plans.with_inputs().without_teams().first()) is None:
        return TeamNotes()
    catalogue = Catalogue(list(plan.build.cohorts.all()), team.activity)
    shown = [
        (reading, about)
        for reading in readings_of(plan.inputs)
        if (about := catalogue.find(reading.field_key)) and not about.is_sensitive
    ]
    criteria = [reading.sentence for reading, _about in shown] if Settings.of(plan.build).show_criteria else []
    if not (times := next((about for _reading, about in shown if about.type == FieldType.TIMES), None)):
        return TeamNotes(criteria=criteria)
    free = catalogue.values(times.key)
    rows = _rows_with_times(team, free)
    keys = [times.key, *times.other_keys]
    clocks = {pk: clock for found in asking.clocks_of.ask(keys, list(rows.values())) for pk, clock in found.items()}
    known = [(clocks.get(row, Clock.of_site()), free[row]) for row in rows.values() if row in free]
    # With one answer, the times in common would be one classmate's own week.
    if len(known) < 2:
        return TeamNotes(criteria=criteria)
    zone, today = clocks.get(rows[reader.pk], Clock.of_site()).zone, timezone.localdate()
    # At the weekend, the week that matters is the coming one.
    week = monday_of(max(today + timedelta(days=2), team.activity.starts_on or today))
    is_one_zone = all(clock.zone == zone for clock, _slots in known)
    spans = quarter_spans(shared_quarters(known, zone, week))
    return TeamNotes(spans, len(known), criteria, zone.replace("_", " "), None if is_one_zone else week)


def _rows_with_times(team: Team, free: Container[int]) -> dict[int, int]:
    """For each member, their own roster row or, if they answered on another roster, that one."""
    members = [seat.student_id for seat in team.memberships.all()]
    has_several = any(pk not in free for pk in members) and team.activity.cohorts.count() > 1
    person = Rosters(team.activity.students).first_rows() if has_several else {}
    answered = {first: row for row, first in person.items() if row in free}
    return {pk: pk if pk in free else answered.get(person.get(pk, pk), pk) for pk in members}
