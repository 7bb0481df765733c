"""Narrows down why a problem has no plan."""

from collections.abc import Callable, Sequence
from typing import TypeVar

# How long the narrowing may go on, after the problem is proven impossible.
NARROWING_SECONDS = 15.0

Item = TypeVar("Item")


def narrow_conflict(
    items: Sequence[Item], is_impossible: Callable[[list[Item]], bool], must_stop: Callable[[], bool]
) -> list[Item]:
    """The few `items` that are enough to leave no plan. Cut short, it keeps more than it needs to, but never too few.

    It drops ever shorter stretches of them, for as long as the rest are proven impossible.
    """
    kept, length = list(items), len(items)
    while length:
        start = 0
        while start < len(kept) and not must_stop():
            rest = kept[:start] + kept[start + length :]
            if is_impossible(rest):
                kept = rest
            else:
                start += length
        length = 0 if length == 1 else (min(length, len(kept)) + 1) // 2
    return kept
