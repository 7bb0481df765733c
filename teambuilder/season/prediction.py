"""Whether stronger teams won better awards. This imports pandas, so import it only when a report is asked for."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import pandas as pd
from django.utils.translation import gettext as _

from teambuilder.collection.awards.lists import AwardLists
from teambuilder.collection.models import Activity
from teambuilder.season.entries import Entry

FEWEST_TEAMS = 10
# With nearly every team on one result, one or two teams would decide the figure.
FEWEST_WITH_ANOTHER_RESULT = 3
# Fisher's transformation, with the variance that Fieller, Hartley and Pearson (1957) give for Spearman's coefficient.
VARIANCE = 1.06
NORMAL_95 = 1.96
# Strengths that differ only in their last digits are ties.
DIGITS = 9


@dataclass(frozen=True)
class Point:
    """One team in the plot. `step` is 0 for no award, and rises by one for each better result among them."""

    entry: Entry
    per_seat: float
    relative: float
    step: int
    result: str


class Prediction:
    """Compares the teams that have a recorded strength, in competitions whose results are all known and ranked.

    A competition with an award that lacks a level or a grade is left out whole. Dropping only its winners would keep
    its losers, and bias the figure.
    """

    def __init__(self, entries: Sequence[Entry], lists: AwardLists) -> None:
        self.lists = lists
        scored = [(entry, entry.strength) for entry in entries if entry.strength]
        self.without_strength = len(entries) - len(scored)
        self.awaiting = _competitions([entry for entry, _strength in scored if not entry.is_result_known])
        self.unranked = _competitions([e for e, _strength in scored if e.is_result_known and self._rank(e) is None])
        left_out = {*self.awaiting, *self.unranked}
        ranked = [(e, strength, self._rank(e) or ()) for e, strength in scored if e.competition not in left_out]
        steps = sorted({(), *(rank for _entry, _strength, rank in ranked)})
        self.points = [
            Point(e, s.per_seat, round(s.relative, DIGITS), steps.index(rank), lists.words(e.award) or _("No award"))
            for e, s, rank in ranked
        ]
        self.correlation = self._correlation()

    def _rank(self, entry: Entry) -> tuple[int, ...] | None:
        """A key by which better results sort later, or None for an award that lacks a level or a grade."""
        if not entry.has_won:
            return ()
        level, grade = self.lists.levels.get(entry.award.level), self.lists.grades.get(entry.award.grade)
        return (-level.rank, -grade.rank) if level and grade else None

    def _correlation(self) -> float | None:
        """Spearman's rank correlation, with ties at their mean rank, or None if there is too little to tell."""
        table = pd.DataFrame([(point.relative, point.step) for point in self.points], columns=["strength", "result"])
        if len(table) < FEWEST_TEAMS or table["strength"].nunique() < 2:
            return None
        if len(table) - table["result"].value_counts().max() < FEWEST_WITH_ANOTHER_RESULT:
            return None
        return float(table.corr("spearman").loc["strength", "result"])

    @property
    def interval(self) -> tuple[float, float] | None:
        """A 95% confidence interval for the correlation, treating the teams as independent."""
        if self.correlation is None:
            return None
        centre = math.atanh(max(-0.999999, min(0.999999, self.correlation)))
        reach = NORMAL_95 * math.sqrt(VARIANCE / (len(self.points) - 3))
        return math.tanh(centre - reach), math.tanh(centre + reach)

    @property
    def verdict(self) -> str:
        if len(self.points) < FEWEST_TEAMS:
            text = _(
                "We cannot tell yet. That takes %(least)d teams with a strength and a result, and there are %(count)d."
            )
            return text % {"least": FEWEST_TEAMS, "count": len(self.points)}
        if self.interval is None:
            return _("We cannot tell yet: these teams’ results, or their strengths, are nearly all the same.")
        low, high = self.interval
        if low > 0:
            return _("Stronger teams have tended to win better awards.")
        if high < 0:
            return _(
                "Stronger teams have tended to win lesser awards, which is the opposite of what the model expects."
            )
        return _("These teams show no clear link between strength and awards. One could still appear with more teams.")

    @property
    def pairs(self) -> dict[str, int]:
        """Pairs in one competition that differ in strength and result, and how often the stronger did better."""
        rivals = defaultdict(list)
        for point in self.points:
            rivals[point.entry.competition].append(point)
        agreements = Counter(
            (one.relative > other.relative) == (one.step > other.step)
            for points in rivals.values()
            for one, other in combinations(points, 2)
            if one.step != other.step and one.relative != other.relative
        )
        return {"all": agreements.total(), "agreeing": agreements[True]}

    @property
    def chart(self) -> dict[str, Any]:
        results: dict[int, dict[str, None]] = defaultdict(dict, {0: {_("No award"): None}})
        for point in self.points:
            results[point.step][point.result] = None
        return {
            "results": [" / ".join(results[step]) for step in sorted(results)],
            "teams": [
                {
                    "name": f"{p.entry.competition}, {p.entry.team}",
                    "strength": p.relative,
                    "step": p.step,
                    "result": p.result,
                }
                for p in self.points
            ],
        }


def _competitions(entries: list[Entry]) -> list[Activity]:
    return list(dict.fromkeys(entry.competition for entry in entries))
