"""The nine criteria. Each is one class with its keys, its miss, its words, its bound and its lowerings."""

from collections.abc import Mapping
from typing import Any

from optimizer.groups import messages
from optimizer.groups.criteria.base import Criterion
from optimizer.groups.criteria.headcounts import Count, NotAlone
from optimizer.groups.criteria.likeness import Alike, Balance, Mix
from optimizer.groups.criteria.preferences import Avoid, Choices, Meet, Wishes
from optimizer.schema import ProblemError

__all__ = [
    "CRITERIA",
    "Alike",
    "Avoid",
    "Balance",
    "Choices",
    "Count",
    "Criterion",
    "Meet",
    "Mix",
    "NotAlone",
    "Wishes",
    "parse_criterion",
]

_CLASSES: tuple[type[Criterion], ...] = (Mix, Alike, Balance, NotAlone, Count, Meet, Wishes, Avoid, Choices)
CRITERIA: dict[str, type[Criterion]] = {each.model_fields["criterion"].default: each for each in _CLASSES}


def parse_criterion(data: Any) -> Criterion:
    """One criterion of a problem file."""
    if isinstance(data, Criterion):
        return data
    kind = data.get("criterion") if isinstance(data, Mapping) else None
    if not isinstance(kind, str) or kind not in CRITERIA:
        raise ProblemError(messages.NO_SUCH_CRITERION(kinds=", ".join(CRITERIA)))
    return CRITERIA[kind].model_validate(data)
