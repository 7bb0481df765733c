"""Which team of one line-up is which team of another."""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Container, Hashable, Mapping

# By index: what each team is for, and its members.
Lineup = Mapping[int, tuple[Hashable, Collection[Hashable]]]


def pair_teams(ours: Lineup, theirs: Lineup, never_with_strangers: Container[int] = ()) -> dict[int, int]:
    """Pairs our teams with theirs, by index, among teams for the same thing.

    Those that share most members are paired first, then the rest in order. Their teams in `never_with_strangers` are
    paired only with one that shares a member.
    """
    seats = {(target, member): index for index, (target, members) in theirs.items() for member in members}
    shared = Counter(
        (index, seats[target, member])
        for index, (target, members) in ours.items()
        for member in members
        if (target, member) in seats
    )
    partners: dict[int, int] = {}
    free = set(theirs)
    for index, partner in sorted(shared, key=lambda pair: (-shared[pair], pair)):
        if index not in partners and partner in free:
            partners[index] = partner
            free.remove(partner)
    spare: dict[Hashable, deque[int]] = defaultdict(deque)
    for partner in sorted(free):
        if partner not in never_with_strangers:
            spare[theirs[partner][0]].append(partner)
    for index, (target, _members) in ours.items():
        if index not in partners and spare[target]:
            partners[index] = spare[target].popleft()
    return partners
