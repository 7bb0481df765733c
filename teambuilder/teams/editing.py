"""A teacher's changes to a plan. Each names the version that they saw, so two teachers cannot overwrite each other."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from teambuilder.accounts.models import User
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Inputs, Plan, Run
from teambuilder.teams.published import catch_up
from teambuilder.teams.running import start_run


class StalePlan(ValidationError):
    """Someone else changed the plan first."""


class Position(NamedTuple):
    """A member's seat; a team as a whole, with no person; or, with no team, someone outside it."""

    team: int | None = None
    person: str | None = None


def adjustable(plan: Plan, by: User) -> Plan:
    """The plan's editable copy, which colleagues share."""
    catch_up(plan)
    if plan.origin_id:
        return plan
    fields = {"run": plan.run, "number": plan.number, "objectives": plan.objectives, "teams": plan.teams}
    fields |= {"pins": _inherited_pins(plan), "edited_by": by}
    return Plan.objects.get_or_create(origin=plan, defaults=fields)[0]


def require_version(plan: Plan, version: int) -> None:
    """Raises StalePlan unless the plan is still at this version. It stays locked until the transaction ends."""
    Plan.objects.select_for_update().only("pk").get(pk=plan.pk)
    plan.refresh_from_db(fields=["teams", "pins", "history", "objectives", "version", "edited_by"])
    # An erasure that held the lock has changed these too.
    plan.run.inputs = Inputs.objects.defer("problem").get(pk=plan.run.inputs_id)
    catch_up(plan)
    if plan.version != version:
        message = _("%s changed this plan a moment ago, so nothing of yours was applied. This is the latest version.")
        raise StalePlan(message % (plan.edited_by or _("Someone")))


def place(
    plan: Plan, source: Position, destination: Position, *, withdrew: bool = False, version: int, by: User
) -> None:
    """Puts a person in a team or on someone's seat, and that someone where the person was.

    This is every move, swap, replacement, addition and removal. With `withdrew`, whoever loses their seat is kept
    out of suggestions and rebuilds for that competition.
    """
    with _edit(plan, version, by):
        if source.person is None or source.team == destination.team:
            raise ValidationError(_("Choose another team, or someone in one."))
        if source.person == destination.person:
            raise ValidationError(_("Choose someone else."))
        for position in (source, destination):
            _require_position(plan, position)
        for position, arriving in ((source, destination.person), (destination, source.person)):
            _reseat(plan, position, arriving, withdrew=withdrew and None in (source.team, destination.team))
        for team, person in ((destination.team, source.person), (source.team, destination.person)):
            if team is not None and person:
                _require_one_seat(plan, team, person)


def set_lock(plan: Plan, position: Position, *, locked: bool, version: int, by: User) -> None:
    """Locks or frees one seat, or a whole team, for a rebuild."""
    with _edit(plan, version, by):
        _require_position(plan, position)
        if position.team is None:
            raise ValidationError(_("Only a member or a team can be locked."))
        seats = [
            [position.team, member]
            for member in plan.teams[position.team]["members"]
            if position.person in (None, member)
        ]
        others = [seat for seat in plan.pins.get("locked", []) if seat not in seats]
        plan.pins["locked"] = others + seats if locked else others


def start_over(plan: Plan, *, version: int, by: User) -> None:
    """Goes back to the plan that the search found. This can be undone too."""
    with _edit(plan, version, by):
        if plan.origin:
            plan.teams, plan.pins = plan.origin.teams, _inherited_pins(plan)


@transaction.atomic
def undo(plan: Plan, *, version: int, by: User) -> None:
    require_version(plan, version)
    if not plan.history:
        raise ValidationError(_("There is nothing to undo."))
    before = plan.history.pop()
    for index, members in before["teams"]:
        plan.teams[index]["members"] = members
    plan.pins = before["pins"]
    _save(plan, by)


def rebuild(plan: Plan, by: User) -> Run:
    """A new run on today's records that keeps the locked seats, and leaves out those who withdrew."""
    return start_run(plan.build, by, carried_pins(plan))


def carried_pins(plan: Plan) -> dict[str, Any]:
    """The locks and withdrawals, with the teams that they refer to, for a run that starts from this plan."""
    pins = plan.pins if plan.origin_id else _inherited_pins(plan)
    return {"teams": plan.teams, "locked": [], "withdrawn": [], **pins}


def withdrawn_from(plan: Plan, team: int) -> set[str]:
    """Those who have withdrawn from a competition or, where a person has one seat at most, from the whole plan."""
    targets = _rival_targets(plan, team)
    return {person for index, person in plan.pins.get("withdrawn", []) if plan.teams[index]["for"] in targets}


def _rival_targets(plan: Plan, team: int) -> set[str]:
    return {rival.target for rival in kind_of(plan.build).model.rivals_for_a_seat(plan.lineup, team)}


def _inherited_pins(plan: Plan) -> dict[str, list[list[int | str]]]:
    """The locks and withdrawals from before a rebuild, with their teams numbered as in this plan."""
    pins = plan.inputs.pins
    gone, locked = (
        [(pins["teams"][team]["for"], person) for team, person in pins.get(name, [])]
        for name in ("withdrawn", "locked")
    )
    first_team = {team["for"]: index for index, team in reversed(list(enumerate(plan.teams)))}
    team_of = {(team["for"], member): index for index, team in enumerate(plan.teams) for member in team["members"]}
    return {
        "withdrawn": [[first_team[target], person] for target, person in gone if target in first_team],
        "locked": [[team_of[target, person], person] for target, person in locked if (target, person) in team_of],
    }


@contextmanager
def _edit(plan: Plan, version: int, by: User) -> Iterator[None]:
    """Wraps one edit: checks the version first, then saves the plan with a step to undo."""
    with transaction.atomic():
        require_version(plan, version)
        if not plan.origin_id:
            raise ValidationError(_("A plan that the search found cannot be changed. Adjust a copy of it."))
        teams, pins = deepcopy(plan.teams), deepcopy(plan.pins)
        try:
            yield
        except ValidationError:
            plan.teams, plan.pins = teams, pins
            raise
        plan.note_edit(teams, pins)
        _save(plan, by)


def _save(plan: Plan, by: User) -> None:
    plan.objectives = kind_of(plan.build).model.score(plan.inputs, plan.lineup)
    plan.version += 1
    plan.edited_by = by
    plan.save()


def _require_position(plan: Plan, position: Position) -> None:
    if position.team is not None and not 0 <= position.team < len(plan.teams):
        raise ValidationError(_("This plan has no such team."))
    people = (
        kind_of(plan.build).model.people(plan.inputs) if position.team is None else plan.teams[position.team]["members"]
    )
    if position.person is not None and position.person not in people:
        raise ValidationError(_("That person is not there in this plan."))


def _reseat(plan: Plan, position: Position, arriving: str | None, *, withdrew: bool) -> None:
    """Puts `arriving` at the position, in place of whoever is there."""
    if position.team is None:
        return
    members = plan.teams[position.team]["members"]
    at = members.index(position.person) if position.person else len(members)
    members[at : at + 1] = [arriving] if arriving else []
    targets = _rival_targets(plan, position.team)
    plan.pins["locked"] = [seat for seat in plan.pins.get("locked", []) if seat != list(position)]
    gone = [[i, p] for i, p in plan.pins.get("withdrawn", []) if p != arriving or plan.teams[i]["for"] not in targets]
    plan.pins["withdrawn"] = [*gone, list(position)] if withdrew and position.person else gone


def _require_one_seat(plan: Plan, team: int, person: str) -> None:
    rivals = kind_of(plan.build).model.rivals_for_a_seat(plan.lineup, team)
    if sum(rival.members.count(person) for rival in rivals) > 1:
        message = _("%s is already in a team there. Swap the two instead.")
        raise ValidationError(message % plan.inputs.names(person))
