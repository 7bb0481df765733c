"""Says why there is no plan: the few musts and rules that are proven not to fit, or those that would not yield."""

from collections import Counter
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from optimizer.conflicts import NARROWING_SECONDS, narrow_conflict
from optimizer.groups import lineups, messages, programs
from optimizer.groups.episodes import Episode, run_episode
from optimizer.groups.obstacles import find_obstacle, impossible
from optimizer.groups.scoring import Scorer
from optimizer.groups.state import PartState
from optimizer.messages import Listing, Message, joined, listing, sentences
from optimizer.results import Outcome
from optimizer.search import Options, Search
from optimizer.stopwatch import Stopwatch

SECONDS_PER_TRIAL = 3.0
TRIAL_MOVES_PER_STUDENT = 1_000
FEW_LINEUPS = 200_000


class _Demand(NamedTuple):
    """A must or a rule, by its index in the problem."""

    is_rule: bool
    number: int


def _words(scorer: Scorer, demands: Sequence[_Demand]) -> Listing:
    problem = scorer.problem
    shown = listing((problem.rules if is_rule else problem.criteria)[number].words() for is_rule, number in demands)
    return shown if shown.more else joined(shown.items, "; ")


def decide_feasibility(state: PartState, search: Search, nodes: int | None = None) -> None:
    """Find a valid plan, or prove that there is none, if the search allows."""
    if lineups.count_steps(state) <= FEW_LINEUPS:
        lineups.prove_front(state, search, nodes, whole_front=False)
    elif programs.has_other_demands(state):
        programs.seat_by_team(state, search, nodes)
    else:
        programs.seat_by_project(state, search, nodes)


def explain(state: PartState, watch: Stopwatch) -> Outcome:
    """The outcome for a part that is proven impossible, with the few musts and rules to blame."""
    scorer, part = state.scorer, state.part
    rules = sorted({index for student in part.students for index in scorer.rules_of.get(student, ())})
    kept = [_Demand(False, index) for index, criterion in enumerate(scorer.problem.criteria) if criterion.must]
    kept += [_Demand(True, index) for index in rules]
    deadline = watch.search.seconds + NARROWING_SECONDS
    kept = narrow_conflict(
        kept,
        lambda rest: _is_impossible(state, rest, watch),
        lambda: watch.search.seconds >= deadline or watch.should_stop(),
    )
    reason = messages.CONFLICT(demands=_words(scorer, kept)) if kept else messages.NO_SEATING()
    if len(kept) == 1:
        reason = messages.IMPOSSIBLE_ALONE(demand=_words(scorer, kept))
    size = messages.sizes(min(team.min for team in part.teams), max(team.max for team in part.teams))
    numbers = messages.CLASS_NUMBERS(students=state.size, teams=len(part.teams), size=size)
    blamed = [[number for is_rule, number in kept if is_rule == wanted] for wanted in (True, False)]
    return impossible(sentences(reason, numbers), *blamed)


def _is_impossible(state: PartState, demands: Sequence[_Demand], watch: Stopwatch) -> bool:
    problem = state.scorer.problem
    criteria = [problem.criteria[number].model_copy(update={"weight": 0}) for is_rule, number in demands if not is_rule]
    rules = [problem.rules[number] for is_rule, number in demands if is_rule]
    scorer = Scorer(problem.model_copy(update={"criteria": criteria, "rules": rules}))
    if find_obstacle(scorer):
        return True
    trial = PartState(scorer, state.part, Random(0))
    if trial.can_move:
        run_episode(
            Episode(trial, trial.latest, TRIAL_MOVES_PER_STUDENT * trial.size, 1.0, 0.1, 0), trial.archive, watch
        )
    if not trial.has_plan:
        decide_feasibility(trial, Search(Options(time_limit=SECONDS_PER_TRIAL), cancelled=watch.should_stop))
    return trial.is_impossible


def give_up(scorer: Scorer, states: Sequence[PartState]) -> Outcome:
    """The outcome of a search that ended with neither a plan nor a proof. It names what its last tries broke most."""
    broken: Counter[_Demand] = Counter()
    for state in states:
        for key, members in () if state.has_plan else state.lowered.teams_of(state.latest).items():
            faults = scorer.team(key, members).faults
            broken.update(_Demand(each.kind == "rule", each.number) for each in faults if each.kind in ("must", "rule"))
    hardest = [demand for demand, _count in broken.most_common(3)]
    advice: Message = messages.HARDEST(demands=_words(scorer, hardest)) if hardest else messages.ALLOW_MORE_TIME()
    return Outcome(status="unknown", reason_message=sentences(messages.NO_PLAN_FOUND(), advice))
