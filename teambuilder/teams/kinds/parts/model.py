"""The part of a kind of build that speaks to its optimizer model."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import optimizer
from optimizer import Problem, Result, Team
from optimizer.results import Outcome
from teambuilder.teams.models import Inputs

Objectives = dict[str, float]
MOST_PLANS = 50


@dataclass(frozen=True)
class Choice:
    """A plan worth offering."""

    plan: optimizer.Plan
    landmarks: list[str] = field(default_factory=list)
    is_suggested: bool = False


@dataclass(frozen=True)
class Found:
    """One search's work: the objectives of every plan, and the plans worth offering."""

    points: list[Objectives]
    plans: list[optimizer.Plan]


class Model(ABC):
    """What a plan is made of, what it scores, and which plans are worth offering."""

    # The key of the problem file that lists people.
    people_key: str

    @abstractmethod
    def obstacle(self, inputs: Inputs) -> Outcome | None:
        """What is plainly impossible, found without a search."""

    @abstractmethod
    def targets(self, inputs: Inputs) -> list[str]:
        """What each team of a plan is for, in order."""

    @abstractmethod
    def choose(self, inputs: Inputs, plans: Sequence[optimizer.Plan]) -> list[Choice]:
        """The plans to offer: at most MOST_PLANS, in the order to number them, with one suggested."""

    @abstractmethod
    def quality(self, inputs: Inputs, results: Sequence[Found]) -> list[Objectives]:
        """For each search, a value for each of `quality_measures`."""

    @abstractmethod
    def score(self, inputs: Inputs, teams: Sequence[Team]) -> Objectives:
        """The objectives of any plan, even one that an edit has made invalid."""

    def search(self, inputs: Inputs, solve: Callable[[Problem], Result], cancelled: Callable[[], bool]) -> Result:
        """Runs one search on the worker. `solve` applies the search's solver to a problem."""
        return solve(inputs.parsed)

    def polished(self, inputs: Inputs, plan: optimizer.Plan) -> optimizer.Plan:
        """A plan with objectives at least as good that a teacher would like better."""
        return plan

    def yardsticks(self, inputs: Inputs) -> dict[str, Any]:
        """Figures to measure the plans against, worked out on the worker and kept in the run's details."""
        return {}

    def rivals_for_a_seat(self, teams: Sequence[Team], team: int) -> list[Team]:
        """The teams among which a person may have only one seat."""
        return list(teams)

    def team_names(self, inputs: Inputs, teams: Sequence[Team]) -> list[tuple[str, str]]:
        """Each team's competition, which may be empty, and its own name."""
        return [("", inputs.names(team.target)) for team in teams]

    def team_titles(self, inputs: Inputs, teams: Sequence[Team]) -> list[str]:
        return [", ".join(filter(None, names)) for names in self.team_names(inputs, teams)]

    @abstractmethod
    def is_valid(self, inputs: Inputs, teams: Sequence[Team]) -> bool:
        """The plain check of every size, rule and lock. It shares no code with the solvers."""

    @abstractmethod
    def people(self, inputs: Inputs) -> list[str]:
        """The ids of everyone in the problem."""

    def records(self, inputs: Inputs) -> list[dict[str, Any]]:
        """Each person's entry in the stored problem."""
        return inputs.problem[self.people_key]
