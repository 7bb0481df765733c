"""What is wrong with a problem or a plan, in the words that both models use."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from gettext import gettext as _
from typing import Any, Literal

from optimizer.messages import Message, Ref
from optimizer.results import Outcome, Team
from optimizer.schema import MAX_CANDIDATES, MAX_SEATS, ProblemError
from optimizer.seating import messages


@dataclass(frozen=True)
class Fault:
    """One broken constraint. `target` is its team or role, and `subject` its candidate, skill or objective."""

    kind: Literal["size", "repeat", "lock", "minimum", "role", "budget"]
    message: Message
    target: str | None = None
    subject: str | None = None


def refuse_too_many_candidates(data: Any) -> Any:
    candidates = data.get("candidates") if isinstance(data, Mapping) else None
    if isinstance(candidates, list | tuple) and len(candidates) > MAX_CANDIDATES:
        counts = {"count": len(candidates), "limit": MAX_CANDIDATES}
        raise ProblemError(_("candidates: %(count)d is over the limit of %(limit)d") % counts)
    return data


def refuse_too_many_seats(seats: int, place: str) -> None:
    if seats > MAX_SEATS:
        counts = {"place": place, "count": seats, "limit": MAX_SEATS}
        raise ProblemError(_("%(place)s: %(count)d seats is over the limit of %(limit)d") % counts)


def require_known(keys: Iterable[str], known: Collection[str], place: str, listing: str) -> None:
    for key in keys:
        if key not in known:
            named = Ref.student(key) if listing == "candidates" else key
            raise ProblemError(messages.NOT_LISTED(place=place, id=named, listing=listing))


def require_locks_fit(locks: Iterable[tuple[str, Sequence[str], int]], candidates: Collection[str]) -> None:
    """Each of `locks` is a place in the file, the ids locked there, and the seats that it has."""
    seen: set[str] = set()
    for place, locked, seats in locks:
        require_known(locked, candidates, place, "candidates")
        if len(locked) > seats:
            counts = {"place": place, "count": len(locked), "seats": seats}
            raise ProblemError(_("%(place)s: more are locked (%(count)d) than there are seats (%(seats)d)") % counts)
        for key in locked:
            if key in seen:
                raise ProblemError(messages.LOCKED_TWICE(place=place, id=Ref.student(key)))
            seen.add(key)


def members_by_target(
    teams: Sequence[Team], targets: Collection[str], candidates: Collection[str]
) -> dict[str, list[str]]:
    """Every target's members; none where the plan leaves it out. An unknown id raises ProblemError."""
    members: dict[str, list[str]] = {target: [] for target in targets}
    for index, team in enumerate(teams):
        if team.target not in members:
            fault = {"index": index, "id": team.target}
            raise ProblemError(_("teams[%(index)d].for: the problem has no “%(id)s”") % fault)
        require_known(team.members, candidates, f"teams[{index}].members", "candidates")
        members[team.target] += team.members
    return members


def seating_faults(
    members: Mapping[str, Sequence[str]], sizes: Mapping[str, int], locked: Mapping[str, Sequence[str]]
) -> list[Fault]:
    faults = []
    for target, size in sizes.items():
        if len(members[target]) != size:
            message = messages.WRONG_SIZE(target=Ref.team(target), count=len(members[target]), size=size)
            faults.append(Fault("size", message, target))
        for key in sorted(set(locked.get(target, ())) - set(members[target])):
            message = messages.LOCK_BROKEN(who=Ref.student(key), target=Ref.team(target))
            faults.append(Fault("lock", message, target, key))
    seats = Counter(key for team in members.values() for key in team)
    repeated = [key for key, count in seats.items() if count > 1]
    return faults + [Fault("repeat", messages.SEATED_TWICE(who=Ref.student(key)), subject=key) for key in repeated]


def impossible(reason: Message) -> Outcome:
    return Outcome(status="infeasible", reason_message=reason)


def nothing_found() -> Outcome:
    return Outcome(status="unknown", reason_message=messages.NOTHING_FOUND())
