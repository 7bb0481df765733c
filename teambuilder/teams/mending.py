"""Fits a class plan to late students and leavers, moving as few others as it can."""

from collections import Counter
from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from optimizer.groups.repairing import Relocation, repair
from optimizer.messages import Message, Ref, Wording, gettext_noop, listing
from teambuilder.accounts.models import Student, User
from teambuilder.teams.building import lock_build
from teambuilder.teams.editing import carried_pins
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.kinds.groups.model import scorer_of
from teambuilder.teams.kinds.groups.presenter import section_of
from teambuilder.teams.kinds.groups.rulebook import LeaveOut
from teambuilder.teams.models import Inputs, Plan, Run
from teambuilder.teams.names import stored, student_key
from teambuilder.teams.presenting import added_teams
from teambuilder.teams.proposing import published_sheets
from teambuilder.teams.published import published_teams
from teambuilder.teams.rules import add_rule

JOINS = Wording("mended.joins", gettext_noop("%(who)s joins %(team)s."))
MOVES = Wording("mended.moves", gettext_noop("%(who)s moves from %(source)s to %(team)s."))
LEAVES = Wording("mended.leaves", gettext_noop("No longer in a team: %(who)s."))
NOBODY_MOVES = Wording("mended.nobody_moves", gettext_noop("Nobody else moves."))


def members_by_team(plan: Plan) -> dict[str, list[str]]:
    """The plan's members by their team's id, with those who joined its published teams by hand after the run."""
    members = {team["for"]: list(team["members"]) for team in plan.teams}
    if published := published_teams(plan):
        known = scorer_of(plan.inputs).students
        for index, sheet in published.teams.items():
            keys = map(student_key, sorted(sheet.members))
            members[plan.teams[index]["for"]] += [key for key in keys if key not in known]
    return members


def late_students(plan: Plan) -> list[Student]:
    """Those who should have a team today, and have none in this plan."""
    inputs = _todays_inputs(plan)
    seated = {key for members in members_by_team(plan).values() for key in members}
    late = [student["id"] for student in kind_of(plan.build).model.records(inputs) if student["id"] not in seated]
    inputs.names.load(late)
    return [student for key in late if (student := inputs.names.student(key))]


@transaction.atomic
def mend_plan(plan: Plan, leavers: Collection[Student], by: User) -> Plan:
    """A new plan on today's records, in a run of its own that needs no search. Leavers stay out of later runs too.

    The new plan keeps any fault that the teacher's own edits made, and shows it as the editor does.
    """
    lock_build(plan.build)
    if added_teams(plan):
        raise ValidationError(
            _("Some of these teams were made by hand. Add or remove members on the teams’ own pages.")
        )
    if leavers:
        add_rule(plan.build, LeaveOut.kind(), {"students": [student.pk for student in leavers]}, by=by)
    before, inputs = members_by_team(plan), _todays_inputs(plan)
    scorer = scorer_of(inputs)
    if _layout(inputs) != _layout(plan.inputs):
        raise ValidationError(
            _("The projects or sections have changed since this plan was made. Build the teams again.")
        )
    inputs.labels |= _team_names(plan)
    locked = [person for _team, person in carried_pins(plan)["locked"]]
    score, moves = repair(scorer, before, locked)
    gone = [key for members in before.values() for key in members if key not in scorer.students]
    if not moves and not gone:
        raise ValidationError(_("Nobody has joined or left, so there is nothing to change."))
    inputs.save()
    notes = [stored(note) for note in _notes(moves, gone)]
    run = Run.objects.create(build=plan.build, inputs=inputs, started_by=by, status=Run.Status.FEASIBLE, notes=notes)
    return Plan.objects.create(run=run, number=1, is_suggested=True, **score.as_plan().model_dump())


def _todays_inputs(plan: Plan) -> Inputs:
    """Today's inputs, with as many teams in each section as the plan has, so that nobody's arrival adds a team."""
    counts = Counter(section_of(team) for team in scorer_of(plan.inputs).problem.teams)
    pins = carried_pins(plan) | {"team_counts": [list(pair) for pair in counts.items()]}
    return kind_of(plan.build).source.freeze(plan.build, pins)


def _team_names(plan: Plan) -> dict[str, str]:
    """By id. Published teams have the names that the teacher gave them."""
    if sheets := published_sheets(plan):
        return {team["for"]: sheet.name for team, sheet in zip(plan.teams, sheets, strict=True)}
    return {team["for"]: plan.inputs.names(team["for"]) for team in plan.teams}


def _layout(inputs: Inputs) -> list[tuple[str, str | None, str]]:
    return [(team.id, team.project, section_of(team)) for team in scorer_of(inputs).problem.teams]


def _notes(moves: list[Relocation], gone: list[str]) -> list[Message]:
    notes = [LEAVES(who=listing(map(Ref.student, gone)))] if gone else []
    for student, source, team in sorted(moves, key=lambda move: move.source is not None):
        facts = {"who": Ref.student(student), "team": Ref.team(team)}
        notes.append(MOVES(source=Ref.team(source), **facts) if source else JOINS(**facts))
    return notes if any(move.source for move in moves) else [*notes, NOBODY_MOVES()]
