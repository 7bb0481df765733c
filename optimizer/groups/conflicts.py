"""Says why there is no plan: the few musts and rules that are proven not to fit, or those that would not yield."""

from collections import Counter
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from optimizer.groups import lineups, messages, programs
from optimizer.groups.episodes import Episode, play
from optimizer.groups.obstacles import find_obstacle, impossible
from optimizer.groups.regions import Region
from optimizer.groups.scoring import Scorer
from optimizer.messages import Listing, Message, joined, listing, sentences
from optimizer.results import Outcome
from optimizer.search import Options, Search
from optimizer.watch import Watch

SECONDS_IN_ALL = 15.0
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


def settle(region: Region, search: Search, nodes: int | None = None) -> None:
    """Find a valid plan, or prove that there is none, if the search allows."""
    if lineups.count_steps(region) <= FEW_LINEUPS:
        lineups.prove_front(region, search, nodes, whole_front=False)
    elif programs.has_other_demands(region):
        programs.seat_by_team(region, search, nodes)
    else:
        programs.seat_by_project(region, search, nodes)


def explain(region: Region, watch: Watch) -> Outcome:
    """For a part proven impossible. Cut short, it names more than it needs to, but never too little."""
    scorer, part = region.scorer, region.part
    rules = sorted({index for student in part.students for index in scorer.rules_of.get(student, ())})
    kept = [_Demand(False, index) for index, criterion in enumerate(scorer.problem.criteria) if criterion.must]
    kept += [_Demand(True, index) for index in rules]
    deadline, run = watch.search.seconds + SECONDS_IN_ALL, len(kept)
    # Drop ever shorter runs of demands, for as long as the rest are proven impossible.
    while run:
        start = 0
        while start < len(kept) and watch.search.seconds < deadline and not watch.should_stop():
            rest = kept[:start] + kept[start + run :]
            if _is_impossible(region, rest, watch):
                kept = rest
            else:
                start += run
        run = 0 if run == 1 else (min(run, len(kept)) + 1) // 2

    reason = messages.CONFLICT(demands=_words(scorer, kept)) if kept else messages.NO_SEATING()
    if len(kept) == 1:
        reason = messages.IMPOSSIBLE_ALONE(demand=_words(scorer, kept))
    size = messages.sizes(min(team.min for team in part.teams), max(team.max for team in part.teams))
    numbers = messages.CLASS_NUMBERS(students=region.size, teams=len(part.teams), size=size)
    blamed = [[number for is_rule, number in kept if is_rule == wanted] for wanted in (True, False)]
    return impossible(sentences(reason, numbers), *blamed)


def _is_impossible(region: Region, demands: Sequence[_Demand], watch: Watch) -> bool:
    problem = region.scorer.problem
    criteria = [problem.criteria[number].model_copy(update={"weight": 0}) for is_rule, number in demands if not is_rule]
    rules = [problem.rules[number] for is_rule, number in demands if is_rule]
    scorer = Scorer(problem.model_copy(update={"criteria": criteria, "rules": rules}))
    if find_obstacle(scorer):
        return True
    trial = Region(scorer, region.part, Random(0))
    if trial.can_move:
        play(Episode(trial, trial.latest, TRIAL_MOVES_PER_STUDENT * trial.size, 1.0, 0.1, 0), trial.archive, watch)
    if not trial.has_plan:
        settle(trial, Search(Options(time_limit=SECONDS_PER_TRIAL), cancelled=watch.should_stop))
    return trial.is_impossible


def give_up(scorer: Scorer, regions: Sequence[Region]) -> Outcome:
    """For a search that ended with neither a plan nor a proof. It names what its last tries broke most."""
    broken: Counter[_Demand] = Counter()
    for region in regions:
        for key, members in () if region.has_plan else region.lowered.teams_of(region.latest).items():
            faults = scorer.team(key, members).faults
            broken.update(_Demand(each.kind == "rule", each.number) for each in faults if each.kind in ("must", "rule"))
    hardest = [demand for demand, _count in broken.most_common(3)]
    advice: Message = messages.HARDEST(demands=_words(scorer, hardest)) if hardest else messages.ALLOW_MORE_TIME()
    return Outcome(status="unknown", reason_message=sentences(messages.NO_PLAN_FOUND(), advice))
