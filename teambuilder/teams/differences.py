"""How two plans differ: in their figures, and in who sits with whom."""

from dataclasses import dataclass
from typing import NamedTuple

from teambuilder.teams.kinds import kind_of
from teambuilder.teams.kinds.parts import Goal, Objectives
from teambuilder.teams.models import Plan
from teambuilder.teams.pairing import pair_teams


@dataclass(frozen=True)
class Figure:
    """A goal's value, and its change from another plan's."""

    goal: Goal
    value: float
    before: float

    @property
    def change(self) -> float:
        return self.value - self.before

    @property
    def change_digits(self) -> int:
        """The decimals to show of the change. One swap moves a total only a little, so it may need one more."""
        return max(self.goal.digits, 3) if self.goal.digits > 1 else self.goal.digits

    @property
    def verdict(self) -> str:
        """ "good" or "bad", or empty where the change rounds to nothing."""
        if round(self.change, self.change_digits) == 0:
            return ""
        return "good" if (self.change > 0) == self.goal.higher_is_better else "bad"


class Seat(NamedTuple):
    """A member of one of two paired teams. `differs` says that the other team lacks them."""

    name: str
    differs: bool


@dataclass(frozen=True)
class TeamPair:
    """A team of one plan beside its counterpart in another."""

    titles: tuple[str, str]
    seats: tuple[list[Seat], list[Seat]]

    @property
    def sides(self) -> list[tuple[str, list[Seat]]]:
        return list(zip(self.titles, self.seats, strict=True))

    @property
    def differs(self) -> bool:
        return any(seat.differs for side in self.seats for seat in side)


def figures(goals: list[Goal], values: Objectives, before: Objectives | None = None) -> list[Figure]:
    return [Figure(goal, goal.of(values), goal.of(before or values)) for goal in goals]


def plan_figures(plan: Plan, before: Plan | None = None) -> list[Figure]:
    """A plan's headline figures, each with its change from the plan `before`."""
    kind = kind_of(plan.build)
    own = kind.presenter.further_figures(plan)
    further = zip(own, kind.presenter.further_figures(before) if before else own, strict=True)
    return figures(
        kind.presenter.goals(plan.inputs), kind.presenter.shown(plan), kind.presenter.shown(before) if before else None
    ) + [Figure(goal, value, earlier) for (goal, value), (_goal, earlier) in further]


def paired_teams(first: Plan, second: Plan) -> list[TeamPair]:
    """Each team of one plan beside the most similar team for the same target in the other, both of one run."""
    names, ours, theirs = first.inputs.names, first.lineup, second.lineup
    names.load(first.members | second.members)
    titles = kind_of(first.build).model.team_titles(first.inputs, ours)
    pairs = []
    lineups = [{index: (team.target, team.members) for index, team in enumerate(side)} for side in (ours, theirs)]
    for index, partner in sorted(pair_teams(lineups[0], lineups[1]).items()):
        left, right = ours[index].members, theirs[partner].members
        seats = ([Seat(names(m), m not in right) for m in left], [Seat(names(m), m not in left) for m in right])
        pairs.append(TeamPair((titles[index], titles[partner]), seats))
    return pairs
