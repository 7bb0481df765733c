"""Keeps a published plan true to its real teams, which teachers can change by hand, by import, or by deleting people.

Nothing tells a plan of such a change. It compares itself with the real teams whenever it is opened.
"""

from collections.abc import Collection
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from django.db import transaction

from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Plan, Publication
from teambuilder.teams.names import pk_of, student_key
from teambuilder.teams.pairing import pair_teams
from teambuilder.teams.real_teams import TeamSheet, standing_teams

# The students in each team, by the team's index in the plan.
Members = dict[int, frozenset[int]]


@dataclass(frozen=True)
class Published:
    """A standing publication beside today's teams.

    `seen` has the members that the plan last knew of, for the teams that still come from it. `teams` has those teams as
    they are now, less any that were deleted, and `added` has the teams that were made by hand beside them.
    """

    publication: Publication
    seen: Members
    teams: dict[int, TeamSheet]
    added: list[TeamSheet]

    @property
    def members(self) -> Members:
        return {index: self.teams[index].members if index in self.teams else frozenset() for index in self.seen}


def published_teams(plan: Plan) -> Published | None:
    """The real teams of a published plan, or of the copy in which it is being amended. None for any other plan."""
    publication = Publication.objects.standing().filter(plan__in=[plan.pk, plan.origin_id or plan.pk]).first()
    if publication is None:
        return None
    activities = set(publication.activities.values_list("pk", flat=True))
    real = {sheet.team: sheet for sheet in standing_teams(activities)}
    targets = kind_of(plan.build).publisher.activities_of(plan)
    entries = publication.teams or _recognised(publication, targets, list(real.values()))
    ours = {index: entry for index, entry in enumerate(entries) if targets[index] in activities}
    teams = {index: real.pop(entry["team"]) for index, entry in ours.items() if entry["team"] in real}
    seen = {index: frozenset(entry["members"]) for index, entry in ours.items()}
    return Published(publication, seen, teams, list(real.values()))


def catch_up(plan: Plan) -> None:
    """Brings changes made by hand into a published plan.

    The editable copy takes them as one more edit, beside any that are not yet published. A plan that a search found
    never changes in the database, so it takes them in this object alone.
    """
    if (published := published_teams(plan)) is None:
        return
    if published.members != published.seen:
        _update_copy(plan)
        plan.refresh_from_db(fields=["teams", "pins", "history", "objectives", "version", "edited_by"])
    if not plan.origin_id:
        show_as_published(plan, published)


def show_as_published(plan: Plan, published: Published) -> None:
    """Gives this object the real teams' members in place of its own. Nothing is saved."""
    _move_members(plan, {index: _students_in(plan.teams[index]) for index in published.seen}, published.members)


def entries_for(plan: Plan, sheets: dict[int, TeamSheet]) -> list[dict[str, Any]]:
    """What `Publication.teams` holds, from the real team at each index of the plan."""
    found = (sheets.get(index) for index in range(len(plan.teams)))
    return [{"team": sheet and sheet.team, "members": sorted(sheet.members) if sheet else []} for sheet in found]


@transaction.atomic
def _update_copy(plan: Plan) -> None:
    origin = plan.origin_id or plan.pk
    # The origin's lock makes two requests take turns, even where there is no copy.
    list(Plan.objects.select_for_update(no_key=True).filter(pk=origin).values("pk"))
    copy = Plan.objects.select_for_update(no_key=True).filter(origin=origin).first()
    published = published_teams(plan)
    if published is None or published.members == published.seen:
        return
    publication = published.publication
    if copy:
        before = deepcopy(copy.teams), deepcopy(copy.pins)
        is_as_published = (publication.plan_id, publication.plan_version) == (copy.pk, copy.version)
        if _move_members(copy, published.seen, published.members):
            copy.note_edit(*before)
            copy.version, copy.edited_by = copy.version + 1, None
            copy.save()
        if is_as_published:
            publication.plan_version = copy.version
    publication.teams, publication.is_changed_by_hand = entries_for(plan, published.teams), True
    publication.save(update_fields=["teams", "is_changed_by_hand", "plan_version"])


def _move_members(plan: Plan, before: Members, after: Members) -> bool:
    """Makes the same moves in the plan, and says whether that changed it. Those whom its run never knew stay out."""
    if before == after:
        return False
    kind, teams = kind_of(plan.build), deepcopy(plan.teams)
    activities, known = kind.publisher.activities_of(plan), set(kind.model.people(plan.inputs))
    moved = {(activities[index], student_key(pk)) for index in after for pk in before[index] ^ after[index]}
    for index, now in after.items():
        keys = [student_key(pk) for pk in sorted(now)]
        members = [key for key in teams[index]["members"] if key in keys or (activities[index], key) not in moved]
        arriving = [key for key in keys if key in known and key not in members and (activities[index], key) in moved]
        teams[index]["members"] = members + arriving
    if teams == plan.teams:
        return False
    plan.teams = teams
    if locked := plan.pins.get("locked"):
        plan.pins["locked"] = [[index, key] for index, key in locked if key in teams[index]["members"]]
    plan.objectives = kind.model.score(plan.inputs, plan.lineup)
    return True


def _recognised(publication: Publication, activities: list[int | None], real: list[TeamSheet]) -> list[dict[str, Any]]:
    """The entries of a publication from release 1.0.0, which stored none. Its teams are known by their members."""
    planned = [_students_in(team) for team in publication.plan.teams]
    ours = {index: (activities[index], members) for index, members in enumerate(planned) if members}
    partners = pair_teams(ours, {index: (sheet.activity, sheet.members) for index, sheet in enumerate(real)})
    # Once the plan has been edited, its differences from the real teams may be the editor's own.
    is_edited = publication.plan_version != publication.plan.version
    entries = []
    for index, members in enumerate(planned):
        sheet = real[partners[index]] if index in partners else None
        seen: Collection[int] = (sheet.members if sheet else ()) if is_edited else members
        entries.append({"team": sheet and sheet.team, "members": sorted(seen)})
    return entries


def _students_in(team: dict[str, Any]) -> frozenset[int]:
    return frozenset(pk for member in team["members"] if (pk := pk_of(member)))
