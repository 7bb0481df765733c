"""The best swaps and moves for one student."""

import heapq
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from optimizer.groups.scoring import PlanScore, Scorer, TeamScore


class Change(NamedTuple):
    """A swap or a move. `going` join `team`, and `coming`, if any, take their place. `objectives` are after it.

    Each side is one student, or all those who must stay together with them.
    """

    team: str
    going: tuple[str, ...]
    coming: tuple[str, ...]
    objectives: dict[str, float]


class Exchange(NamedTuple):
    """A change in the making, with the new score of each team that it touches."""

    team: str
    going: tuple[str, ...]
    coming: tuple[str, ...]
    scores: dict[str, TeamScore]


def best_changes(
    scorer: Scorer, score: PlanScore, student: str, most: int = 5, locked: Collection[str] = ()
) -> list[Change]:
    """The changes that leave the least shortfall, best first, even if they add to it. None breaks anything further.

    Students in `locked` never move. For a student with no team, these are the teams that could take them.
    """
    total = sum(team.load for team in score.teams.values())
    placed = sum(len(team.members) for team in score.teams.values())
    worst_first = heapq.nlargest(3, score.teams, key=lambda key: score.teams[key].shortfall)
    changes = []
    for team, going, coming, scores in exchanges(scorer, score, student, locked):
        if any(_breaks_more(after, score.teams[key]) for key, after in scores.items()):
            continue
        load = total + sum(after.load - score.teams[key].load for key, after in scores.items())
        untouched = [score.teams[key] for key in worst_first if key not in scores]
        objectives = {
            "shortfall": max(0.0, load) / (placed + (0 if student in score.team_of else len(going))),
            "worst": max(each.shortfall for each in [*untouched, *scores.values()]),
        }
        changes.append(Change(team, going, coming, objectives))
    return heapq.nsmallest(most, changes, key=lambda each: [round(value, 12) for value in each.objectives.values()])


def exchanges(
    scorer: Scorer, score: PlanScore, student: str, locked: Collection[str], swaps: bool = True
) -> Iterator[Exchange]:
    """Every move and swap of a student with their mates, among the teams that admit those who arrive."""
    home, going = score.team_of.get(student), _with_mates(scorer, score, student)
    if home is not None and any(member in locked for member in going):
        return
    staying = [member for member in score.teams[home].members if member not in going] if home else []
    without = {home: scorer.team(home, staying)} if home else {}
    for key, team in score.teams.items():
        if key == home or not _admits(scorer, key, going):
            continue
        yield Exchange(key, going, (), without | {key: scorer.team(key, [*team.members, *going])})
        if home is None or not swaps:
            continue
        for coming in dict.fromkeys(_with_mates(scorer, score, member) for member in team.members):
            if _admits(scorer, home, coming) and not any(member in locked for member in coming):
                others = [member for member in team.members if member not in coming]
                scores = {home: scorer.team(home, [*staying, *coming]), key: scorer.team(key, [*others, *going])}
                yield Exchange(key, going, coming, scores)


def _with_mates(scorer: Scorer, score: PlanScore, student: str) -> tuple[str, ...]:
    """The student, with those of their mates who are in the same team, or who also have none."""
    home = score.team_of.get(student)
    return tuple(mate for mate in scorer.ties.block_of(student) if score.team_of.get(mate) == home)


def _admits(scorer: Scorer, team: str, students: Sequence[str]) -> bool:
    spec, pins = scorer.specs[team], scorer.ties.pins
    return all(spec.admits(scorer.students[each]) and team in pins.get(each, (team,)) for each in students)


def _breaks_more(after: TeamScore, before: TeamScore) -> bool:
    allowed = {(fault.kind, fault.number): fault.violation for fault in before.faults}
    return any(fault.violation > allowed.get((fault.kind, fault.number), 0) + 1e-9 for fault in after.faults)
