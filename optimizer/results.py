"""What a solver returns. `Result.model_dump_json()` is the result file."""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, model_validator

from optimizer.messages import Message

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class _Output(BaseModel):
    model_config = ConfigDict(frozen=True, validate_by_name=True, serialize_by_alias=True)


class Team(_Output):
    """The members of one team. `target` is its competition, class team, skill team or role; files call it `for`."""

    target: str = Field(validation_alias="for", serialization_alias="for")
    members: list[str]


class Plan(_Output):
    """One way to make the teams, and its objectives."""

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

    `conflict` indexes the problem's rules that cannot all hold. `details` holds a model's further figures, such
    as a bound or a convergence history.

    A solver gives `reason_message` and `note_messages`. `reason` and `notes` are the same in English, with bare ids.
    """

    status: Status
    plans: list[Plan] = []
    reason: str | None = None
    conflict: list[int] = []
    notes: list[str] = []
    details: dict[str, Any] = {}
    reason_message: Message | None = None
    note_messages: list[Message] = []

    @model_validator(mode="before")
    @classmethod
    def _with_messages_and_their_text(cls, data: Any) -> Any:
        """Fills in whichever is missing: a solver gives no text, and a file from release 1.0.0 no messages."""
        if not isinstance(data, dict):
            return data
        data = dict(data)
        if isinstance(data.get("reason_message"), Message):
            data.setdefault("reason", data["reason_message"].text())
        elif isinstance(data.get("reason"), str):
            data.setdefault("reason_message", Message.load(data["reason"]))
        if "notes" not in data:
            data["notes"] = [Message.model_validate(note).text() for note in data.get("note_messages", [])]
        elif isinstance(data["notes"], list):
            data.setdefault("note_messages", [Message.load(note) for note in data["notes"] if isinstance(note, str)])
        return data


def impossible(reason: Message, conflict: Iterable[int] = (), **details: Any) -> Outcome:
    """The outcome for a problem that is proven to have no plan. `conflict` indexes the rules to blame."""
    return Outcome(status="infeasible", reason_message=reason, conflict=sorted(set(conflict)), details=details)


class Result(Outcome):
    """A solver's outcome, with what was run and how many seconds the search took."""

    format: Literal[1] = 1
    model: str
    solver: str
    seed: int
    seconds: float
