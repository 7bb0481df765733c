"""The arrays that kernels work on. Students and teams are indexes from 1 within one part of the class; 0 is none."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from optimizer.kernels.records import record

# An array that Python passes to a kernel is annotated with its element type and its number of dimensions.
Indexes = Annotated[Any, np.uint16, 1]
IndexRows = Annotated[Any, np.uint16, 2]
Numbers = Annotated[Any, np.float64, 1]

# NumPy's integers, since numba compiles a routine once more for each plain constant that it is called with.
NOBODY: Any = np.int64(0)
# The two columns of `Board.pairs`: who leaves a move's first team, and who leaves its second.
GOING: Any = np.int64(0)
COMING: Any = np.int64(1)
ONE_PAIR: Any = np.int64(1)


# One criterion or rule; see kinds.py. It has `width` columns from `column`. `offset` is its place in `lookups`,
# in a team's `planes` or in a team's `places`.
TERM = record(f8="weight limit", u4="kind must column width offset count")
# `mate` is the next student in a ring of those who stay together. `friends[first_friend:][:friends]` are those whom
# the student would gain by joining, and `options[first_option:][:options]` the teams likewise.
STUDENT = record(u4="first_friend first_option", u2="friends options mate pinned")
# `load` is the team's `shortfall` times its size, and `fault` how far it is from its musts, rules and least size.
# `energy` adds penalties to the load, scaled by `pressure`.
# A team with a penalty is listed in `penalised`, at `penalised_at`.
TEAM = record(f8="shortfall load fault energy pressure", u2="size least most optional penalised_at")
# What concerns a whole board: the totals, the prices and the random generator.
# A fault costs `fault_price`. A shortfall over `cap` costs `cap_step`, and `cap_price` for each unit of load.
# The `..._odds` fields are the odds of each kind of move, out of 256.
HEADER = record(
    f8="load worst fault_price cap cap_price cap_step",
    u8="random",
    i8="faulty penalised uphill friend_odds option_odds pair_odds whole_odds",
)
POINT = record(f8="load worst")


class Tables(NamedTuple):
    """One part of the problem. It is never written to, so threads share it."""

    terms: Annotated[Any, TERM, 1]
    students: Annotated[Any, STUDENT, 1]
    codes: Annotated[Any, np.int64, 2]
    lookups: Numbers
    names: Indexes
    grid: Indexes
    places: IndexRows
    friends: Indexes
    options: Indexes
    movable: Indexes
    # How many temperatures of loss a move is allowed. Each move draws one.
    allowances: Numbers


class Board(NamedTuple):
    """One plan with everything that rescoring it needs. Each thread has its own."""

    header: Annotated[Any, HEADER, 1]
    teams: Annotated[Any, TEAM, 1]
    team_of: Indexes
    seat_of: Indexes
    members: IndexRows
    sums: Annotated[Any, np.int64, 2]
    # For each word of slots, a run of bit sets: none, then the slots with at most 0 absences, at most 1, and so on.
    planes: Annotated[Any, np.int64, 2]
    # The move in hand. Each row is a student who leaves the first team and one who leaves the second.
    pairs: IndexRows
    penalised: Indexes
    # Scratch counts by value, all 0 between uses.
    tallies: Indexes


class Archive(NamedTuple):
    """Valid plans that none beats, in no order. A free row has an infinite load."""

    points: Annotated[Any, POINT, 1]
    plans: IndexRows
