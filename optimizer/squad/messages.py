"""What the squad model says about a problem or a squad."""

from optimizer.messages import Wording
from optimizer.messages import gettext_noop as _

LOCKED_OUT_OF_ROLE = Wording("squad.locked_out_of_role", _("locked.%(role)s: “%(id)s” cannot fill this role"))
TOO_FEW = Wording(
    "squad.too_few", _("Too few candidates can fill %(roles)s: open seats %(seats)d, candidates %(count)d.")
)
SMALL_BUDGET = Wording(
    "squad.small_budget", _("The budget of %(budget)s is too small: the cheapest squad costs %(cost)s.")
)
SMALL_BUDGET_WITH_LOCKS = Wording(
    "squad.small_budget_with_locks",
    _("The budget of %(budget)s is too small: with the locks, the cheapest squad costs %(cost)s."),
)
OUT_OF_REACH = Wording(
    "squad.out_of_reach", _("The minimum for %(objective)s is %(minimum)s, but no squad at any price passes %(most)s.")
)
OUT_OF_BUDGET = Wording(
    "squad.out_of_budget",
    _("The minimum for %(objective)s is %(minimum)s, but the most within the budget is %(most)s."),
)
OUT_OF_BUDGET_WITH_OTHERS = Wording(
    "squad.out_of_budget_with_others",
    _(
        "The minimum for %(objective)s is %(minimum)s, but the most within the budget is %(most)s "
        "while these minimums hold: %(held)s."
    ),
)
MINIMUMS_CONFLICT = Wording(
    "squad.minimums_conflict", _("No squad within the budget meets all the minimums. Lower one, or raise the budget.")
)
OVER_BUDGET = Wording("squad.over_budget", _("The squad costs %(cost)s, over the budget of %(budget)s."))
OUT_OF_ROLE = Wording("squad.out_of_role", _("%(who)s cannot fill the role %(role)s."))
BELOW_MINIMUM = Wording(
    "squad.below_minimum", _("The squad has %(total)s in %(objective)s, below the minimum of %(minimum)s.")
)
INCOMPLETE = Wording("squad.incomplete", _("Only a complete squad can be compared. %(why)s"))
