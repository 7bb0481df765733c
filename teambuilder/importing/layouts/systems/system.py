"""What there is to know about one learning system's gradebook."""

from collections.abc import Callable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import Role
from teambuilder.importing.layouts.columns import Column, Columns
from teambuilder.importing.layouts.marks import grades_in
from teambuilder.importing.layouts.words import Words


@dataclass(frozen=True)
class System:
    """`claim_marks` gives the items their role and scale, and returns the course's totals, the best first.

    `claim_students` runs before the usual search for the student's columns.
    """

    name: str
    recognises: Callable[[Columns], bool]
    claim_marks: Callable[[Columns], list[Column]]
    claim_students: Callable[[Columns], None] = lambda columns: None

    def assign_marks(self, columns: Columns, words: Words) -> None:
        """The grade is the first total that holds grades."""
        totals = self.claim_marks(columns)
        for total in totals:
            total.assign(Role.SKIP, _("Another total") if total.sample else _("Empty"))
        usable = (c for c in totals if not c.is_chosen and any(m.number or m.share for m in grades_in(c, words)))
        if not columns.first(Role.GRADE) and (best := next(usable, None)):
            best.assign(Role.GRADE)
        for column in columns.all(None):
            column.assign(Role.SKIP)
