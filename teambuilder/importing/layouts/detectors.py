"""How a column gets its role. Each detector judges it alone, the surest verdict wins, and a tie becomes a question."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import MARK_ROLES, Role
from teambuilder.importing.layouts.columns import Column, Sheet
from teambuilder.importing.layouts.contents import Contents

SEVERAL_ALLOWED = {Role.SKIP, Role.TERM, Role.KIND, Role.REMARK, Role.RESIT, Role.MEMBERS, Role.TAGS, Role.AWARD_GRADE}
SEVERAL_ALLOWED |= {Role.MARKS, Role.ITEM, Role.GRADE}
# How sure a verdict is: from the cells alone, from the heading, from both, and from cells that overrule the heading.
GUESSED, LIKELY, AGREED, SURE = 1, 2, 3, 4


class Verdict(NamedTuple):
    """A detector's answer. Of equally sure verdicts for a role that only one column can have, the lowest rank wins."""

    role: Role
    confidence: int
    reason: str
    rank: tuple[int, ...] = ()


Detector = Callable[[Column, Sheet], Verdict | None]


def judge(sheet: Sheet, *detectors: Detector) -> None:
    """Judges the filled columns that have no role. No detector sees another's verdict, so their order is immaterial."""
    free = [column for column in sheet.all(None) if column.sample]
    found = [(verdict, d.__name__, column) for column in free for d in detectors if (verdict := d(column, sheet))]
    taken = {column.role for column in sheet} - SEVERAL_ALLOWED
    for verdict, name, column in sorted(found, key=lambda each: (-each[0].confidence, each[0].rank, each[1])):
        if column.role is None and verdict.role not in taken:
            column.assign(verdict.role, verdict.reason)
            column.detector, column.confidence = name, verdict.confidence
            taken |= {verdict.role} - SEVERAL_ALLOWED
            if verdict.confidence == GUESSED and column.role != Role.EMAIL:
                sheet.contents.findings.warn(verdict.reason + ".", column.title)
        elif column.confidence == verdict.confidence and Role.SKIP in (roles := {column.role, verdict.role}):
            column.is_disputed |= not roles.isdisjoint([Role.STUDENT, *MARK_ROLES])
    for verdict, _name, column in found:
        if column.role is None:
            column.assign(Role.SKIP, _("Another column is “%s”") % verdict.role.label)


def by_heading(roles: Iterable[Role]) -> Detector:
    """A detector that gives a column the first of these roles that its heading is known for."""

    def known_heading(column: Column, sheet: Sheet) -> Verdict | None:
        ranked = ((role, rank) for role in roles if (rank := column.rank(role)) is not None)
        return next((Verdict(role, LIKELY, _("By its heading"), (rank,)) for role, rank in ranked), None)

    return known_heading


def ask_about(contents: Contents, title: str, role: Role, examples: list[str]) -> None:
    """Asks whether the column has this role or is left out."""
    options = {role.value: _("Yes, use it"), Role.SKIP.value: _("No, leave it out")}
    text = _("Does “%s” hold students’ own numbers?") if role == Role.STUDENT else _("Does “%s” hold marks to count?")
    contents.ask("columns", text % title, options, *examples, key=title)
