"""Joins the parts' plans into plans for the whole class, and writes the outcome."""

from collections.abc import Sequence

from optimizer.groups import messages
from optimizer.groups.bounds import unavoidable
from optimizer.groups.kernels.kinds import SLACK
from optimizer.groups.scoring import PlanScore, Scorer, TeamScore
from optimizer.groups.state import PartState, Point
from optimizer.results import Outcome

MOST_PLANS = 12
# Writing plans out takes plain Python, so a very large class gets fewer: at most this many students in all.
MOST_STUDENTS_WRITTEN = 30_000
SECONDS_PER_MISS = 1e-6


def _most_plans(students: int) -> int:
    return max(2, min(MOST_PLANS, MOST_STUDENTS_WRITTEN // students))


def seconds_to_write(scorer: Scorer) -> float:
    students = len(scorer.students)
    return min(4, _most_plans(students)) * students * (len(scorer.shares) + 3) * SECONDS_PER_MISS


def combine(states: Sequence[PartState]) -> list[list[Point]]:
    """The front of the whole class, from the least shortfall to the least worst, as a point from each part."""
    fronts = [state.front for state in states]
    if not all(fronts):
        return []
    combined = [[front[0] for front in fronts]]
    while True:
        cap = max(point.worst for point in combined[-1]) - SLACK
        fairer = [[point for point in front if point.worst < cap] for front in fronts]
        if not all(fairer):
            break
        combined.append([points[0] for points in fairer])
    last, most = len(combined) - 1, _most_plans(sum(state.size for state in states))
    return [combined[index] for index in sorted({round(step * last / (most - 1)) for step in range(most)})]


def write_outcome(scorer: Scorer, states: Sequence[PartState], moves: int) -> Outcome:
    """The class's plans. Each is scored and checked again in plain Python, so nothing rests on the kernels alone."""
    scored: dict[tuple[int, bytes], dict[str, TeamScore]] = {}
    plans = []
    for points in combine(states):
        teams = {key: scorer.team(key, ()) for key in scorer.specs}
        for index, (state, point) in enumerate(zip(states, points, strict=True)):
            if (mark := (index, point.plan.tobytes())) not in scored:
                members = state.lowered.teams_of(point.plan)
                scored[mark] = {key: scorer.team(key, each) for key, each in members.items()}
            teams |= scored[mark]
        if not any(team.faults for team in teams.values()):
            plans.append(PlanScore(teams).as_plan())
    if not plans:
        return Outcome(status="unknown", reason_message=messages.NO_PLAN_FOUND())
    shortfall = plans[0].objectives["shortfall"]
    bound = sum(min(state.bound, state.least_load) for state in states) / len(scorer.students)
    is_first_kept = shortfall <= sum(state.least_load for state in states) / len(scorer.students) + SLACK
    is_optimal = is_first_kept and all(state.is_proven for state in states)
    details = {
        "bound": shortfall if is_optimal else min(bound, shortfall),
        "unavoidable": [each._asdict() for each in unavoidable(scorer, [state.floors for state in states])],
        "moves": moves,
    }
    notes = [] if any(scorer.shares) else [messages.RANDOM_TEAMS()]
    return Outcome(status="optimal" if is_optimal else "feasible", plans=plans, details=details, note_messages=notes)
