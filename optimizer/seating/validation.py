"""Checks that a skills or squad problem file refers only to what it lists."""

from collections.abc import Collection, Iterable, Sequence
from gettext import gettext as _

from optimizer.messages import Ref
from optimizer.schema import ProblemError
from optimizer.seating import messages


def require_listed(keys: Iterable[str], known: Collection[str], place: str, listing: str) -> None:
    """Raises ProblemError for a key that is missing from the file's list named `listing`."""
    for key in keys:
        if key not in known:
            named = Ref.student(key) if listing == "candidates" else key
            raise ProblemError(messages.NOT_LISTED(place=place, id=named, listing=listing))


def require_locks_fit(locks: Iterable[tuple[str, Sequence[str], int]], candidates: Collection[str]) -> None:
    """Raises ProblemError for a lock on someone unknown or already locked, and for more locks than seats.

    Each of `locks` is a place in the file, the ids locked there, and the seats that it has.
    """
    seen: set[str] = set()
    for place, locked, seats in locks:
        require_listed(locked, candidates, place, "candidates")
        if len(locked) > seats:
            counts = {"place": place, "count": len(locked), "seats": seats}
            raise ProblemError(_("%(place)s: more are locked (%(count)d) than there are seats (%(seats)d)") % counts)
        for key in locked:
            if key in seen:
                raise ProblemError(messages.LOCKED_TWICE(place=place, id=Ref.student(key)))
            seen.add(key)
