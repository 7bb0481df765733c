"""What the skills model says about a problem or a plan."""

from optimizer.messages import Wording
from optimizer.messages import gettext_noop as _

TOO_MANY_SEATS = Wording(
    "skills.too_many_seats", _("The teams have more seats (%(seats)d) than there are candidates (%(count)d).")
)
OUT_OF_REACH = Wording(
    "skills.out_of_reach", _("%(team)s needs %(minimum)s in %(skill)s, but the most it can reach is %(most)s.")
)
OUT_OF_REACH_WITH_LOCKS = Wording(
    "skills.out_of_reach_with_locks",
    _("%(team)s needs %(minimum)s in %(skill)s, but with the locks the most it can reach is %(most)s."),
)
OUT_OF_REACH_WITH_OTHERS = Wording(
    "skills.out_of_reach_with_others",
    _(
        "%(team)s needs %(minimum)s in %(skill)s, but the most it can reach is %(most)s "
        "while these minimums hold: %(held)s."
    ),
)
TEAM_MINIMUM = Wording("skills.team_minimum", _("%(skill)s (%(team)s)"))
MINIMUMS_CONFLICT = Wording(
    "skills.minimums_conflict", _("Each minimum can be met alone, but no plan meets them all. Lower some of them.")
)
BELOW_MINIMUM = Wording(
    "skills.below_minimum", _("%(team)s has %(total)s in %(skill)s, below its minimum of %(minimum)s.")
)
