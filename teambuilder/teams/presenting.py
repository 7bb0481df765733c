"""A plan arranged for pages: its teams with names and figures, and its place among the run's plans."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from teambuilder.accounts.models import Student
from teambuilder.teams.differences import figures
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.kinds.parts import TeamFigure
from teambuilder.teams.models import Plan
from teambuilder.teams.proposing import is_published, propose_sheets

PEOPLE_LISTED = 24


@dataclass(frozen=True)
class Person:
    key: str
    name: str
    student: Student | None
    figures: Sequence[float | None] = ()
    headline: float | None = None
    is_locked: bool = False
    is_captain: bool = False


@dataclass(frozen=True)
class TeamCard:
    index: int
    group: str
    name: str
    members: list[Person]
    figures: Sequence[TeamFigure] = ()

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
    sheets = propose_sheets(plan) if is_published(plan) else None
    locked = {tuple(seat) for seat in plan.pins.get("locked", [])}
    cards = []
    for index, (team, (group, name)) in enumerate(zip(lineup, kind.model.team_names(plan.inputs, lineup), strict=True)):
        members = []
        for key, row in zip(team.members, scored.seats[index], strict=True):
            student = names.student(key)
            is_captain = bool(sheets and student and student.pk == sheets[index].captain)
            members.append(
                Person(key, names(key), student, row.values, row.headline, (index, key) in locked, is_captain)
            )
        cards.append(TeamCard(index, group, sheets[index].name if sheets else name, members, scored.teams[index]))
    return scored.headings, cards


def find_people(plan: Plan, query: str, *, seated_too: bool = False) -> tuple[list[Person], int]:
    """The first few who match, and how many do."""
    names, seated = plan.inputs.names, set() if seated_too else plan.members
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
