"""What is wrong with a skills plan or a squad, in the words that both models use."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from gettext import gettext as _
from typing import Literal

from optimizer.messages import Message, Ref
from optimizer.results import Outcome, Team
from optimizer.schema import ProblemError
from optimizer.seating import messages
from optimizer.seating.validation import require_listed


@dataclass(frozen=True)
class Fault:
    """One broken constraint. `target` is its team or role, and `subject` its candidate, skill or objective."""

    kind: Literal["size", "repeat", "lock", "minimum", "role", "budget"]
    message: Message
    target: str | None = None
    subject: str | None = None


def members_by_target(
    teams: Sequence[Team], targets: Collection[str], candidates: Collection[str]
) -> dict[str, list[str]]:
    """Every target's members; none where the plan leaves it out. An unknown id raises ProblemError."""
    members: dict[str, list[str]] = {target: [] for target in targets}
    for index, team in enumerate(teams):
        if team.target not in members:
            fault = {"index": index, "id": team.target}
            raise ProblemError(_("teams[%(index)d].for: the problem has no “%(id)s”") % fault)
        require_listed(team.members, candidates, f"teams[{index}].members", "candidates")
        members[team.target] += team.members
    return members


def seating_faults(
    members: Mapping[str, Sequence[str]], sizes: Mapping[str, int], locked: Mapping[str, Sequence[str]]
) -> list[Fault]:
    """Wrong sizes, broken locks, and people with more than one seat."""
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


def nothing_found() -> Outcome:
    """The outcome of a search that ended with neither a plan nor a proof that there is none."""
    return Outcome(status="unknown", reason_message=messages.NOTHING_FOUND())
