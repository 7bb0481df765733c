"""The building blocks of every problem file."""

from collections.abc import Callable, Container, Iterable
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from optimizer.messages import TEXT, Message, Ref, Wording
from optimizer.messages import gettext_noop as _

MAX_CANDIDATES = 50_000
MAX_SEATS = 20_000

Id = Annotated[str, Field(strict=True, min_length=1, max_length=200)]
Number = Annotated[float, Field(strict=True)]
Fraction = Annotated[float, Field(strict=True, ge=0, le=1)]
Count = Annotated[int, Field(strict=True, ge=0)]
Size = Annotated[int, Field(strict=True, ge=1)]

REPEATED = Wording("repeated_id", _("%(place)s[%(index)d]: “%(id)s” is repeated"))
UNKNOWN = Wording("unknown_id", _("%(place)s: “%(id)s” is unknown"))


class ProblemError(ValueError):
    """The problem or the options cannot be used. Its text names the place and the cause.

    `message` is the same text as a `Message`, so that a page can show names in place of any ids.
    """

    @property
    def message(self) -> Message:
        cause = self.args[0] if self.args else ""
        return cause if isinstance(cause, Message) else TEXT(text=str(cause))


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def require_unique(ids: Iterable[str], place: str, ref: Callable[[str], Ref | str] = str) -> None:
    """`ref` says what the ids are of, such as `Ref.student`."""
    seen: set[str] = set()
    for index, key in enumerate(ids):
        if key in seen:
            raise ProblemError(REPEATED(place=place, index=index, id=ref(key)))
        seen.add(key)


def require_known(ids: Iterable[str], known: Container[str], place: str, ref: Callable[[str], Ref | str] = str) -> None:
    for key in ids:
        if key not in known:
            raise ProblemError(UNKNOWN(place=place, id=ref(key)))
