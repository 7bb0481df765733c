"""Makes approved groups real teams just as they are, where no build is needed."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Student, User
from teambuilder.collection.models import Activity, Membership, Team
from teambuilder.collection.permissions import require_access
from teambuilder.starters.classmates import Classmates
from teambuilder.starters.locking import lock_activity
from teambuilder.starters.models import Group, Terms
from teambuilder.starters.notices import notify_each


@dataclass(frozen=True)
class Preview:
    """What publishing would do. `ready` has each group with its members, and `unplaced` those left with no team."""

    ready: list[tuple[Group, list[Student]]]
    warnings: list[str]
    unplaced: list[Student]

    @property
    def token(self) -> str:
        """A digest of what was shown, so that the teacher publishes that and nothing else."""
        seen = [(group.pk, group.version, [each.pk for each in members]) for group, members in self.ready]
        return hashlib.sha256(repr(seen).encode()).hexdigest()[:32]


def preview(classmates: Classmates) -> Preview:
    """Works out which groups can be published. Teams that the activity already has are never touched."""
    activity, ready, warnings = classmates.activity, [], []
    seats = Membership.objects.filter(team__activity=activity).values_list("student", flat=True)
    seated = {classmates.person(row) for row in seats}
    names = {name.casefold() for name in activity.teams.values_list("name", flat=True)}
    for group in activity.started_teams.with_members():
        people = list(dict.fromkeys(filter(None, (classmates.person(each.pk) for each in group.students))))
        members = [person for person in people if not classmates.has_opted_out(person)]
        if members and seated.issuperset(members):
            continue
        if not group.is_approved:
            warnings.append(_("“%s” is not approved, so it is not published.") % group)
        elif not members:
            warnings.append(_("Everyone in “%s” has opted out, so it is not published.") % group)
        elif seated.intersection(members):
            warnings.append(_("Some of “%s” already have a team, so it is not published.") % group)
        elif group.name.casefold() in names:
            warnings.append(_("There is already a team called “%s”, so this one is not published.") % group)
        else:
            warnings += _cautions(group, people, members)
            ready.append((group, members))
            seated.update(members)
    unplaced = [each for each in classmates.people if each not in seated and not classmates.has_opted_out(each)]
    return Preview(ready, warnings, unplaced)


def _cautions(group: Group, people: list[Student], members: list[Student]) -> Iterable[str]:
    for person in people:
        if person not in members:
            yield _("%(name)s has opted out, so “%(team)s” goes on without them.") % {"name": person, "team": group}
    if len(members) < group.terms.smallest:
        yield _("“%(team)s” is below the smallest size of %(size)d.") % {"team": group, "size": group.terms.smallest}


@transaction.atomic
def publish_groups(activity: Activity, *, by: User, token: str | None = None) -> list[Team]:
    """Makes the approved groups real teams. `token` is that of the preview which the teacher saw, if they saw one."""
    require_access(by, activity)
    classmates = Classmates(lock_activity(activity.pk))
    now = preview(classmates)
    if not now.ready:
        raise ValidationError(_("No approved team is waiting to be published."))
    if token not in (None, now.token):
        raise ValidationError(_("The teams have changed since this page was opened. Look at them again."))
    teams = Team.objects.bulk_create(
        Team(activity=activity, name=group.name, coach=coach_of(group)) for group, _members in now.ready
    )
    Membership.objects.bulk_create(
        Membership(team_id=team.pk, student_id=student.pk)
        for team, (_group, members) in zip(teams, now.ready, strict=True)
        for student in members
    )
    close_starting([activity])
    summary = _("Published %(count)d teams that students started for %(activity)s")
    AuditEntry.log(by, "publish", summary % {"count": len(teams), "activity": activity})
    notify_each(classmates, now.ready, "published")
    return teams


def coach_of(group: Group) -> User | None:
    """The group's coach, unless they have since left the staff."""
    return group.coach if group.coach and group.coach.is_active and group.coach.is_staff else None


def close_starting(activities: Iterable[Activity]) -> None:
    """Stops students from changing groups. Once teams are published, a change would only mislead its members."""
    Terms.objects.filter(activity__in=activities).update(is_allowed=False)
