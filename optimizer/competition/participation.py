"""Seating as many different students as the rules allow.

The largest number is found first, with a plan that has it. It is then written as `entries` rules, so that every solver
keeps it, and that plan shows that they can be kept.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import highspy
import numpy as np

from optimizer.arrays import Array
from optimizer.competition.feasibility import Repairer
from optimizer.competition.integer_program import Program, TooLarge
from optimizer.competition.obstacles import find_obstacle
from optimizer.competition.problem import CompetitionProblem
from optimizer.competition.rules import Entries, no_further_seats
from optimizer.competition.tables import Tables
from optimizer.highs import set_options, solve_within
from optimizer.search import Options, Search
from optimizer.stopwatch import Stopwatch

# Among plans that seat equally many, the stronger is preferred. All strength together is worth less than one student.
STRENGTH_SHARE = 0.4
CLOSE_ENOUGH = 0.01


@dataclass(frozen=True)
class Widest:
    """How many different `students` can be seated, and the `problem` with rules added so that every plan does.

    With `is_proven`, no plan seats more. With `narrows`, the rules also say who may have several seats, and so shut out
    some plans that seat as many.
    """

    problem: CompetitionProblem
    students: int
    is_proven: bool = True
    narrows: bool = False


def seat_most_students(
    problem: CompetitionProblem, seconds: float, cancelled: Callable[[], bool] = lambda: False
) -> Widest | None:
    """Finds the most students that a plan can seat. None where there is no plan, or none was found in time."""
    if find_obstacle(problem):
        return None
    tables = Tables(problem)
    ids = list(tables.student_index)
    able = [ids[index] for index in np.flatnonzero(~tables.entries["barred"].all(axis=1))]
    if len(problem.competitions) == 1:
        # Nobody can have two seats, and a needless rule would keep `auto` from proving the front by ranking.
        ideal = Widest(problem, problem.seats)
    elif len(able) >= problem.seats:
        ideal = Widest(_with(problem, [Entries(max=1)]), problem.seats)
    else:
        ideal = Widest(_with(problem, [Entries(students=able, min=1)]), len(able))
    if _is_easily_kept(ideal.problem, cancelled):
        return ideal
    if (found := _widest_entries(tables, seconds, cancelled)) is None:
        return None
    seats, is_proven = found
    students = int(np.count_nonzero(seats))
    if students == ideal.students:
        return ideal
    caps = no_further_seats(dict(zip(ids, seats.tolist(), strict=True)))
    return Widest(_with(problem, caps), students, is_proven, narrows=True)


def _with(problem: CompetitionProblem, rules: list[Entries]) -> CompetitionProblem:
    return problem.model_copy(update={"rules": [*problem.rules, *rules]})


def _is_easily_kept(problem: CompetitionProblem, cancelled: Callable[[], bool]) -> bool:
    if find_obstacle(problem):
        return False
    repairer = Repairer(Tables(problem), np.random.default_rng(0))
    return repairer.repair_quickly(Stopwatch(Search(Options(), cancelled=cancelled))) is not None


def _widest_entries(tables: Tables, seconds: float, cancelled: Callable[[], bool]) -> tuple[Array, bool] | None:
    """Each student's number of seats in the widest plan that HiGHS finds, and whether none is wider."""
    try:
        program = Program(tables)
    except TooLarge:
        return None
    if program.is_contradictory or cancelled():
        return None
    highs, enters = program.to_highs(), program.enters
    present = enters >= 0
    own = tables.own[present] / max(tables.own.max(), 1e-9)
    highs.changeColsCost(len(own), enters[present], own * STRENGTH_SHARE / len(tables.seats))
    # A further variable for each student, which is at most 1 and at most their number of seats.
    count = len(enters)
    takes_part = np.arange(program.columns, program.columns + count, dtype=np.int32)
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsCost(count, takes_part, np.ones(count))
    columns = np.column_stack([takes_part, enters])
    signs = np.broadcast_to([-1.0] + [1.0] * enters.shape[1], columns.shape)[columns >= 0]
    lengths = (columns >= 0).sum(axis=1)
    starts = lengths.cumsum() - lengths
    highs.addRows(count, np.zeros(count), np.full(count, np.inf), len(signs), starts, columns[columns >= 0], signs)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    set_options(highs, mip_rel_gap=0.0, mip_abs_gap=CLOSE_ENOUGH)
    values, bound = solve_within(highs, seconds, cancelled)
    if values is None:
        return None
    # Column -1, for a student who may not enter, reads the 0 that is appended.
    seats = np.append(values, 0)[enters].sum(axis=1)
    is_proven = math.isfinite(bound) and math.floor(bound + 1e-6) <= int(np.count_nonzero(seats))
    return seats, is_proven
