"""The building blocks of every problem file."""

from collections.abc import Iterable
from gettext import gettext as _
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

MAX_CANDIDATES = 50_000
MAX_SEATS = 20_000

Id = Annotated[str, Field(strict=True, min_length=1, max_length=200)]
Number = Annotated[float, Field(strict=True)]
Fraction = Annotated[float, Field(strict=True, ge=0, le=1)]
Count = Annotated[int, Field(strict=True, ge=0)]
Size = Annotated[int, Field(strict=True, ge=1)]


class ProblemError(ValueError):
    """The problem or the options cannot be used. The message names the place and the cause."""


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def require_unique(ids: Iterable[str], place: str) -> None:
    seen: set[str] = set()
    for index, key in enumerate(ids):
        if key in seen:
            fault = {"place": place, "index": index, "id": key}
            raise ProblemError(_("%(place)s[%(index)d]: “%(id)s” is repeated") % fault)
        seen.add(key)
