"""Fills roles with people who may each be able to fill several."""

from collections import deque

import numpy as np

from optimizer.arrays import Floats, Ints, Mask


def cheapest_filling(able: Mask, counts: Ints, costs: Floats) -> list[list[int]]:
    """Each role's people, filling as many seats as can be filled at the least cost. `able` is (roles, people).

    The sets of people who can all be seated form a matroid, so taking the cheapest who still fits is exact.
    """
    members: list[list[int]] = [[] for _count in counts]
    full = counts == 0  # roles from which no chain of moves leads to an empty seat
    empty = int(counts.sum())
    queue = np.argsort(costs, kind="stable")
    while empty and len(queue := queue[able[~full].any(axis=0)[queue]]):
        for place, person in enumerate(queue.tolist()):
            if not _make_room(person, able, counts, members, full):
                queue = queue[place + 1 :]
                break
            empty -= 1
            if not empty:
                break
        else:
            break
    return members


def short_roles(able: Mask, counts: Ints, members: list[list[int]]) -> list[int]:
    """After a filling that left a seat empty: roles that between them have more seats than people."""
    roles = [next(role for role, count in enumerate(counts) if len(members[role]) < count)]
    for role in roles:
        roles += [other for other, seated in enumerate(members) if other not in roles and able[role, seated].any()]
    return sorted(roles)


def _make_room(person: int, able: Mask, counts: Ints, members: list[list[int]], full: Mask) -> bool:
    """Seat the person, moving others between roles if need be. On failure, mark the roles tried as full."""
    arrivals: dict[int, tuple[int, int | None]] = dict.fromkeys(
        np.flatnonzero(able[:, person] & ~full).tolist(), (person, None)
    )
    waiting = deque(arrivals)
    while waiting:
        role: int | None = next((role for role in waiting if len(members[role]) < counts[role]), None)
        if role is not None:
            while role is not None:
                mover, former = arrivals[role]
                members[role].append(mover)
                if former is not None:
                    members[former].remove(mover)
                role = former
            return True
        source = waiting.popleft()
        movable = able[:, members[source]]
        for target in np.flatnonzero(movable.any(axis=1) & ~full).tolist():
            if target not in arrivals:
                arrivals[target] = (members[source][movable[target].argmax()], source)
                waiting.append(target)
    full[list(arrivals)] = True
    return False
