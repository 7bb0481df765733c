"""What skill teams and squads share: candidates who have one seat at most."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any, Protocol

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from optimizer import Team
from optimizer.results import Swap
from optimizer.seating.faults import Fault
from teambuilder.teams.kinds.parts import MOST_SUGGESTIONS, Adviser, LeftOut, Model, Objectives, lost_lock
from teambuilder.teams.models import Build, Inputs
from teambuilder.teams.names import Names

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Evaluation(Protocol):
    """What the two models' own evaluations have in common."""

    @property
    def objectives(self) -> Objectives: ...

    @property
    def broken(self) -> Sequence[Fault]: ...


class SeatingModel(Model):
    people_key = "candidates"

    @abstractmethod
    def evaluate(self, inputs: Inputs, teams: Sequence[Team]) -> Evaluation: ...

    @abstractmethod
    def best_swaps(
        self, inputs: Inputs, teams: Sequence[Team], seats: list[tuple[int, str]], joining: list[str], most: int
    ) -> list[Swap]:
        """The best ways to give one of the seats to one of those joining."""

    def score(self, inputs: Inputs, teams: Sequence[Team]) -> Objectives:
        return self.evaluate(inputs, teams).objectives

    def is_valid(self, inputs: Inputs, teams: Sequence[Team]) -> bool:
        return not self.evaluate(inputs, teams).broken


class SeatingAdviser(Adviser):
    def __init__(self, model: SeatingModel, why_no_swap: "StrOrPromise") -> None:
        self._model, self._why_no_swap = model, why_no_swap

    def broken_rules(self, inputs: Inputs, teams: Sequence[Team]) -> list[str]:
        faults = self._model.evaluate(inputs, teams).broken
        return [inputs.names.word(fault.message) for fault in faults if fault.kind != "lock"]

    def replacements(
        self, inputs: Inputs, teams: Sequence[Team], team: int, leaving: str, skip: Collection[str]
    ) -> list[Swap]:
        taken = {*skip, *(member for each in teams for member in each.members)}
        free = [person for person in self._model.people(inputs) if person not in taken]
        return self._model.best_swaps(inputs, teams, [(team, leaving)], free, MOST_SUGGESTIONS) if free else []

    def left_out(self, inputs: Inputs, teams: Sequence[Team], person: str) -> LeftOut:
        seats = [(index, member) for index, team in enumerate(teams) for member in team.members]
        swaps = self._model.best_swaps(inputs, teams, seats, [person], 1)
        return LeftOut([], swaps[0]) if swaps else LeftOut([str(self._why_no_swap)])


def require_settings(build: Build, key: str) -> None:
    if key not in build.options:
        raise ValidationError(_("Its settings are not finished."))


def apply_pins(
    candidates: list[dict[str, Any]], pins: dict[str, Any], targets: Collection[str], names: Names
) -> tuple[list[dict[str, Any]], dict[str, list[str]]]:
    """The candidates who have not withdrawn, and the locked ones by team or role."""
    gone = {person for _team, person in pins.get("withdrawn", [])}
    staying = [candidate for candidate in candidates if candidate["id"] not in gone]
    present = {candidate["id"] for candidate in staying}
    locked = defaultdict(list)
    for team, person in pins.get("locked", []):
        if person not in present:
            continue
        if (target := pins["teams"][team]["for"]) not in targets:
            raise lost_lock(names(person))
        locked[target].append(person)
    if not staying:
        raise ValidationError(_("There are no candidates to choose from."))
    return staying, dict(locked)
