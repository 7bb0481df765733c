"""The real teams that a plan would make: their names, coaches and captains, and which present teams they continue."""

from dataclasses import replace

from teambuilder.accounts.models import User
from teambuilder.attributes.profiles import current_profiles
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Plan, Publication
from teambuilder.teams.names import pk_of
from teambuilder.teams.pairing import pair_teams
from teambuilder.teams.published import published_teams
from teambuilder.teams.real_teams import TeamSheet, seats_by_activity, standing_teams
from teambuilder.teams.started import with_their_names


def fresh_sheets(plan: Plan, coach: User | None = None) -> list[TeamSheet]:
    """A sheet for each of the plan's teams, with the plan's own names and the best leader as captain."""
    kind, lineup, names = kind_of(plan.build), plan.lineup, plan.inputs.names
    names.load(plan.members)
    roles = kind.publisher.suggests_roles
    leadership = _leadership(plan) if roles else {}
    sheets = []
    for team, (_group, name), activity, topic in zip(
        lineup,
        kind.model.team_names(plan.inputs, lineup),
        kind.publisher.activities_of(plan),
        kind.publisher.topics(plan),
        strict=True,
    ):
        members = [student.pk for member in team.members if (student := names.student(member))]
        captain = max(members, key=lambda pk: leadership.get(pk, 0), default=None) if roles else None
        sheets.append(
            TeamSheet(activity, frozenset(members), name, coach.pk if coach and roles else None, captain, topic=topic)
        )
    return with_their_names(plan.build, sheets)


def _leadership(plan: Plan) -> dict[int, float]:
    profiles = current_profiles(plan.build.cohorts.all()).filter(student__in=[pk_of(key) for key in plan.members])
    return dict(profiles.values_list("student", "leadership"))


def propose_sheets(plan: Plan, coach: User | None = None) -> list[TeamSheet]:
    """The real teams that publishing the plan would make, each continuing the present team that is most like it.

    A team that this build published keeps its name, coach and captain.
    """
    if (sheets := published_sheets(plan, coach)) is not None:
        return sheets
    fresh = fresh_sheets(plan, coach)
    return _continued(plan, fresh, standing_teams({sheet.activity for sheet in fresh if sheet.activity}))


def published_sheets(plan: Plan, coach: User | None = None) -> list[TeamSheet] | None:
    """The proposed teams of a plan that is published or being amended, and None for any other plan.

    They keep what was added by hand: members whom the run never knew and, after the plan's own, whole teams.
    """
    if (published := published_teams(plan)) is None:
        return None
    fresh = fresh_sheets(plan, coach)
    known = {pk_of(key) for key in kind_of(plan.build).model.people(plan.inputs)}
    for index, sheet in published.teams.items():
        if added := sheet.members - known:
            fresh[index] = replace(fresh[index], members=fresh[index].members | added)
    present = standing_teams({sheet.activity for sheet in fresh if sheet.activity})
    sheets = _continued(plan, fresh, [sheet for sheet in present if sheet not in published.added])
    seated = seats_by_activity(sheets)
    for sheet in published.added:
        members = sheet.members.difference(seated[sheet.activity])
        sheets.append(replace(sheet, members=members, captain=sheet.captain if sheet.captain in members else None))
    return sheets


def _continued(plan: Plan, fresh: list[TeamSheet], present: list[TeamSheet]) -> list[TeamSheet]:
    """The fresh sheets, each tied to the present team that it continues, if any."""
    ours = set(Publication.objects.standing().filter(plan__run__build=plan.build).values_list("activities", flat=True))
    sheets, carried = list(fresh), set()
    by_name = kind_of(plan.build).publisher.names_identify_teams(plan)
    for index, partner in _partners(fresh, present, by_name=by_name).items():
        old, new = present[partner], fresh[index]
        if old.activity in ours and old.topic == new.topic:
            captain = old.captain if old.captain in (None, *new.members) else new.captain
            sheets[index] = replace(old, members=new.members, captain=captain)
            carried.add(index)
        else:
            sheets[index] = replace(new, team=old.team)
    sheets = _with_free_names(sheets, fresh, carried)
    # A name that the teacher gave after publishing stays, unless the students' team has changed since.
    last = Publication.objects.standing().filter(plan__run__build=plan.build).order_by("published_at").last()
    return with_their_names(plan.build, sheets, since=last.published_at) if last else sheets


def _partners(fresh: list[TeamSheet], present: list[TeamSheet], *, by_name: bool) -> dict[int, int]:
    """By index, the present team that each fresh one continues."""
    ours = {index: (sheet.activity, sheet.members) for index, sheet in enumerate(fresh) if sheet.members}
    theirs = {index: (sheet.activity, sheet.members) for index, sheet in enumerate(present)}
    winners = {index for index, sheet in enumerate(present) if sheet.has_award}
    named = {sheet.name: index for index, sheet in enumerate(present) if by_name and not sheet.has_award}
    namesakes = {index: named[fresh[index].name] for index in ours if fresh[index].name in named}
    for index, partner in namesakes.items():
        del ours[index], theirs[partner]
    return namesakes | pair_teams(ours, theirs, never_with_strangers=winners)


def _with_free_names(sheets: list[TeamSheet], fresh: list[TeamSheet], carried: set[int]) -> list[TeamSheet]:
    """Renames a new “Team 2” that would clash with an old one that now stands elsewhere in the plan."""
    kept = {(sheets[index].activity, sheets[index].name) for index in carried}
    used = {(sheet.activity, sheet.name) for sheet in sheets}
    unused = [sheet for sheet in fresh if (sheet.activity, sheet.name) not in used]
    for index, sheet in enumerate(sheets):
        if index not in carried and (sheet.activity, sheet.name) in kept:
            spare = next(other for other in unused if other.activity == sheet.activity)
            unused.remove(spare)
            sheets[index] = replace(sheet, name=spare.name)
    return sheets
