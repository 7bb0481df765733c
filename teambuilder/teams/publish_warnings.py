"""What a teacher must see, and accept, before a plan is published."""

from collections import defaultdict
from collections.abc import Iterator

from django.core.exceptions import ValidationError
from django.utils import formats, timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from optimizer import ProblemError, Team
from optimizer.competition.problem import ENERGY_SLACK
from teambuilder.attributes.outlook import Outlook
from teambuilder.collection.models import Competition
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Inputs, Plan, Publication
from teambuilder.teams.names import student_key
from teambuilder.teams.real_teams import TeamSheet


def publish_warnings(plan: Plan, sheets: list[TeamSheet], existing: dict[int, list[TeamSheet]]) -> list[str]:
    competitions = Competition.objects.in_bulk({sheet.competition for sheet in sheets if sheet.competition})
    warnings = [
        *kind_of(plan.build).faults(plan.inputs, plan.lineup),
        *_overdrafts(plan, sheets, competitions),
        *_changes_since_the_run(plan),
        *(_replacement(competitions[key], teams, sheets) for key, teams in existing.items() if key in competitions),
    ]
    return list(dict.fromkeys(warnings))


def _overdrafts(plan: Plan, sheets: list[TeamSheet], competitions: dict[int, Competition]) -> Iterator[str]:
    """Against today's energy, which other builds may have used since the run."""
    outlook = Outlook(list(plan.build.cohorts.all()), list(competitions.values()))
    needed: dict[int, float] = defaultdict(float)
    for sheet in sheets:
        for student in sheet.members:
            needed[student] += competitions[sheet.competition].energy if sheet.competition in competitions else 0
    for student, energy in sorted(needed.items()):
        if energy > (left := outlook.energy(student)) + ENERGY_SLACK:
            facts = {"name": plan.inputs.names(student_key(student)), "left": left, "needed": energy}
            yield _("%(name)s has %(left).2f energy left this year, and these teams would take %(needed).2f.") % facts


def _changes_since_the_run(plan: Plan) -> Iterator[str]:
    kind, then = kind_of(plan.build), plan.inputs
    try:
        now = kind.freeze(plan.build, then.pins)
        present = set(kind.people(now))
    except (ValidationError, ProblemError):
        yield _("The build has changed since this run, and can no longer be run as it stands.")
        return
    old, new = _people(then), _people(now)
    if changed := sorted(key for key in old.keys() | new.keys() if old.get(key) != new.get(key)):
        yield ngettext(
            "Since this run, the records or other teams of %(count)d student have changed: %(names)s.",
            "Since this run, the records or other teams of %(count)d students have changed: %(names)s.",
            len(changed),
        ) % {"count": len(changed), "names": then.names.listed(changed)}
    if _settings(then) != _settings(now):
        yield _("Since this run, the build’s competitions, rules or settings have changed.")
        if [team.target for team in plan.lineup] == kind.targets(now):
            teams = [Team(target=t.target, members=[m for m in t.members if m in present]) for t in plan.lineup]
            yield from kind.faults(now, teams)


def _people(inputs: Inputs) -> dict[str, object]:
    return {person["id"]: person for person in inputs.people}


def _settings(inputs: Inputs) -> dict[str, object]:
    return {key: value for key, value in inputs.problem.items() if value is not inputs.people}


def _replacement(competition: Competition, teams: list[TeamSheet], sheets: list[TeamSheet]) -> str:
    before = {student for team in teams for student in team.members}
    after = {student for sheet in sheets if sheet.competition == competition.pk for student in sheet.members}
    facts = {"competition": competition, "joining": len(after - before), "leaving": len(before - after)}
    effect = _("Students joining: %(joining)d. Students losing their seat: %(leaving)d.") % facts
    if publication := Publication.objects.standing().filter(competitions=competition).first():
        when = formats.date_format(timezone.localtime(publication.published_at), "DATETIME_FORMAT")
        facts |= {"who": publication.published_by or _("someone"), "when": when}
        return (
            _("This replaces the teams of %(competition)s that %(who)s published on %(when)s.") % facts + " " + effect
        )
    return _("This replaces the teams that are recorded for %(competition)s.") % facts + " " + effect
