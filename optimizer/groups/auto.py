"""The default solver: a proof where that is quick, else rounds of annealing along the front.

Rounds lengthen, so a usable plan comes at once and a long run ends with long episodes.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from random import Random

from optimizer.groups import conflicts, lineups, programs
from optimizer.groups.annealing import CALIBRATION_LENGTH, LONGEST, Annealing
from optimizer.groups.fronts import seconds_to_write, write_outcome
from optimizer.groups.obstacles import find_obstacle
from optimizer.groups.problem import GroupsProblem
from optimizer.groups.scoring import Scorer
from optimizer.groups.state import PartState
from optimizer.results import Outcome
from optimizer.search import Search
from optimizer.stopwatch import Stopwatch

# Each round is this many times as long as the last.
GROWTH = 6
# Shares of the budget for calibration, and of a round for the shortfall and then for the worst. The rest of a round
# lowers the shortfall under caps on the worst.
CALIBRATION_SHARE = 0.15
SHORTFALL_SHARE = 0.55
WORST_SHARE = 0.3
# Once the shortfall is proven, the worst gets a few rounds of this many moves a student.
FINISHING_LENGTH = 500
FINISHING_ROUNDS = 2

# Limits that keep proofs quick, and repeatable where the clock does not end them.
QUICK_STEPS = 30_000
STEPS_PER_SECOND = 20_000
QUICK_NODES = 300
PROOF_SHARE = 0.25
# How long HiGHS may take over one program, where there is no time limit.
PATIENCE_SECONDS = 60.0


def solve(problem: GroupsProblem, search: Search) -> Outcome:
    return solve_with(problem, search, _prove_or_anneal)


def solve_with(problem: GroupsProblem, search: Search, strategy: Callable[[Annealing], None]) -> Outcome:
    """Rule out the plainly impossible, let the strategy work on the parts, and write out what it found."""
    scorer, watch, generator = Scorer(problem), Stopwatch(search), Random(search.options.seed)
    if obstacle := find_obstacle(scorer):
        return obstacle
    states = [PartState(scorer, part, generator) for part in scorer.parts if part.students]
    if limit := search.options.time_limit:
        watch.deadline = limit - min(limit / 4, seconds_to_write(scorer))
    with ThreadPoolExecutor(search.options.threads, "anneal") as threads:
        annealing = Annealing(states, watch, threads, generator)
        try:
            strategy(annealing)
        except BaseException:
            watch.halt()
            raise
    if hopeless := next((state for state in states if state.is_impossible), None):
        return conflicts.explain(hopeless, watch)
    if not all(state.has_plan for state in states):
        return conflicts.give_up(scorer, states)
    return write_outcome(scorer, states, annealing.moves_made)


def _prove_or_anneal(annealing: Annealing) -> None:
    if find_first_plans(annealing, QUICK_NODES):
        steps = QUICK_STEPS
        if annealing.is_timed:
            steps = max(steps, int(min(annealing.watch.seconds_left, PATIENCE_SECONDS) * STEPS_PER_SECOND))
        prove_small_parts(annealing, steps, QUICK_NODES, PROOF_SHARE)
        improve(annealing)


def find_first_plans(annealing: Annealing, nodes: int | None) -> bool:
    """Get a first good plan for every part. False where one is impossible, or the budget ran out first."""
    for state in annealing.states:
        if state.weighs_choices and not state.is_proven:
            _seat_by_choices(annealing, state, nodes)
        if not state.can_move:
            # Its one plan is the one that was dealt.
            state.bound, state.is_front_proven = state.least_load, True
    if any(state.is_impossible for state in annealing.states):
        return False
    annealing.calibrate(annealing.moves_left * CALIBRATION_SHARE)
    length, has_tried_highs = CALIBRATION_LENGTH, False
    while lacking := [state for state in annealing.states if not state.has_plan]:
        annealing_had_its_turn = length > CALIBRATION_LENGTH or annealing.moves_left < 1
        if annealing_had_its_turn and not has_tried_highs:
            has_tried_highs = True
            for state in lacking:
                conflicts.decide_feasibility(state, annealing.proof_clock(PROOF_SHARE, PATIENCE_SECONDS), nodes)
                if state.is_impossible:
                    return False
        elif annealing.moves_left < 1 or not annealing.keep_going():
            return False
        else:
            length = min(length * GROWTH, LONGEST)
            annealing.lower_shortfall(lacking, min(annealing.moves_left, length * sum(state.size for state in lacking)))
    return True


def _seat_by_choices(annealing: Annealing, state: PartState, nodes: int | None) -> None:
    """Seats a part by its ranked projects with HiGHS.

    Where only `choices` has weight, this solves the part. Elsewhere it gives a bound and a start.
    """
    decides = state.weighs_only_choices
    share = (0.6 if decides else PROOF_SHARE) * state.size / annealing.size
    patience = math.inf if nodes is None and decides else PATIENCE_SECONDS
    limit = None if decides else 1
    programs.seat_by_project(state, annealing.proof_clock(share, patience), limit)
    if decides and not state.is_proven and not state.is_impossible and programs.has_other_demands(state):
        programs.seat_by_team(state, annealing.proof_clock(share, patience), limit)


def prove_small_parts(annealing: Annealing, most_steps: int, nodes: int | None, share: float) -> None:
    """Proves the fronts of the parts whose lineups can be listed in so many steps, within a share of the time."""
    small = [
        state
        for state in annealing.states
        if not (state.is_proven and state.has_single_fairest_plan) and lineups.count_steps(state) <= most_steps
    ]
    clock = annealing.proof_clock(share)
    for state in small:
        lineups.prove_front(state, clock, nodes)


def improve(annealing: Annealing) -> None:
    """Spend the rest of the budget, or stop soon after the shortfall is proven."""
    states, moves = annealing.states, float(CALIBRATION_LENGTH * annealing.size)
    while annealing.keep_going() and annealing.moves_left >= 1 and not all(state.is_proven for state in states):
        moves = min(moves * GROWTH, 4 * LONGEST * annealing.size * annealing.width)
        leaves_too_little = annealing.moves_left < moves * (1 + GROWTH / 2)
        fits_one_round = annealing.moves_left < 8 * LONGEST * annealing.size
        is_last = leaves_too_little and fits_one_round
        whole = annealing.moves_left if is_last else min(moves, annealing.moves_left)
        annealing.lower_shortfall([state for state in states if not state.is_proven], whole * SHORTFALL_SHARE)
        if all(state.is_proven for state in states):
            break
        annealing.lower_worst(min(annealing.moves_left, whole * WORST_SHARE))
        annealing.lower_shortfall_under_caps(
            annealing.moves_left if is_last else whole * (1 - SHORTFALL_SHARE - WORST_SHARE)
        )
    _finish(annealing)


def _finish(annealing: Annealing) -> None:
    """Spends a few short rounds on the worst team, for as long as it improves."""
    states, moves, before = annealing.states, FINISHING_LENGTH * (annealing.size + 200), math.inf
    for _round in range(FINISHING_ROUNDS):
        worst = max(state.least_worst for state in states)
        if not annealing.keep_going() or annealing.moves_left < 1:
            return
        if worst >= before or all(state.has_single_fairest_plan for state in states):
            return
        before = worst
        annealing.lower_worst(min(annealing.moves_left, moves))
        annealing.lower_shortfall_under_caps(min(annealing.moves_left, moves / 2))
