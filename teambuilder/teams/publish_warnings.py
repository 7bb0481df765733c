"""What a teacher must see, and accept, before a plan is published."""

from collections.abc import Iterator

from django.core.exceptions import ValidationError
from django.utils import formats, timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from optimizer import ProblemError, Team
from teambuilder.collection import hooks
from teambuilder.collection.models import HAS_AWARD, Activity
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Inputs, Plan, Publication
from teambuilder.teams.names import Names, pk_of, student_key
from teambuilder.teams.people import people_of
from teambuilder.teams.real_teams import TeamSheet, seats_by_activity
from teambuilder.teams.started import started_warnings


def todays_inputs(plan: Plan) -> Inputs | None:
    """What a run of the plan's build would start from now. None where the build can no longer be run."""
    try:
        return kind_of(plan.build).source.freeze(plan.build, plan.inputs.pins)
    except ValidationError:
        return None


def publish_warnings(plan: Plan, now: Inputs | None, sheets: list[TeamSheet], existing: list[TeamSheet]) -> list[str]:
    """The warnings for replacing the `existing` teams with these sheets. `now` comes from `todays_inputs`."""
    activities = Activity.objects.in_bulk({sheet.activity for sheet in sheets if sheet.activity})
    before, after = seats_by_activity(existing), seats_by_activity(sheets)
    warnings = [
        *kind_of(plan.build).adviser.broken_rules(plan.inputs, plan.lineup),
        *_empty_seats(plan, sheets),
        *kind_of(plan.build).publisher.warnings(plan, sheets),
        *started_warnings(plan.inputs, sheets),
        *_changes_since_the_run(plan, now),
    ]
    for key in sorted(activities.keys() & before.keys()):
        warnings += _history_at_stake(activities[key])
        warnings.append(f"{_replacement(activities[key])} {_effect(before[key], after[key], plan.inputs.names)}")
    return list(dict.fromkeys(warnings))


def _empty_seats(plan: Plan, sheets: list[TeamSheet]) -> Iterator[str]:
    planned = zip(plan.teams, sheets, strict=False)
    if count := sum(pk_of(member) not in sheet.members for team, sheet in planned for member in team["members"]):
        yield (
            ngettext(
                "%d member is no longer on the roster, so their place will stay empty.",
                "%d members are no longer on the roster, so their places will stay empty.",
                count,
            )
            % count
        )


def _changes_since_the_run(plan: Plan, now: Inputs | None) -> Iterator[str]:
    kind, then = kind_of(plan.build), plan.inputs
    if now and now.problem == then.problem:
        return
    if now is None or (present := _people_if_valid(now)) is None:
        yield _("The build has changed since this run, and can no longer be run as it stands.")
        return
    yield from _no_longer_taking_part(plan, plan.members - present)
    old, new = _people(then), _people(now)
    if changed := sorted(key for key in old.keys() | new.keys() if old.get(key) != new.get(key)):
        yield ngettext(
            "Since this run, the records or other teams of %(count)d student have changed: %(names)s.",
            "Since this run, the records or other teams of %(count)d students have changed: %(names)s.",
            len(changed),
        ) % {"count": len(changed), "names": then.names.listed(changed)}
    if _settings(then) != _settings(now):
        yield _("Since this run, the rules, the settings or what the teams are for have changed.")
    if [team.target for team in plan.lineup] == kind.model.targets(now):
        teams = [Team(target=t.target, members=[m for m in t.members if m in present]) for t in plan.lineup]
        yield from kind.adviser.broken_rules(now, teams)


def _people_if_valid(inputs: Inputs) -> set[str] | None:
    try:
        return set(kind_of(inputs.build).model.people(inputs))
    except ProblemError:
        return None


def _no_longer_taking_part(plan: Plan, absent: set[str]) -> Iterator[str]:
    """A warning for each `absent` member, whom a run would not consider today, with the reason."""
    reasons = people_of(plan.build).reasons if absent else {}
    for key in sorted(absent):
        if reason := reasons.get(pk_of(key) or 0):
            facts = {"name": plan.inputs.names(key), "reason": reason.label}
            yield _("%(name)s is in a team, but should now be left out: %(reason)s.") % facts


def _people(inputs: Inputs) -> dict[str, object]:
    return {person["id"]: person for person in kind_of(inputs.build).model.records(inputs)}


def _settings(inputs: Inputs) -> dict[str, object]:
    return {key: value for key, value in inputs.problem.items() if key != kind_of(inputs.build).model.people_key}


def _history_at_stake(activity: Activity) -> Iterator[str]:
    if activity.is_finished and not activity.is_project:
        yield _("%s has finished, so other teams would change its students’ experience too.") % activity
    if activity.teams.filter(HAS_AWARD).exists():
        yield _("Each award of %s stays with the team that has most of its members.") % activity
    if any(hooks.evaluation_started.ask(activity)):
        yield _("The evaluation rounds of %s keep the teams as they were when each round opened.") % activity


def _replacement(activity: Activity) -> str:
    publication = Publication.objects.standing().filter(activities=activity).first()
    if publication is None:
        return _("This replaces the teams that are recorded for %s.") % activity
    when = formats.date_format(timezone.localtime(publication.published_at), "DATETIME_FORMAT")
    facts = {"competition": activity, "who": publication.published_by or _("someone"), "when": when}
    return _("This replaces the teams of %(competition)s that %(who)s published on %(when)s.") % facts


def _effect(before: dict[int, TeamSheet], after: dict[int, TeamSheet], names: Names) -> str:
    def counted(students: set[int]) -> str:
        keys = [student_key(student) for student in sorted(students)]
        names.load(keys)
        # Those of cohorts outside the build are counted, but not named.
        known = [key for key in keys if names.student(key)]
        return f"{len(keys)} ({names.listed(known)})" if known else str(len(keys))

    moving = {student for student in before.keys() & after.keys() if before[student].team != after[student].team}
    return _("Students joining: %(joining)s; leaving: %(leaving)s; changing team: %(moving)s.") % {
        "joining": counted(after.keys() - before.keys()),
        "leaving": counted(before.keys() - after.keys()),
        "moving": counted(moving),
    }
