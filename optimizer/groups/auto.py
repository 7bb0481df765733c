"""The default solver: a proof where that is quick, else rounds of annealing along the front.

Rounds lengthen, so a usable plan comes at once and a long run ends with long episodes.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from random import Random

from optimizer.groups import conflicts, lineups, programs
from optimizer.groups.campaign import LONGEST, SURVEY_LENGTH, Campaign
from optimizer.groups.fronts import seconds_to_write, write_outcome
from optimizer.groups.obstacles import find_obstacle
from optimizer.groups.problem import GroupsProblem
from optimizer.groups.regions import Region
from optimizer.groups.scoring import Scorer
from optimizer.results import Outcome
from optimizer.search import Search
from optimizer.watch import Watch

GROWTH = 6
# Shares of the budget for the survey, and of a round for the shortfall and then for the worst. The rest holds.
SURVEY_SHARE = 0.15
LIGHTEN_SHARE = 0.55
PUSH_SHARE = 0.3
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
    return conduct(problem, search, pursue)


def conduct(problem: GroupsProblem, search: Search, strategy: Callable[[Campaign], None]) -> Outcome:
    """Rule out the plainly impossible, let the strategy work on the parts, and write out what it found."""
    scorer, watch, generator = Scorer(problem), Watch(search), Random(search.options.seed)
    if obstacle := find_obstacle(scorer):
        return obstacle
    regions = [Region(scorer, part, generator) for part in scorer.parts if part.students]
    if limit := search.options.time_limit:
        watch.deadline = limit - min(limit / 4, seconds_to_write(scorer))
    with ThreadPoolExecutor(search.options.threads, "anneal") as threads:
        campaign = Campaign(regions, watch, threads, generator)
        try:
            strategy(campaign)
        except BaseException:
            watch.halt()
            raise
    if hopeless := next((region for region in regions if region.is_impossible), None):
        return conflicts.explain(hopeless, watch)
    if not all(region.has_plan for region in regions):
        return conflicts.give_up(scorer, regions)
    return write_outcome(scorer, regions, campaign.moves_made)


def pursue(campaign: Campaign) -> None:
    if open_up(campaign, QUICK_NODES):
        steps = QUICK_STEPS
        if campaign.is_timed:
            steps = max(steps, int(min(campaign.watch.seconds_left, PATIENCE_SECONDS) * STEPS_PER_SECOND))
        prove_small_parts(campaign, steps, QUICK_NODES, PROOF_SHARE)
        improve(campaign)


def open_up(campaign: Campaign, nodes: int | None) -> bool:
    """Get a first good plan for every part. False where one is impossible, or the budget ran out first."""
    for region in campaign.regions:
        if any(region.weighty) and not region.is_proven:
            _seat_by_choices(campaign, region, nodes)
        if not region.can_move:
            # Its one plan is the one that was dealt.
            region.bound, region.is_front_proven = region.least_load, True
    if any(region.is_impossible for region in campaign.regions):
        return False
    campaign.survey(campaign.moves_left * SURVEY_SHARE)
    length, is_settled = SURVEY_LENGTH, False
    while lacking := [region for region in campaign.regions if not region.has_plan]:
        if not is_settled and (length > SURVEY_LENGTH or campaign.moves_left < 1):
            is_settled = True
            for region in lacking:
                conflicts.settle(region, campaign.spell(PROOF_SHARE, PATIENCE_SECONDS), nodes)
                if region.is_impossible:
                    return False
        elif campaign.moves_left < 1 or not campaign.goes_on():
            return False
        else:
            length = min(length * GROWTH, LONGEST)
            campaign.lighten(lacking, min(campaign.moves_left, length * sum(region.size for region in lacking)))
    return True


def _seat_by_choices(campaign: Campaign, region: Region, nodes: int | None) -> None:
    """Where only `choices` has weight, this solves the part. Elsewhere it gives a bound and a start."""
    decides = all(region.weighty)
    share = (0.6 if decides else PROOF_SHARE) * region.size / campaign.size
    patience = math.inf if nodes is None and decides else PATIENCE_SECONDS
    limit = None if decides else 1
    programs.seat_by_project(region, campaign.spell(share, patience), limit)
    if decides and not region.is_proven and not region.is_impossible and programs.has_other_demands(region):
        programs.seat_by_team(region, campaign.spell(share, patience), limit)


def prove_small_parts(campaign: Campaign, most_steps: int, nodes: int | None, share: float) -> None:
    small = [
        region
        for region in campaign.regions
        if not (region.is_proven and region.is_fairest and len(region.front) == 1)
        and lineups.count_steps(region) <= most_steps
    ]
    clock = campaign.spell(share)
    for region in small:
        lineups.prove_front(region, clock, nodes)


def improve(campaign: Campaign) -> None:
    """Spend the rest of the budget, or stop soon after the shortfall is proven."""
    regions, moves = campaign.regions, float(SURVEY_LENGTH * campaign.size)
    while campaign.goes_on() and campaign.moves_left >= 1 and not all(region.is_proven for region in regions):
        moves = min(moves * GROWTH, 4 * LONGEST * campaign.size * campaign.width)
        is_last = campaign.moves_left < moves * (1 + GROWTH / 2) and campaign.moves_left < 8 * LONGEST * campaign.size
        whole = campaign.moves_left if is_last else min(moves, campaign.moves_left)
        campaign.lighten([region for region in regions if not region.is_proven], whole * LIGHTEN_SHARE)
        if all(region.is_proven for region in regions):
            break
        campaign.push(min(campaign.moves_left, whole * PUSH_SHARE))
        campaign.hold(campaign.moves_left if is_last else whole * (1 - LIGHTEN_SHARE - PUSH_SHARE))
    _finish(campaign)


def _finish(campaign: Campaign) -> None:
    regions, moves, before = campaign.regions, FINISHING_LENGTH * (campaign.size + 200), math.inf
    for _round in range(FINISHING_ROUNDS):
        worst = max(region.least_worst for region in regions)
        if not campaign.goes_on() or campaign.moves_left < 1:
            return
        if worst >= before or all(region.is_fairest and len(region.front) == 1 for region in regions):
            return
        before = worst
        campaign.push(min(campaign.moves_left, moves))
        campaign.hold(min(campaign.moves_left, moves / 2))
