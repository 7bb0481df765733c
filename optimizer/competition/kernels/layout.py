"""The arrays that kernels work on. Students, seats, teams and competitions are indexes; -1 is none."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from optimizer.kernels.records import record

# An array that Python passes to a kernel is annotated with its element type and its number of dimensions.
Indexes = Annotated[Any, np.int64, 1]
Seating = Annotated[Any, np.int32, 1]
Seatings = Annotated[Any, np.int32, 2]
Numbers = Annotated[Any, np.float64, 2]
Flags = Annotated[Any, np.bool_, 2]

# Energy is counted in whole units, so that any number of moves and their undoing leaves no rounding behind.
ENERGY_UNITS = 2.0**48


# `next` chains the seats of one student, starting from the student's `first`.
# `own` is the part of the base that is fixed for this student and competition. `weight` scales its penalty.
SEAT = record(f8="utility log_base exponent own leadership cooperation weight", i4="student next team competition")
# `left` is energy, which must not fall below the header's `least_energy`. `stamp` marks what a pass has visited.
STUDENT = record(f8="leadership cooperation", i8="left stamp", i4="first entries least most")
# A team's seats are `start` to `stop`, and those before `free` are pinned by locks. `share` is 1 / size.
TEAM = record(
    f8="share leadership leadership_squares cooperation cooperation_squares",
    i8="cost stamp",
    i4="start free stop competition",
)
# One seat of a move, and the student who is to take it.
CHANGE = record(i8="seat student")
# What concerns a whole board: the weights, the totals, the window and the random generator.
# A seat's exponent is `offset` + `sign` × social. The penalties price utility outside `low` to `high`.
# `lowest` and `highest` are the extremes of the seats' utilities, or only bounds on them while `stale` is set.
HEADER = record(
    f8="energy_weight leadership_weight cooperation_weight offset sign "
    "utility lowest highest low high penalty square_penalty",
    u8="random",
    i8="least_energy stamp changes stale",
)

# A student in a competition: the `group` to stay with, and the `team` that a lock demands.
ENTRY = record(i4="group team", b1="barred required")
# `rules.pools[pool_start:pool_stop]` may take a competition's free seats.
COMPETITION = record(i8="pool_start pool_stop quota_start quota_stop")
# `rules.separations[start:stop]` are a student's `apart` rules, and they must not bear `paired_tag` alone.
# `required` counts the competitions that they must enter.
TIES = record(i4="start stop paired_tag required")
SEPARATION = record(i4="rule competition")
QUOTA = record(i4="tag least most forbidden")

# One free seat of an enumeration. Its `cursor` runs through the pool, from that of level `above` to `last`, which
# leaves `needed` students to choose from. `owed` students must still enter the competition, in its `seats_after`.
LEVEL = record(i8="seat above needed seats_after owed_at_start owed cursor last entered")

# An archive's plan, and how many plans it holds and has dropped for lack of room.
POINT = record(f8="utility spread lowest", i8="row")
COUNTS = record(i8="size dropped")


class Board(NamedTuple):
    """One plan with everything that rescoring it needs. Each thread has its own; `own` is shared."""

    header: Annotated[Any, HEADER, 1]
    seats: Annotated[Any, SEAT, 1]
    students: Annotated[Any, STUDENT, 1]
    teams: Annotated[Any, TEAM, 1]
    move: Annotated[Any, CHANGE, 1]
    own: Numbers


class Rules(NamedTuple):
    """The rules as tables. Only the scratch arrays `marks` and `picks` are ever written to."""

    entries: Annotated[Any, ENTRY, 2]
    competitions: Annotated[Any, COMPETITION, 1]
    pools: Indexes
    free_seats: Indexes
    ties: Annotated[Any, TIES, 1]
    separations: Annotated[Any, SEPARATION, 1]
    group_starts: Indexes
    group_members: Indexes
    quotas: Annotated[Any, QUOTA, 1]
    tagged: Flags
    clashes: Flags
    marks: Indexes
    picks: Annotated[Any, np.int64, 2]


class Archive(NamedTuple):
    """Plans that none beats. The first `size` points run from strongest to fairest, each naming its row of `plans`."""

    counts: Annotated[Any, COUNTS, 1]
    points: Annotated[Any, POINT, 1]
    plans: Seatings


class Sieve(NamedTuple):
    """Scratch for the exact local search, as sifting.py describes it. `starts` bound each competition's seats."""

    starts: Indexes
    ends: Annotated[Any, np.int64, 2]
    vacancies: Annotated[Any, np.float32, 2]
    movers: Annotated[Any, np.float32, 2]
    gain_bounds: Annotated[Any, np.float32, 1]
    margin: float
