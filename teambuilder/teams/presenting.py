"""A plan arranged for pages: its teams with names and figures, and its place among the run's plans."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Q

from teambuilder.accounts.models import Student
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Plan
from teambuilder.teams.publishing import propose_sheets

PEOPLE_LISTED = 24


@dataclass(frozen=True)
class Person:
    key: str
    name: str
    student: Student | None
    figures: Sequence[float] = ()
    is_locked: bool = False
    is_captain: bool = False


@dataclass(frozen=True)
class TeamCard:
    index: int
    group: str
    name: str
    members: list[Person]

    @property
    def title(self) -> str:
        return ", ".join(filter(None, [self.group, self.name]))

    @property
    def total(self) -> float:
        return sum(member.figures[0] for member in self.members)

    @property
    def is_locked(self) -> bool:
        return bool(self.members) and all(member.is_locked for member in self.members)


def team_cards(plan: Plan) -> tuple[list[str], list[TeamCard]]:
    """The headings of the members' figures, and the teams. A published plan has its teams' real names and captains."""
    kind, lineup, names = kind_of(plan.build), plan.lineup, plan.inputs.names
    names.load(plan.members)
    headings, figures = kind.seat_figures(plan.inputs, lineup)
    sheets = propose_sheets(plan) if plan.publications.standing().exists() else None
    locked = {tuple(seat) for seat in plan.pins.get("locked", [])}
    cards = []
    for index, (team, (group, name)) in enumerate(zip(lineup, kind.team_names(plan.inputs, lineup), strict=True)):
        members = []
        for key, row in zip(team.members, figures[index], strict=True):
            student = names.student(key)
            is_captain = bool(sheets and student and student.pk == sheets[index].captain)
            members.append(Person(key, names(key), student, row, (index, key) in locked, is_captain))
        cards.append(TeamCard(index, group, sheets[index].name if sheets else name, members))
    return headings, cards


def find_people(plan: Plan, query: str, *, seated_too: bool = False) -> tuple[list[Person], int]:
    """The first few who match, and how many do."""
    names, seated = plan.inputs.names, set() if seated_too else plan.members
    keys = [key for key in kind_of(plan.build).people(plan.inputs) if key not in seated]
    if query:
        keys = names.matching(keys, query, Q(cohort__builds=plan.build))
    names.load(keys[:PEOPLE_LISTED])
    return [Person(key, names(key), names.student(key)) for key in keys[:PEOPLE_LISTED]], len(keys)


def plot_of(plans: Sequence[Plan], shown: Plan) -> dict[str, Any]:
    """For the `plans` chart. An adjusted plan is drawn beside the plans that the search found."""
    return {
        "axes": [goal.axis for goal in kind_of(shown.build).goals(shown.inputs)],
        "chosen": str(shown.pk),
        "plans": [
            {
                "id": str(plan.pk),
                "name": str(plan),
                "values": plan.objectives,
                "label": " / ".join(plan.landmark_labels),
                "adjusted": bool(plan.origin_id),
            }
            for plan in ([*plans, shown] if shown.origin_id else plans)
        ],
    }
