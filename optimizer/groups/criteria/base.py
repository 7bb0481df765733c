"""The base class of the criteria, and the two things that each must give the solvers: a bound and a term."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from optimizer.groups import messages
from optimizer.groups.kernels.kinds import SLACK
from optimizer.groups.parts import Part
from optimizer.groups.roster import Column, Sparse, TeamSpec
from optimizer.groups.rows import TeamRows
from optimizer.messages import Message, Ref
from optimizer.schema import Id, Number, ProblemError

MAX_WEIGHT = 1_000_000
Allowance = Annotated[Number, Field(ge=0)]


class Floor(NamedTuple):
    """A criterion's lower bound in one part: so many teams miss it, by this `amount` of miss × size in all.

    `why` gives the count that shows it.
    """

    teams: int = 0
    amount: float = 0.0
    why: Message | None = None


@dataclass
class Term:
    """A criterion or a rule as the kernels measure it; kernels/kinds.py says what each kind reads.

    Each of `columns` has a number for every student of the part, in order. `names` lists classmates by student.
    `grid` has rows of cells, `rows` each student's row, and `places` each team's place in a row.
    """

    kind: int
    columns: list[list[int]] = field(default_factory=list)
    count: int = 0
    limit: float = 0.0
    lookups: Sequence[float] = ()
    names: Mapping[str, Sequence[str]] | None = None
    grid: Sequence[Sequence[int]] = ()
    rows: Sequence[int] = ()
    places: Sequence[int] = ()


class Criterion(Sparse):
    """Something that a teacher wants of every team, about one field. Methods take that field's `Column`."""

    criterion: str
    field: Id
    weight: Annotated[Number, Field(ge=0, le=MAX_WEIGHT)] = 1.0
    must: Annotated[bool, Field(strict=True)] = False

    @abstractmethod
    def miss(self, column: Column, members: Sequence[str], team: TeamSpec) -> float:
        """How far a team with at least one member falls short, from 0 (met) to 1."""

    @abstractmethod
    def words(self) -> Message:
        """The criterion as a clause, such as "everyone is with someone they named in wishes"."""

    @abstractmethod
    def floor(self, column: Column, part: Part) -> Floor:
        """What counting shows that no plan avoids."""

    @abstractmethod
    def lower(self, column: Column, part: Part) -> Term:
        """The same miss, for the kernels."""

    @abstractmethod
    def require(self, column: Column, team: TeamRows) -> None:
        """Add the rows that make the integer program keep this as a must."""

    @abstractmethod
    def check(self, column: Column, students: Mapping[str, int], teams: Sequence[TeamSpec]) -> None:
        """Raise ProblemError for a value that this cannot read. `students` gives each one's place in the file."""

    def violation(self, column: Column, members: Sequence[str], team: TeamSpec, miss: float) -> float:
        """How far a team with that miss is from keeping this as a must, in students. 0 where it keeps it."""
        return miss * len(members) if miss > SLACK else 0.0

    @property
    def about(self) -> Ref:
        """The criterion's field, for a message."""
        return Ref.field(self.field)

    def _require_type(self, column: Column, students: Mapping[str, int], kind: Any, wanted: Message) -> None:
        for student, value in column.values.items():
            if not isinstance(value, kind):
                place = self._place(students[student])
                raise ProblemError(messages.WRONG_TYPE(place=place, kind=self.criterion, wanted=wanted))

    def _place(self, index: int) -> str:
        return f"students[{index}].fields.{self.field}"
