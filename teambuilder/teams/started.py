"""The teams that students started, as a build and its publishing see them."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import count

from django.utils.translation import gettext as _

from teambuilder.starters.models import Group, GroupQuerySet
from teambuilder.starters.publishing import coach_of
from teambuilder.teams.models import Build, Inputs
from teambuilder.teams.names import student_key
from teambuilder.teams.people import People, people_of
from teambuilder.teams.real_teams import TeamSheet

# Inputs label each group that they keep together by this, its key and its version, so that a later change shows.
LABEL = "started:"


@dataclass(frozen=True)
class Started:
    """An approved group. `members` are the ids of those whom the build places, and `is_closed` wants nobody else."""

    group: Group
    members: tuple[str, ...]
    is_closed: bool

    @classmethod
    def of(cls, group: Group, members: Iterable[str]) -> "Started":
        members = tuple(members)
        return cls(group, members, group.terms.wants_nobody_else(len(members), has_room=group.has_room))

    def __str__(self) -> str:
        return self.group.name


def started_teams(build: Build, people: People, present: Container[str], activity: int | None = None) -> list[Started]:
    """The approved teams that students started, each cut down to its members who are `present` in the build.

    A team with none of them is left out.
    """
    found = []
    taken: set[tuple[int, str]] = set()
    for group in _approved(build):
        if activity in (None, group.activity_id):
            keys = [key for key in _keys(group, people) if key in present and (group.activity_id, key) not in taken]
            taken.update((group.activity_id, key) for key in keys)
            found += [Started.of(group, keys)] if keys else []
    return found


def labels_of(build: Build) -> dict[str, str]:
    """A label for each approved team, whose key changes whenever the team does."""
    rows = Group.objects.non_empty().filter(activity__builds=build, status=Group.Status.APPROVED)
    return {f"{LABEL}{pk}:{version}": name for pk, version, name in rows.values_list("pk", "version", "name")}


def build_notice(build: Build) -> dict[str, object] | None:
    """For the build's page: which groups it keeps, which are not approved, and which members it leaves out."""
    groups = list(Group.objects.with_members().filter(activity__builds=build))
    if not groups:
        return None
    return {
        "approved": [group for group in groups if group.is_approved],
        "unapproved": [group for group in groups if not group.is_approved],
        "activities": list(dict.fromkeys(group.activity for group in groups)),
    }


def with_started(inputs: Inputs, kept: Iterable[Started], notes: Iterable[str]) -> Inputs:
    """Marks fresh inputs with the groups that were approved at the time, and with what the teacher should know."""
    inputs.labels |= labels_of(inputs.build)
    placed = {(team.group.pk, key) for team in kept for key in team.members}
    inputs.started_notes = [*_members_left_out(inputs, placed), *notes]
    return inputs


def _members_left_out(inputs: Inputs, placed: Container[tuple[int, str]]) -> Iterator[str]:
    if not (groups := _approved(inputs.build)):
        return
    people = people_of(inputs.build)
    on_roster = {student.pk for student in people.students}
    for group in groups:
        reasons = {
            student.pk: each.reason.label
            for each in people.exclusions
            if each.activity in (None, group.activity)
            for student in each.students
        }
        for row in dict.fromkeys(people.row_of(student.pk) for student in group.students):
            if (group.pk, student_key(row)) not in placed:
                other = (
                    _("a rule of yours leaves them out, or seats them elsewhere")
                    if row in on_roster
                    else _("not in this build’s cohorts")
                )
                facts = {"team": group, "name": inputs.names.of_member(row), "reason": reasons.get(row, other)}
                yield _("“%(team)s” goes on without %(name)s: %(reason)s.") % facts


def with_their_names(build: Build, sheets: Sequence[TeamSheet], since: datetime | None = None) -> list[TeamSheet]:
    """Gives a started team's name and coach to the sheet that has most of its members.

    With `since`, only teams that were changed after then do so.
    """
    sheets, named = list(sheets), set()
    for index, group, _members in _homes(build, sheets):
        if since is None or group.changed_at > since:
            coach = coach_of(group)
            sheets[index] = replace(sheets[index], name=group.name, coach=coach.pk if coach else sheets[index].coach)
            named.add(index)
    theirs = {(sheets[index].activity, sheets[index].name.casefold()) for index in named}
    for index, sheet in enumerate(sheets):
        if index not in named and (sheet.activity, sheet.name.casefold()) in theirs:
            used = {other.name.casefold() for other in sheets if other.activity == sheet.activity}
            spare = next(name for number in count(1) if (name := _("Team %d") % number).casefold() not in used)
            sheets[index] = replace(sheet, name=spare)
    return sheets


def started_warnings(inputs: Inputs, sheets: Sequence[TeamSheet]) -> Iterator[str]:
    """What a teacher must accept about started teams before publishing these sheets."""
    then, now = {key: name for key, name in inputs.labels.items() if key.startswith(LABEL)}, labels_of(inputs.build)
    changed = {key.split(":")[1]: name for key, name in (then | now).items() if (key in then) != (key in now)}
    if changed:
        message = _("Since this run, these teams that students started have changed, or their approval has: %s.")
        yield message % _(", ").join(sorted(changed.values()))
    waiting = Group.objects.non_empty().filter(activity__builds=inputs.build, status=Group.Status.WAITING)
    if waiting_names := _(", ").join(waiting.values_list("name", flat=True)):
        yield _("These teams that students started still wait for approval, and may be split: %s.") % waiting_names
    for index, group, members in _homes(inputs.build, sheets):
        strangers, kept = sheets[index].members - members, sheets[index].members & members
        if strangers and group.terms.wants_nobody_else(len(kept), has_room=group.has_room):
            facts = {"team": group, "names": inputs.names.listed([student_key(pk) for pk in sorted(strangers)])}
            yield _("“%(team)s” asked for nobody else, but gets %(names)s.") % facts


def _approved(build: Build) -> GroupQuerySet:
    return Group.objects.with_members().filter(activity__builds=build, status=Group.Status.APPROVED)


def _keys(group: Group, people: People) -> list[str]:
    return list(dict.fromkeys(student_key(people.row_of(student.pk)) for student in group.students))


def _homes(build: Build, sheets: Sequence[TeamSheet]) -> Iterator[tuple[int, Group, set[int]]]:
    """Each approved group and its rows, with the index of the sheet that has more than half of those seated."""
    if not (groups := _approved(build)):
        return
    people, taken = people_of(build), set()
    sheet_of = {(sheet.activity, pk): index for index, sheet in enumerate(sheets) for pk in sheet.members}
    for group in groups:
        rows = {people.row_of(student.pk) for student in group.students}
        counts = Counter(sheet_of[key] for row in rows if (key := (group.activity_id, row)) in sheet_of)
        for index, together in counts.most_common(1):
            has_most_of_them = together > counts.total() / 2
            if has_most_of_them and index not in taken:
                taken.add(index)
                yield index, group, rows
