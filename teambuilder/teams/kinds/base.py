"""What the one pipeline asks of each kind of build."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

import optimizer
from optimizer import Team
from optimizer.results import Outcome, Swap
from teambuilder.teams.forms import BuildForm
from teambuilder.teams.models import Build, Inputs, Plan, Run

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

Objectives = dict[str, float]
MOST_PLANS = 50
MOST_SUGGESTIONS = 5


@dataclass(frozen=True)
class Goal:
    """An objective, in the pages' words."""

    key: str
    label: str
    hint: str = ""
    digits: int = 2
    higher_is_better: bool = True
    caption: str = ""
    # A sum over this many members is shown as their mean.
    per: int = 1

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


@dataclass(frozen=True)
class LeftOut:
    """Why someone has no seat, and the best swap that would give them one."""

    reasons: list[str]
    swap: Swap | None = None


def lost_lock(name: str) -> ValidationError:
    message = _("%s is locked in a team that this build no longer has. Unlock that seat, or change the settings.")
    return ValidationError(message % name)


class Kind(ABC):
    """`key` is the optimizer's model, and the folder of this kind's templates under templates/teams/."""

    key: str
    title: "StrOrPromise"
    purpose: "StrOrPromise"
    form: type[BuildForm]
    compared_by_default: tuple[str, ...]
    seat_digits = 2
    has_rules = False
    needs_cohorts = False
    can_simulate = False
    # Where the settings name each team, a name says which published team it is better than its members do.
    teachers_name_teams = True

    @abstractmethod
    def freeze(self, build: Build, pins: dict[str, Any] | None = None) -> Inputs:
        """Unsaved inputs from today's records. Raises ValidationError where the build is incomplete."""

    @abstractmethod
    def obstacle(self, inputs: Inputs) -> Outcome | None:
        """What is plainly impossible, found without a search."""

    @abstractmethod
    def targets(self, inputs: Inputs) -> list[str]:
        """What each team of a plan is for, in order."""

    @abstractmethod
    def goals(self, inputs: Inputs) -> list[Goal]: ...

    @abstractmethod
    def choose(self, inputs: Inputs, plans: Sequence[optimizer.Plan]) -> list[Choice]:
        """At most MOST_PLANS, in the order to number them, with one suggested."""

    @abstractmethod
    def quality(self, inputs: Inputs, results: Sequence[Found]) -> list[Objectives]:
        """For each search, a value for each of `quality_measures`."""

    @abstractmethod
    def quality_measures(self) -> list[Goal]: ...

    @abstractmethod
    def score(self, inputs: Inputs, teams: Sequence[Team]) -> Objectives: ...

    @abstractmethod
    def broken_rules(self, inputs: Inputs, teams: Sequence[Team]) -> list[str]:
        """A sentence for each. A lock binds only the search, so moving a locked member breaks nothing."""

    def faults(self, inputs: Inputs, teams: Sequence[Team]) -> list[str]:
        """All that is wrong with an edited plan."""
        return self.broken_rules(inputs, teams)

    @abstractmethod
    def replacements(
        self, inputs: Inputs, teams: Sequence[Team], team: int, leaving: str, skip: Collection[str]
    ) -> list[Swap]: ...

    @abstractmethod
    def left_out(self, inputs: Inputs, teams: Sequence[Team], person: str) -> LeftOut: ...

    @abstractmethod
    def seat_figures(self, inputs: Inputs, teams: Sequence[Team]) -> tuple[list[str], list[list[list[Any]]]]:
        """Column headings, and their values for each team and member. The first is the one to show alone."""

    @abstractmethod
    def plan_details(self, plan: Plan) -> dict[str, Any]:
        """The context of plan.html."""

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
        """Shown beside the objectives."""
        return []

    def variations(self, build: Build) -> list[dict[str, Any]]:
        """Changes to the problem to try as well, for the overview."""
        return []

    def follow_up(self, run: Run, asked: Mapping[str, Any]) -> tuple[str, dict[str, Any]]:
        """The solver and problem of the further question that this kind's result page offers."""
        raise ValidationError(_("There is nothing more to ask of this run."))

    def setup_details(self, build: Build, inputs: Inputs | None) -> dict[str, Any]:
        """The context of setup.html."""
        return {}

    def seat_details(self, plan: Plan, team: int, member: str) -> dict[str, Any]:
        """The context of seat.html."""
        return {}

    def polished(self, inputs: Inputs, plan: optimizer.Plan) -> optimizer.Plan:
        """A plan with the same objectives that a teacher would like better."""
        return plan

    def yardsticks(self, inputs: Inputs) -> dict[str, Any]:
        """Figures to measure the plans against, worked out on the worker and kept in the run's details."""
        return {}

    def people(self, inputs: Inputs) -> list[str]:
        return [candidate.id for candidate in inputs.parsed.candidates]

    def rivals_for_a_seat(self, teams: Sequence[Team], team: int) -> list[Team]:
        """The teams among which a person may have only one seat."""
        return list(teams)

    def team_names(self, inputs: Inputs, teams: Sequence[Team]) -> list[tuple[str, str]]:
        """Each team's competition, which may be empty, and its own name."""
        return [("", inputs.names(team.target)) for team in teams]

    def team_titles(self, inputs: Inputs, teams: Sequence[Team]) -> list[str]:
        return [", ".join(filter(None, names)) for names in self.team_names(inputs, teams)]

    def conflict(self, inputs: Inputs, rules: Sequence[int]) -> list[str]:
        return []

    def can_publish(self, build: Build) -> bool:
        return build.table_id is None

    def activities_of(self, plan: Plan) -> list[int | None]:
        """The competition in which each team is published. None where publishing must create it."""
        return [plan.build.activities.values_list("pk", flat=True).first()] * len(plan.teams)
