"""The best plans found so far, and their way into a result."""

import numpy as np

from optimizer.arrays import Array
from optimizer.competition.kernels import layout
from optimizer.competition.kernels.layout import Archive
from optimizer.competition.tables import Tables
from optimizer.results import Plan

MOST_PLANS = 200
FEWEST_PLANS = 20
# Keeps a result file to a few megabytes.
MOST_SEATS_IN_ALL = 375_000


def capacity_for(tables: Tables, most: int = MOST_PLANS) -> int:
    """How many plans a front may keep for a problem of this size."""
    return max(FEWEST_PLANS, min(most, MOST_SEATS_IN_ALL // len(tables.seats)))


class Front:
    """A compiled archive. Past its capacity, it drops the plan that adds the least hypervolume."""

    def __init__(self, tables: Tables, capacity: int) -> None:
        self.tables = tables
        self.capacity = capacity
        points = np.zeros(capacity + 1, layout.POINT)
        points["row"] = np.arange(capacity + 1)
        self.archive = Archive(
            np.zeros(1, layout.COUNTS), points, np.empty((capacity + 1, len(tables.seats)), np.int32)
        )

    def __len__(self) -> int:
        return int(self.archive.counts["size"][0])

    @property
    def is_whole(self) -> bool:
        """Whether it has had room for every plan that none beats."""
        return not self.archive.counts["dropped"][0]

    @property
    def points(self) -> Array:
        """From strongest to fairest, with the fields `utility`, `spread` and `lowest`."""
        return self.archive.points[: len(self)]

    def clear(self) -> None:
        self.archive.counts.fill(0)

    @property
    def seconds_to_write(self) -> float:
        """About how long `plans` takes."""
        return len(self) * (20e-6 + 7e-6 * len(self.tables.teams) + 0.1e-6 * len(self.tables.seats))

    def seating(self, index: int | Array) -> Array:
        """A copy of one plan, or of several."""
        return self.archive.plans.take(self.points["row"][index], axis=0)

    def costs(self) -> Array:
        return np.column_stack([-self.points["utility"], self.points["spread"]])

    def objectives(self) -> list[dict[str, float]]:
        pairs = self.points[["utility", "spread"]].tolist()
        return [{"utility": utility, "spread": spread} for utility, spread in pairs]

    def plans(self) -> list[Plan]:
        return [
            Plan(objectives=objectives, teams=self.tables.named_teams(self.seating(index)))
            for index, objectives in enumerate(self.objectives())
        ]
