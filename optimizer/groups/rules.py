"""The hard rules of a class: `together`, `apart` and `lock`."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Set
from functools import cached_property
from typing import Annotated, Literal

from optimizer import rules
from optimizer.components import connect
from optimizer.groups import messages
from optimizer.messages import Message, Ref
from optimizer.messages import gettext_noop as _
from optimizer.schema import Id


class Ties:
    """What a class's rules come to, for the solvers: who is together, who is apart, and who is locked where."""

    def __init__(self, given: Iterable["GroupRule"]) -> None:
        self.bonds: list[list[str]] = []
        self.separations: list[list[str]] = []
        # The teams that each student is locked to. More than one is impossible.
        self.locks: dict[str, set[str]] = defaultdict(set)
        for rule in given:
            rule.lower(self)

    @cached_property
    def _blocks(self) -> dict[str, list[str]]:
        return {student: block for block in connect(self.bonds) for student in block}

    def block_of(self, student: str) -> list[str]:
        """The student and all who must share their team, in one order for them all."""
        return self._blocks.get(student) or [student]

    def blocks(self, students: Iterable[str]) -> list[list[str]]:
        """These students as blocks: sets who must share a team, and everyone else alone."""
        return [block for student in students if (block := self.block_of(student))[0] == student]

    @cached_property
    def pins(self) -> dict[str, set[str]]:
        """`locks`, extended to the mates of those who are locked."""
        pins: dict[str, set[str]] = {}
        for student, teams in self.locks.items():
            for mate in self.block_of(student):
                pins.setdefault(mate, set()).update(teams)
        return pins

    @cached_property
    def kept_from(self) -> dict[str, list[str]]:
        """For each student in an `apart` rule, the others in such rules with them."""
        others: dict[str, list[str]] = {}
        for students in self.separations:
            for student in students:
                others.setdefault(student, []).extend(other for other in students if other != student)
        return others


class GroupRule(rules.Rule):
    """A rule for class teams."""

    @abstractmethod
    def violation(self, team: str, members: Set[str]) -> int:
        """How many students are out of place, as far as one team shows. The team has one of the rule's students."""

    @abstractmethod
    def lower(self, ties: Ties) -> None:
        """Add what the rule demands."""


class Together(rules.Together, GroupRule):
    def violation(self, team: str, members: Set[str]) -> int:
        return sum(student not in members for student in self.students)

    def lower(self, ties: Ties) -> None:
        ties.bonds.append(self.students)


class Apart(rules.Apart, GroupRule):
    def violation(self, team: str, members: Set[str]) -> int:
        return sum(student in members for student in self.students) - 1

    def lower(self, ties: Ties) -> None:
        ties.separations.append(self.students)


class Lock(GroupRule):
    title = _("Put students in a team")
    meaning = _("They are in this team, whatever the criteria say.")

    rule: Literal["lock"] = "lock"
    students: rules.Students
    team: Annotated[Id, rules.Input("team", _("Team"))]

    def is_kept(self, placement: rules.Placement) -> bool:
        return all(placement.seats([student], self.team) for student in self.students)

    def words(self) -> Message:
        return messages.LOCKED(who=self.who, team=Ref.team(self.team))

    def violation(self, team: str, members: Set[str]) -> int:
        return 0 if team == self.team else sum(student in members for student in self.students)

    def lower(self, ties: Ties) -> None:
        for student in self.students:
            ties.locks[student].add(self.team)


RULES = rules.RuleKinds[GroupRule](Together, Apart, Lock)
