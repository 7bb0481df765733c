"""The baselines of Qu et al. 2024, section V-B: one random plan, from first-class students or from all."""

from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from optimizer.arrays import Array
from optimizer.competition import messages
from optimizer.competition.feasibility import Repairer
from optimizer.competition.obstacles import find_obstacle
from optimizer.competition.problem import Student
from optimizer.competition.rules import Exclude
from optimizer.competition.state import SearchState, solver
from optimizer.competition.tables import Tables
from optimizer.results import Outcome

FIRST_CLASS = 0.75


@solver
def solve_random(state: SearchState) -> Outcome:
    return _only(state, state.shuffled(state.first_plan))


@solver
def solve_fcta(state: SearchState) -> Outcome:
    """Picks among the first class in theory."""
    return _pick_first_class(state, lambda student: student.theory)


@solver
def solve_fcpa(state: SearchState) -> Outcome:
    """Picks among the first class in practice."""
    return _pick_first_class(state, lambda student: student.practice)


@solver
def solve_fctpa(state: SearchState) -> Outcome:
    """Picks among the first class in both theory and practice."""
    return _pick_first_class(state, lambda student: min(student.theory, student.practice))


def _only(state: SearchState, plan: Array) -> Outcome:
    state.front.clear()
    state.keep(plan)
    return state.outcome()


def _pick_first_class(state: SearchState, grade: Callable[[Student], float]) -> Outcome:
    """Uses the highest threshold at which the seats fill. Students whom a rule seats are exempt from it."""
    grades = np.array([grade(student) for student in state.tables.problem.students])
    exempt = _must_enter(state.tables)
    thresholds = [FIRST_CLASS, *np.unique(grades[grades < FIRST_CLASS])[::-1].tolist()]
    plans = {len(thresholds) - 1: state.first_plan}

    def fills(position: int) -> bool:
        if position not in plans and state.keep_going(0.0):
            plan = _plan_without(state, ~exempt & (grades < thresholds[position]))
            if plan is not None:
                plans[position] = plan
        return position in plans

    if not fills(0):
        bisect_left(range(len(thresholds)), True, lo=1, key=fills)
    plan, threshold = plans[min(plans)], thresholds[min(plans)]
    notes = []
    if threshold < FIRST_CLASS:
        count = (grades >= FIRST_CLASS).sum()
        notes.append(
            messages.THRESHOLD_LOWERED(count=count, first_class=FIRST_CLASS, seats=len(plan), threshold=threshold)
        )
    if (grades[plan] < threshold).any():
        notes.append(messages.SEATED_BELOW_THRESHOLD())
    return Outcome(
        status="feasible", plans=_only(state, plan).plans, note_messages=notes, details={"threshold": threshold}
    )


def _must_enter(tables: Tables) -> Array:
    """Who is required by a rule, or has to be together with someone who is."""
    groups = tables.entries["group"]
    required = tables.entries["required"] | (tables.students["least"] > 0)[:, None]
    return (required | np.isin(groups, groups[required & (groups >= 0)])).any(axis=1)


def _plan_without(state: SearchState, left_out: Array) -> Array | None:
    problem = state.tables.problem
    rule = Exclude(students=[problem.students[index].id for index in np.flatnonzero(left_out)])
    problem = problem.model_copy(update={"rules": [*problem.rules, rule]})
    return None if find_obstacle(problem) else Repairer(Tables(problem), state.generator).repair_quickly(state.watch)
