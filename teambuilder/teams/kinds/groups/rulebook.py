"""The hard rules of a class build."""

from typing import Literal

from optimizer import rules
from optimizer.groups.rules import RULES
from optimizer.messages import Message, Wording, ngettext_lazy
from optimizer.messages import gettext_noop as _

LEFT_OUT = Wording("left_out", ngettext_lazy("%(who)s is left out", "%(who)s are left out", "count"))


class LeaveOut(rules.Rule):
    """The rule that gives students no team.

    The optimizer places everyone whom it is given, so it never sees this rule, nor its students.
    """

    title = _("Leave students out")
    meaning = _("They get no team, as when they have left the course.")

    rule: Literal["exclude"] = "exclude"
    students: rules.Students

    def is_kept(self, placement: rules.Placement) -> bool:
        return not placement.seats(self.students)

    def words(self) -> Message:
        return LEFT_OUT(who=self.who, count=len(self.students))


CLASS_RULES: dict[str, type[rules.Rule]] = {**RULES, LeaveOut.kind(): LeaveOut}
