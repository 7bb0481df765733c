"""The part of a kind of build that helps a teacher to change a plan."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from optimizer import Team
from optimizer.results import Swap
from teambuilder.teams.models import Inputs

MOST_SUGGESTIONS = 5


@dataclass(frozen=True)
class LeftOut:
    """Why someone has no seat, and the best swap that would give them one."""

    reasons: list[str]
    swap: Swap | None = None


class Adviser(ABC):
    """Says what is wrong with a plan, and what would be better."""

    @abstractmethod
    def broken_rules(self, inputs: Inputs, teams: Sequence[Team]) -> list[str]:
        """A sentence for each rule or size that the plan breaks. A lock binds only the search, so it never counts."""

    def faults(self, inputs: Inputs, teams: Sequence[Team]) -> list[str]:
        """All that is wrong with an edited plan."""
        return self.broken_rules(inputs, teams)

    def conflict(self, inputs: Inputs, rules: Sequence[int]) -> list[str]:
        """The words of the problem's rules at these indexes, which cannot all hold."""
        return []

    @abstractmethod
    def replacements(
        self, inputs: Inputs, teams: Sequence[Team], team: int, leaving: str, skip: Collection[str]
    ) -> list[Swap]:
        """The best ways to give the seat of `leaving` to someone who is not in `skip`."""

    @abstractmethod
    def left_out(self, inputs: Inputs, teams: Sequence[Team], person: str) -> LeftOut:
        """Why this person has no seat."""
