"""The building blocks of every problem file."""

from collections.abc import Callable, Container, Iterable, Mapping
from typing import Annotated, Any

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
OVER_LIMIT = Wording("over_limit", _("%(place)s: %(count)d is over the limit of %(limit)d"))
TOO_MANY_SEATS = Wording("too_many_seats", _("%(place)s: %(count)d seats is over the limit of %(limit)d"))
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
    """A part of a problem file. It cannot be changed, and refuses unknown keys and numbers that are not finite."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def require_unique(ids: Iterable[str], place: str, ref: Callable[[str], Ref | str] = str) -> None:
    """Raises ProblemError for a repeated id. `ref` says what the ids are of, such as `Ref.student`."""
    seen: set[str] = set()
    for index, key in enumerate(ids):
        if key in seen:
            raise ProblemError(REPEATED(place=place, index=index, id=ref(key)))
        seen.add(key)


def require_known(ids: Iterable[str], known: Container[str], place: str, ref: Callable[[str], Ref | str] = str) -> None:
    """Raises ProblemError for an id that is not among those `known`."""
    for key in ids:
        if key not in known:
            raise ProblemError(UNKNOWN(place=place, id=ref(key)))


def require_within(place: str, count: int, limit: int) -> None:
    if count > limit:
        raise ProblemError(OVER_LIMIT(place=place, count=count, limit=limit))


def require_seats_within_limit(place: str, seats: int) -> None:
    if seats > MAX_SEATS:
        raise ProblemError(TOO_MANY_SEATS(place=place, count=seats, limit=MAX_SEATS))


def refuse_long_lists(data: Any, limits: Mapping[str, int]) -> Any:
    """Returns a problem's raw data, unless a list in it is too long. It runs first, so that refusing is quick."""
    for key, limit in limits.items():
        if isinstance(data, Mapping) and isinstance(data.get(key), list | tuple):
            require_within(key, len(data[key]), limit)
    return data
