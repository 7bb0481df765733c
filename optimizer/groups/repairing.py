"""Places late students, and mends teams that someone left, moving as few others as it can."""

import heapq
import time
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from optimizer.groups.advice import Exchange, exchanges
from optimizer.groups.scoring import PlanScore, Scorer, Teams, TeamScore

# Where no single change helps, this many of the least harmful are each followed by a second.
DETOURS = 12


class Relocation(NamedTuple):
    """`source` is None for a student who had no team."""

    student: str
    source: str | None
    target: str


class Repair(NamedTuple):
    """The mended plan, and who changed team. `Scorer.broken(score)` lists whatever could not be mended."""

    score: PlanScore
    moves: list[Relocation]


def repair(
    scorer: Scorer, teams: Teams, locked: Collection[str] = (), everything: bool = False, seconds: float = 5.0
) -> Repair:
    """Fit an earlier plan to the problem as it is now.

    Members who are no longer in the problem have left, and students with no team are late. Students in `locked`
    never move, nor do those whom a rule locks to their team. What was already broken in a team that nobody left is
    taken to be meant, unless `everything` is set. It prefers fewer moves, then less shortfall, and is greedy: the
    fewest moves are not proven. A student whom no team admits stays unplaced. Mending stops after `seconds` of
    processor time.
    """
    present = {key: [member for member in members if member in scorer.students] for key, members in teams.items()}
    before = scorer.plan(present)
    meant = [key for key in before.teams if len(present.get(key, ())) == len(teams.get(key, ())) and not everything]
    repairer = _Repairer(scorer, before, frozenset(locked), meant, seconds)
    score = repairer.mend(repairer.place(before))
    moves = [
        Relocation(student, before.team_of.get(student), team)
        for student, team in score.team_of.items()
        if before.team_of.get(student) != team
    ]
    return Repair(score, moves)


class _Step(NamedTuple):
    """A change, and what it adds to: the violation to mend, the students moved, all violation and the load."""

    cost: tuple[float, float, float, float]
    scores: dict[str, TeamScore]

    @property
    def helps(self) -> bool:
        return self.cost[0] < 0


class _Repairer:
    def __init__(
        self, scorer: Scorer, before: PlanScore, locked: frozenset[str], meant: Iterable[str], seconds: float
    ) -> None:
        self.scorer, self.home = scorer, before.team_of
        self.locked = locked.intersection(self.home)
        self.deadline = time.thread_time() + seconds
        self.tolerated = {
            (key, each.kind, each.number): each.violation for key in meant for each in before.teams[key].faults
        }

    def place(self, score: PlanScore) -> PlanScore:
        late = self.scorer.unplaced(score)
        for student in sorted(late, key=lambda each: -len(self.scorer.ties.block_of(each))):
            if student not in score.team_of and (best := _best(self._steps(score, [student]))):
                score = PlanScore(score.teams | best.scores)
        return score

    def mend(self, score: PlanScore) -> PlanScore:
        hopeless: set[str] = set()
        while time.thread_time() < self.deadline:
            faulty = [key for key, team in score.teams.items() if self._violation(key, team) and key not in hopeless]
            if not faulty:
                break
            step = self._one_step(score, faulty[0]) or self._two_steps(score, faulty[0])
            if step:
                score = PlanScore(score.teams | step.scores)
            else:
                hopeless.add(faulty[0])
        return score

    def _one_step(self, score: PlanScore, team: str) -> _Step | None:
        """The change with the fewest moves for the violation that it takes away."""
        helpful = [step for step in self._steps_for(score, team) if step.helps]
        return min(helpful, key=lambda step: (step.cost[1] / -step.cost[0], step.cost), default=None)

    def _two_steps(self, score: PlanScore, team: str) -> _Step | None:
        """Pass the fault to another team, and mend that one."""
        violation = self._violation(team, score.teams[team])
        easing = [step for step in self._steps_for(score, team) if self._violation(team, step.scores[team]) < violation]
        found = []
        for first in heapq.nsmallest(DETOURS, easing, key=lambda step: step.cost):
            halfway = PlanScore(score.teams | first.scores)
            for key, after in first.scores.items():
                is_worth_trying = self._violation(key, after) and time.thread_time() < self.deadline
                if is_worth_trying and (second := self._one_step(halfway, key)):
                    found.append(self._step(score, first.scores | second.scores))
        return _best(step for step in found if step.helps)

    def _steps_for(self, score: PlanScore, team: str) -> Iterator[_Step]:
        """Every change that takes someone out of the team, or brings someone in."""
        members = score.teams[team].members
        yield from self._steps(score, members)
        if len(members) < self.scorer.specs[team].max:
            for key, other in score.teams.items():
                if key != team:
                    pair = PlanScore({key: other, team: score.teams[team]})
                    yield from self._steps(pair, other.members, swaps=False)

    def _steps(self, score: PlanScore, students: Iterable[str], swaps: bool = True) -> Iterator[_Step]:
        for student in students:
            if time.thread_time() > self.deadline and student in score.team_of:
                return
            found: Iterable[Exchange] = exchanges(self.scorer, score, student, self.locked, swaps)
            yield from (self._step(score, exchange.scores) for exchange in found)

    def _step(self, score: PlanScore, scores: dict[str, TeamScore]) -> _Step:
        violation = moved = all_violation = load = 0.0
        for key, after in scores.items():
            before = score.teams[key]
            violation += self._violation(key, after) - self._violation(key, before)
            moved += self._arrivals(key, after) - self._arrivals(key, before)
            all_violation += after.violation - before.violation
            load += after.load - before.load
        return _Step((round(violation, 9), moved, round(all_violation, 9), load), scores)

    def _violation(self, key: str, team: TeamScore) -> float:
        return sum(
            max(0, each.violation - self.tolerated.get((key, each.kind, each.number), 0)) for each in team.faults
        )

    def _arrivals(self, key: str, team: TeamScore) -> int:
        return sum(self.home.get(member, key) != key for member in team.members)


def _best(steps: Iterable[_Step]) -> _Step | None:
    return min(steps, key=lambda step: step.cost, default=None)
