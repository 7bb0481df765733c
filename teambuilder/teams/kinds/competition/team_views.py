"""A plan's teams as the page draws them: radars that show what is estimated, and each member's standing."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _

from optimizer.competition.problem import CompetitionProblem
from optimizer.competition.standing import Candidates
from teambuilder.collection.models import Attribute
from teambuilder.teams.models import Inputs, Plan

if TYPE_CHECKING:
    from teambuilder.teams.presenting import Person, TeamCard

COLOURS = 8


@dataclass(frozen=True)
class Standing:
    """A member's `place` among `of` candidates. `equals` counts those who are as strong."""

    place: int
    equals: int
    of: int

    def __str__(self) -> str:
        text = _("joint %(place)d of %(of)d") if self.equals else _("%(place)d of %(of)d")
        return text % {"place": self.place, "of": self.of}


@dataclass(frozen=True)
class MemberView:
    """A member as a team's tile shows them. `cells` has each attribute's value, and whether it is estimated."""

    person: "Person"
    colour: int
    standing: Standing
    seats: int
    cells: list[tuple[float | str | None, bool]]

    @property
    def series(self) -> dict[str, Any]:
        values, estimated = zip(*self.cells, strict=True)
        return {"name": self.person.name, "values": values, "estimated": estimated, "colour": self.colour}

    @property
    def radar(self) -> dict[str, Any]:
        return _radar([self])


class TeamViews:
    """Each team's members and radar. It is indexed by a team's card, so only the teams on the page are worked out."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.problem = plan, plan.inputs.parsed_as(CompetitionProblem)
        self._candidates: dict[str, Candidates] = {}

    def __getitem__(self, card: "TeamCard") -> dict[str, Any]:
        members = [
            MemberView(
                person,
                position % COLOURS,
                self.standing(card.index, person.key),
                sum(person.key in team["members"] for team in self.plan.teams),
                list(zip(person.figures[1:], estimated_axes(self.plan.inputs, person.key), strict=True)),
            )
            for position, person in enumerate(card.members)
        ]
        return {"members": members, "radar": _radar(members)}

    def standing(self, team: int, member: str) -> Standing:
        target = self.plan.teams[team]["for"]
        if target not in self._candidates:
            self._candidates[target] = candidates_in(self.plan, target)
        pool = self._candidates[target]
        return Standing(pool.place(member), pool.equals(member), len(pool))


def candidates_in(plan: Plan, competition: str) -> Candidates:
    seated = [member for team in plan.teams if team["for"] == competition for member in team["members"]]
    return Candidates(plan.inputs.parsed_as(CompetitionProblem), competition, seated)


def estimated_axes(inputs: Inputs, student: str) -> list[bool]:
    """For each of a student's six attributes, whether it is estimated.

    Runs of release 1.0.0 did not record this. Someone erased has the others' means throughout.
    """
    estimated = inputs.facts.get("estimated", {}).get(student, [])
    return [name in estimated or student.startswith("erased:") for name in Attribute.values]


def _radar(members: list[MemberView]) -> dict[str, Any]:
    axes = [str(label) for label in Attribute.labels]
    return {"axes": axes, "series": [member.series for member in members], "legend": False}
