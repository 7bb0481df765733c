"""The part of a kind of build that arranges plans for pages."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from optimizer import Team
from teambuilder.teams.kinds.parts.model import Objectives
from teambuilder.teams.models import Build, Inputs, Plan, Run
from teambuilder.web.tags import score


@dataclass(frozen=True)
class Goal:
    """An objective, in the pages' words."""

    key: str
    label: str
    hint: str = ""
    digits: int = 2
    higher_is_better: bool = True
    caption: str = ""
    # Values are divided by this: a sum over so many members is shown as their mean, and 0.01 gives per cent.
    per: float = 1

    def of(self, objectives: Objectives) -> float:
        return objectives[self.key] / self.per

    @property
    def axis(self) -> dict[str, Any]:
        """For charts, which put better values up and to the right."""
        return {
            "key": self.key,
            "name": self.label,
            "digits": self.digits,
            "inverse": not self.higher_is_better,
            "caption": self.caption,
            "per": self.per,
        }


@dataclass(frozen=True)
class SeatFigures:
    """One member's `values`, under the plan's headings. `headline` is the one to show beside their name, if any."""

    values: Sequence[float | str | None] = ()
    headline: float | None = None


@dataclass(frozen=True)
class TeamFigure:
    """Something that holds for a team as a whole, in words and real units."""

    label: str
    text: str
    is_missed: bool = False


@dataclass(frozen=True)
class PlanFigures:
    """A plan's figures. `seats` has a list for each team, with a value under each of the `headings` for each member.

    `of_team` takes a team's index. It is a function so that a page of a large plan works out only the teams on it.
    """

    headings: list[str]
    seats: list[list[SeatFigures]]
    of_team: Callable[[int], list[TeamFigure]]

    @classmethod
    def totalled(cls, headings: list[str], seats: list[list[SeatFigures]], label: str, digits: int) -> "PlanFigures":
        """For kinds in which a team's figure is the sum of its members' headlines."""
        totals = [sum(seat.headline or 0 for seat in team) for team in seats]
        return cls(headings, seats, lambda index: [TeamFigure(label, score(totals[index], digits))])


class Presenter(ABC):
    """Gives the figures and context of the templates in templates/teams/<key>/."""

    seat_digits = 2
    teams_per_page = 20
    # A member's panel, and the editor's teams.
    member_template = "teams/_member.html"
    board_template = "teams/_board.html"

    @abstractmethod
    def goals(self, inputs: Inputs) -> list[Goal]:
        """The objectives of this run's plans."""

    @abstractmethod
    def quality_measures(self) -> list[Goal]:
        """The measures by which solvers are compared."""

    @abstractmethod
    def plan_details(self, plan: Plan) -> dict[str, Any]:
        """The context of plan.html."""

    def editor_details(self, plan: Plan) -> dict[str, Any]:
        """The context of the board."""
        return {}

    def overview(self, run: Run) -> dict[str, Any]:
        """The context of run.html, around the chosen plan."""
        return {}

    def plotted(self, inputs: Inputs, plans: Sequence[Plan]) -> tuple[list[Goal], list[Objectives]]:
        """The axes on which to choose among plans, and each plan's place on them."""
        return self.goals(inputs), [self.shown(plan) for plan in plans]

    def shown(self, plan: Plan, objectives: Objectives | None = None) -> Objectives:
        """The plan's objectives, or those after a swap in it, as its goals read them."""
        return objectives or plan.objectives

    def further_figures(self, plan: Plan) -> list[tuple[Goal, float]]:
        """Figures to show beside the objectives."""
        return []

    def setup_details(self, build: Build, inputs: Inputs | None) -> dict[str, Any]:
        """The context of setup.html."""
        return {}

    def seat_details(self, plan: Plan, team: int, member: str) -> dict[str, Any]:
        """The context of seat.html."""
        return {}

    @abstractmethod
    def figures(self, inputs: Inputs, teams: Sequence[Team]) -> PlanFigures:
        """The figures of each member and each team."""
