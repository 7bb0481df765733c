"""What a student may know about how their class team was made."""

from dataclasses import dataclass, field

from teambuilder.collection.fields.times import spans
from teambuilder.collection.models import FieldType, Team
from teambuilder.teams.kinds.groups.catalogue import Catalogue
from teambuilder.teams.kinds.groups.readings import readings_of
from teambuilder.teams.kinds.groups.settings import Settings
from teambuilder.teams.models import Plan


@dataclass(frozen=True)
class TeamNotes:
    """`hours` are the slots at which all of the `answered` members who gave their times are free."""

    hours: list[str] = field(default_factory=list)
    answered: int = 0
    criteria: list[str] = field(default_factory=list)

    @property
    def times(self) -> list[str]:
        return spans(self.hours, translated=True)


def notes_on(team: Team) -> TeamNotes:
    """From today's members and fields, so that a field marked sensitive after publishing is hidden too."""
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
    key = next((about.key for _reading, about in shown if about.type == FieldType.TIMES), None)
    free = catalogue.values(key) if key else {}
    known = [set(free[seat.student_id]) for seat in team.memberships.all() if seat.student_id in free]
    # With one answer, the times in common would be one classmate's own week.
    if len(known) < 2:
        return TeamNotes(criteria=criteria)
    return TeamNotes(list(set.intersection(*known)), len(known), criteria)
