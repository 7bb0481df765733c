"""The solver that proves: any part with few enough lineups, and any in which only `choices` has weight."""

from optimizer.groups import auto, messages
from optimizer.groups.annealing import Annealing
from optimizer.groups.problem import GroupsProblem
from optimizer.results import Outcome
from optimizer.search import Search

# Enough to list the lineups of 60 students in teams of five, or of 100 in teams of four.
MOST_STEPS = 6_000_000
# Moves a student, for a good plan to prove against.
WARM_UP_LENGTH = 5_000
# Of a time limit. Annealing gets what a failed proof leaves.
PROOF_SHARE = 0.85


def solve(problem: GroupsProblem, search: Search) -> Outcome:
    outcome = auto.solve_with(problem, search, _prove)
    if outcome.status != "feasible":
        return outcome
    notes = [*outcome.note_messages, messages.NOT_PROVEN()]
    return Outcome(status="feasible", plans=outcome.plans, details=outcome.details, note_messages=notes)


def _prove(annealing: Annealing) -> None:
    if auto.find_first_plans(annealing, None):
        unproven = [state for state in annealing.states if not state.is_proven]
        annealing.lower_shortfall(unproven, min(annealing.moves_left / 10, WARM_UP_LENGTH * annealing.size))
        auto.prove_small_parts(annealing, MOST_STEPS, None, PROOF_SHARE)
        auto.improve(annealing)
