"""A plan arranged for pages: its teams with names and figures, and its place among the run's plans."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from teambuilder.accounts.models import Student
from teambuilder.teams.differences import figures
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.kinds.parts import PlanFigures, TeamFigure
from teambuilder.teams.models import Plan
from teambuilder.teams.names import student_key
from teambuilder.teams.proposing import propose_sheets, published_sheets
from teambuilder.teams.published import published_teams
from teambuilder.teams.real_teams import TeamSheet

PEOPLE_LISTED = 24


@dataclass(frozen=True)
class Person:
    """A member or a candidate as pages show them. `student` is None for a table's row, or after an erasure."""

    key: str
    name: str
    student: Student | None
    figures: Sequence[float | str | None] = ()
    headline: float | None = None
    is_locked: bool = False
    is_captain: bool = False


@dataclass(frozen=True)
class TeamCard:
    """One team as pages show it. `group` is its competition, if it has one.

    `added` are members who joined the real team by hand. The run never knew them, so they have no figures.
    """

    index: int
    group: str
    name: str
    members: list[Person]
    added: Sequence[Person]
    plan_figures: PlanFigures = field(compare=False, repr=False)

    @cached_property
    def figures(self) -> list[TeamFigure]:
        return self.plan_figures.of_team(self.index)

    @property
    def title(self) -> str:
        return ", ".join(filter(None, [self.group, self.name]))

    @property
    def is_locked(self) -> bool:
        return bool(self.members) and all(member.is_locked for member in self.members)


def team_cards(plan: Plan) -> tuple[list[str], list[TeamCard]]:
    """The headings of the members' figures, and the teams. A published plan has its teams' real names and captains."""
    kind, lineup, names = kind_of(plan.build), plan.lineup, plan.inputs.names
    names.load(plan.members)
    scored = kind.presenter.figures(plan.inputs, lineup)
    sheets = published_sheets(plan)
    locked = {tuple(seat) for seat in plan.pins.get("locked", [])}
    cards = []
    for index, (team, (group, name)) in enumerate(zip(lineup, kind.model.team_names(plan.inputs, lineup), strict=True)):
        members, sheet = [], sheets[index] if sheets else None
        for key, seat in zip(team.members, scored.seats[index], strict=True):
            student = names.student(key)
            is_captain = bool(sheet and student and student.pk == sheet.captain)
            is_locked = (index, key) in locked
            members.append(Person(key, names(key), student, seat.values, seat.headline, is_locked, is_captain))
        added = _added_members(plan, sheet, team.members) if sheet else []
        cards.append(TeamCard(index, group, sheet.name if sheet else name, members, added, scored))
    return scored.headings, cards


def added_teams(plan: Plan) -> list[tuple[TeamSheet, list[Person]]]:
    """The teams that were made by hand beside a published plan's own, each with its members."""
    published = published_teams(plan)
    sheets = propose_sheets(plan)[len(plan.teams) :] if published and published.added else []
    return [(sheet, _added_members(plan, sheet, [])) for sheet in sheets]


def _added_members(plan: Plan, sheet: TeamSheet, planned: list[str]) -> list[Person]:
    names, keys = plan.inputs.names, {pk: student_key(pk) for pk in sorted(sheet.members)}
    return [
        Person(key, names.of_member(pk), names.student(key), is_captain=pk == sheet.captain)
        for pk, key in keys.items()
        if key not in planned
    ]


def find_people(plan: Plan, query: str, *, seated_too: bool = False) -> tuple[list[Person], int]:
    """The first few candidates without a seat who match the query, and how many match in all."""
    names, seated = plan.inputs.names, set() if seated_too else plan.members
    if not seated_too:
        seated |= {person.key for _sheet, members in added_teams(plan) for person in members}
    keys = [key for key in kind_of(plan.build).model.people(plan.inputs) if key not in seated]
    if query:
        keys = names.matching(keys, query)
    names.load(keys[:PEOPLE_LISTED])
    return [Person(key, names(key), names.student(key)) for key in keys[:PEOPLE_LISTED]], len(keys)


def plot_of(shown: Plan) -> dict[str, Any]:
    """The run's plans for a chart and its table. An adjusted plan is drawn beside those that the search found."""
    found = list(shown.run.plans.found().without_teams())
    plans = [*found, shown] if shown.origin_id else found
    goals, points = kind_of(shown.build).presenter.plotted(shown.inputs, plans)
    marks = [
        {
            "id": str(plan.pk),
            "name": str(plan),
            "values": point,
            "label": " / ".join(plan.landmark_labels),
            "adjusted": bool(plan.origin_id),
        }
        for plan, point in zip(plans, points, strict=True)
    ]
    return {
        "plot": {"axes": [goal.axis for goal in goals], "chosen": str(shown.pk), "plans": marks},
        "goals": goals,
        "plans": [(plan, figures(goals, point)) for plan, point in zip(found, points, strict=False)],
    }
