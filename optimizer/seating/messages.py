"""What the skills and squad models both say about a problem, a plan or a search."""

from optimizer.messages import Wording
from optimizer.messages import gettext_noop as _

NOT_LISTED = Wording("seating.not_listed", _("%(place)s: “%(id)s” is not in “%(listing)s”"))
LOCKED_TWICE = Wording("seating.locked_twice", _("%(place)s: “%(id)s” is locked twice"))
WRONG_SIZE = Wording("seating.wrong_size", _("The size of %(target)s is %(count)d, and should be %(size)d."))
LOCK_BROKEN = Wording("seating.lock_broken", _("%(who)s is locked in %(target)s, but is not there."))
SEATED_TWICE = Wording("seating.seated_twice", _("%(who)s has more than one seat."))
NOTHING_FOUND = Wording(
    "seating.nothing_found",
    _("The search ended before it found a plan that meets every limit. There may still be one."),
)
