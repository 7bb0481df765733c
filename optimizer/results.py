"""What a solver returns. `Result.model_dump_json()` is the result file."""

from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class _Output(BaseModel):
    model_config = ConfigDict(frozen=True, validate_by_name=True, serialize_by_alias=True)


class Team(_Output):
    """`target` is a competition, a skill team or a role; files call it `for`."""

    target: str = Field(validation_alias="for", serialization_alias="for")
    members: list[str]


class Plan(_Output):
    objectives: dict[str, float]
    teams: list[Team]


class Swap(NamedTuple):
    """One member of a plan's team replaced, and the plan's objectives after it."""

    team: int
    leaving: str
    joining: str
    objectives: dict[str, float]


class Outcome(_Output):
    """A solver's own part of the result.

    `conflict` indexes the problem's rules that cannot all hold. `notes` are sentences for the user, and
    `details` holds a model's further figures, such as a bound or a convergence history.
    """

    status: Status
    plans: list[Plan] = []
    reason: str | None = None
    conflict: list[int] = []
    notes: list[str] = []
    details: dict[str, Any] = {}


class Result(Outcome):
    format: Literal[1] = 1
    model: str
    solver: str
    seed: int
    seconds: float
