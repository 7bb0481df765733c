"""What a search knows of one independent part of the class: its best plans so far, and its bound."""

from random import Random
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array
from optimizer.groups.bounds import floors
from optimizer.groups.criteria import Choices
from optimizer.groups.dealing import deal
from optimizer.groups.kernels.layout import Archive
from optimizer.groups.kernels.scoring import load_plan
from optimizer.groups.parts import Part
from optimizer.groups.scoring import Scorer
from optimizer.groups.tables import Lowered

# A load this close to its bound is proven: the difference is rounding, in a solver or in a sum.
PROOF_SLACK = 1e-7


class Point(NamedTuple):
    """A valid plan. Its `load` is its shortfall times the number of its students."""

    load: float
    worst: float
    plan: Array


class PartState:
    """One part's best plans so far, and its `bound`: a load that no plan goes below, or infinite if it has none."""

    def __init__(self, scorer: Scorer, part: Part, generator: Random) -> None:
        self.scorer, self.part, self.size = scorer, part, len(part.students)
        self.lowered = Lowered(scorer, part)
        self.archive = self.lowered.new_archive()
        self.floors = floors(scorer, part)
        self.bound = sum(share * floor.amount for share, floor in zip(scorer.shares, self.floors, strict=True))
        self.is_front_proven = False
        # The temperatures between which this part's plans take shape, once an episode has measured them.
        self.hot = self.cold = 0.0
        # Where the last episode ended, valid or not.
        self.latest = self.lowered.plan_of(deal(part, scorer.ties, self.lowered.options, generator))
        self.offer(self.latest)

    def offer(self, plan: Array) -> None:
        """Keep a plan if it is valid, and no kept one is as good."""
        load_plan(self.lowered.tables, self.lowered.new_board(0), self.archive, plan)

    def merge(self, archive: Archive) -> None:
        for row in np.flatnonzero(np.isfinite(archive.points["load"])):
            if archive.points[row] not in self.archive.points:
                self.offer(archive.plans[row])

    @property
    def front(self) -> list[Point]:
        """The plans that none beats, from the least load to the least worst."""
        points = self.archive.points.tolist()
        rows = sorted((row for row, (load, _worst) in enumerate(points) if load < np.inf), key=points.__getitem__)
        return [Point(points[row][0], points[row][1], self.archive.plans[row].copy()) for row in rows]

    def best_within(self, cap: float) -> Point | None:
        """The plan of least load among those whose worst is within the cap."""
        return next((point for point in self.front if point.worst <= cap), None)

    @property
    def least_load(self) -> float:
        return float(self.archive.points["load"].min())

    @property
    def least_worst(self) -> float:
        return float(self.archive.points["worst"].min())

    @property
    def has_plan(self) -> bool:
        return self.least_load < np.inf

    @property
    def is_impossible(self) -> bool:
        return self.bound == np.inf and not self.has_plan

    @property
    def is_proven(self) -> bool:
        """No plan has a lower load."""
        return self.has_plan and self.least_load <= self.bound + PROOF_SLACK

    @property
    def is_fairest(self) -> bool:
        """No plan has a lower worst, which is never below the mean."""
        return self.is_front_proven or self.least_worst * self.size <= self.bound + PROOF_SLACK

    @property
    def can_move(self) -> bool:
        return len(self.lowered.tables.movable) > 0 and len(self.part.teams) > 1

    @property
    def has_single_fairest_plan(self) -> bool:
        """The front is one plan, and no plan has a lower worst."""
        return self.is_fairest and len(self.front) == 1

    @property
    def weighs_choices(self) -> bool:
        return any(isinstance(each, Choices) for each in self.scorer.problem.criteria if each.weight)

    @property
    def weighs_only_choices(self) -> bool:
        return all(isinstance(each, Choices) for each in self.scorer.problem.criteria if each.weight)
