"""The ways in which a kernel can measure a team. Criteria lower themselves to these, so it imports no compiler.

Each gives an *amount*: the team's miss times its size. `columns` are whole numbers, one for each student, which a
team keeps the sums of. Student 0 is nobody: every column is 0 there, so a move is a swap with nobody.
"""

# columns: a digit for the student's value. The sum is a key into `lookups`, which has `count` amounts for each size.
LOOKUP = 0
# columns: 1 for a match. Exactly one in a team is a miss.
ALONE = 1
# columns: 1 for a match. A team wants from `count` to `limit` of them.
COUNT = 2
# columns: 1 if known; the standard score in SCORE_UNITS. `limit` is the tolerance.
BALANCE = 3
# columns: the slots in which the student is absent, 64 to a column. A team wants `count` slots; `limit` is
# 1 / `count`.
MEET = 4
# The kinds from here on read a team's members, and not its sums.
# columns: 1 if the student names anybody; where the names start; where they stop.
WISHES = 5
AVOID = 6
# columns: the place in the class's range, from 1 to RANGE_UNITS + 1, or 0 if unknown. `limit` is the free range.
RANGE = 7
# columns: the value's number, or 0 if unknown; how many have it. `lookups` sums the fair counts, rounded down, by size.
MIX = 8
# columns: the value's number, or 0 if unknown.
COMMONEST = 9
# columns: where the student's row of the grid starts. Each team has a place in the row. A cell is worth `limit`.
GRID = 10

SCORE_UNITS = 2.0**42
RANGE_UNITS = 2.0**50
# Names are padded to a multiple of this, so that the usual short lists are read without a branch.
NAMES_AT_ONCE = 4
# A miss or a difference of shortfalls this small is rounding.
SLACK = 1e-9
