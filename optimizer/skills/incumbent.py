"""The best plan so far, the bound below it, and how both moved."""

from typing import Any

from optimizer.arrays import Ints
from optimizer.highs import PRECISION
from optimizer.results import Outcome
from optimizer.search import Search
from optimizer.seating.faults import nothing_found
from optimizer.skills.table import Table

# No plan costs more than 1, so a bound that reaches this proves that there is none.
NO_PLAN = 1.001


class Incumbent:
    """The best valid plan so far, as its `people` and `cost`, and the `bound` that no plan's cost goes below."""

    def __init__(self, table: Table, search: Search) -> None:
        self.table = table
        self.search = search
        self.people: Ints | None = None
        self.cost = NO_PLAN
        self.bound: float | None = None
        self.generation = 0
        self.history: list[dict[str, Any]] = []

    @property
    def is_proven(self) -> bool:
        """The best plan is proven best, or it is proven that there is none."""
        return self.bound is not None and bool(self.cost - self.bound <= PRECISION)

    def offer(self, people: Ints) -> None:
        """Keeps a plan if it meets every minimum and costs less."""
        shortfalls = self.table.shortfalls(people[None])
        cost = float(self.table.costs(shortfalls)[0])
        if cost < self.cost - 1e-15 and self.table.violations(shortfalls)[0] == 0:
            self.people, self.cost = people.copy(), cost
            self._note()

    def raise_bound(self, bound: float) -> None:
        if self.bound is None or bound > self.bound:
            self.bound = min(max(float(bound), 0.0), self.cost)
            self._note()

    def points(self) -> list[dict[str, float]]:
        return [] if self.people is None else [{"distance": self.table.distance(self.cost)}]

    def outcome(self) -> Outcome:
        if self.people is None:
            return nothing_found()
        self._note()
        distance, bound = self.history[-1]["distance"], self.history[-1]["bound"]
        gap = None
        if bound is not None:
            gap = 0.0 if self.is_proven else 1 - bound / distance
        details = {"bound": bound, "gap": gap, "history": self.history}
        status: Any = "optimal" if self.is_proven else "feasible"
        return Outcome(status=status, plans=[self.table.plan(self.people)], details=details)

    def _note(self) -> None:
        if self.people is None:
            return
        bound = self.cost if self.is_proven else self.bound
        self.history.append(
            {
                "step": self.generation or len(self.history) + 1,
                "seconds": self.search.seconds,
                "distance": self.table.distance(self.cost),
                "bound": None if bound is None else self.table.distance(min(bound, self.cost)),
            }
        )
