"""Microsoft Teams: each assignment is followed by `Points`, its maximum, and `Feedback`."""

from teambuilder.importing.layouts.choices import Role
from teambuilder.importing.layouts.columns import Column, Columns
from teambuilder.importing.layouts.systems.system import System


def _assignments(columns: Columns) -> list[tuple[Column, Column]]:
    triples = zip(columns, columns[1:], columns[2:], strict=False)
    return [(item, top) for item, top, last in triples if (top.key, last.key) == ("points", "feedback")]


def _recognises(columns: Columns) -> bool:
    found = _assignments(columns)
    return bool(found) and found[0][0].index == 3 and columns[2].key == "emailaddress"


def _claim_marks(columns: Columns) -> list[Column]:
    for item, maximums in _assignments(columns):
        item.maximums = maximums
        item.assign(Role.ITEM if maximums.sample else Role.SKIP)
    return []


MICROSOFT_TEAMS = System("Microsoft Teams", _recognises, _claim_marks)
