"""Connected components, such as the sets of students whom overlapping rules keep together."""

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def connect(groups: Iterable[Sequence[Node]]) -> list[list[Node]]:
    """Merge groups that share a member, in an order that depends only on the order given."""
    merged: dict[Node, list[Node]] = {}
    for group in groups:
        for node in group:
            one, other = merged.setdefault(group[0], [group[0]]), merged.setdefault(node, [node])
            if one is not other:
                larger, smaller = (one, other) if len(one) >= len(other) else (other, one)
                larger += smaller
                merged |= dict.fromkeys(smaller, larger)
    return list({id(group): group for group in merged.values()}.values())
