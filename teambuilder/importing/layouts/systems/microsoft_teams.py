"""Microsoft Teams: each assignment is followed by `Points`, its maximum, and `Feedback`."""

from teambuilder.importing.layouts.choices import KEY_ROLES, Role
from teambuilder.importing.layouts.columns import Column, Columns, rank
from teambuilder.importing.layouts.systems.system import System


def _assignments(columns: Columns) -> list[tuple[Column, Column]]:
    triples = zip(columns, columns[1:], columns[2:], strict=False)
    return [(item, top) for item, top, last in triples if (top.key, last.key) == ("points", "feedback")]


def _recognises(columns: Columns) -> bool:
    found = _assignments(columns)
    follows_student = any(rank(item, role) is not None for item, _top in found for role in KEY_ROLES)
    return bool(found) and not follows_student and all(len(set(top.sample)) <= 1 for _item, top in found)


def _claim_marks(columns: Columns) -> list[Column]:
    for item, maximums in _assignments(columns):
        item.maximums = maximums
        item.assign(Role.ITEM if maximums.sample else Role.SKIP)
    return []


MICROSOFT_TEAMS = System("Microsoft Teams", _recognises, _claim_marks)
