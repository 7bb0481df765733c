"""The hard rules of a competition problem. To add one, write its class here and list it in `RULES`."""

import math
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from optimizer import rules
from optimizer.competition.limits import (
    Barred,
    Counted,
    DifferentTeams,
    Limit,
    OneOf,
    Quota,
    SameTeam,
    SeatCount,
    Seated,
)
from optimizer.messages import Message, Ref, Wording, listing, ngettext_lazy
from optimizer.messages import gettext_noop as _
from optimizer.rules import Input, Placement, RuleError, RuleKinds, Students
from optimizer.schema import MAX_SEATS, Count, Id, ProblemError, require_known, require_unique

IN_COMPETITION = Wording("competition.rule_in", _("%(clause)s in %(where)s"))
_COMPETITION = Input("competition", _("Competition"))
Tag = Annotated[
    Id, Input("tag", _("Tag, major or year"), _("Tags are set on a student’s page, or imported with a roster."))
]


class Rule(rules.Rule):
    """A rule for competition teams. With `competition`, it holds there only."""

    competition: Annotated[Id | None, _COMPETITION] = None

    @abstractmethod
    def lower(self) -> Sequence[Limit]:
        """The limits that a plan keeps exactly when it keeps this rule."""

    @property
    def scope(self) -> str | None:
        return self.competition

    @property
    def only_bars(self) -> bool:
        """True for a rule that does nothing but keep the students it names out."""
        return all(isinstance(limit, Barred) for limit in self.lower())

    def covers(self, competition: str) -> bool:
        return any(limit.covers(competition) for limit in self.lower())

    def in_scope(self, clause: Message) -> Message:
        """The clause, with the competition in which it holds."""
        if self.competition is None:
            return clause
        return IN_COMPETITION(clause=clause, where=Ref.competition(self.competition))

    def check_competitions(self, place: str, team_counts: Mapping[str, int]) -> None:
        """Raises ProblemError where the rule names a competition or a team that the problem lacks."""
        if self.competition is not None:
            require_known([self.competition], team_counts, f"{place}.competition", Ref.competition)


AT_LEAST = Wording("competition.at_least", _("at least %(min)d"))
AT_MOST = Wording("competition.at_most", _("at most %(max)d"))
EXACTLY = Wording("competition.exactly", _("exactly %(max)d"))
BETWEEN = Wording("competition.between", _("%(min)d to %(max)d"))
NEEDS_BOUND = Wording("competition.needs_bound", _("“%(kind)s” needs “min” or “max”"))
CROSSED_BOUNDS = Wording("competition.crossed_bounds", _("min (%(min)d) is above max (%(max)d)"))


class RangeRule(Rule):
    """A rule with `min`, `max` or both."""

    min: Annotated[Annotated[Count, Field(le=MAX_SEATS)] | None, Input("number", _("At least"), name="least")] = None
    max: Annotated[Count | None, Input("number", _("At most"), name="most")] = None

    @property
    def least(self) -> int:
        return self.min or 0

    @property
    def most(self) -> float:
        return math.inf if self.max is None else self.max

    @property
    def last_number(self) -> int:
        """The number with which `range_words` ends, and which decides the plural after it."""
        return self.least if self.max is None else self.max

    def range_words(self) -> Message:
        if self.max is None:
            return AT_LEAST(min=self.least)
        if self.least == self.max:
            return EXACTLY(max=self.max)
        return BETWEEN(min=self.least, max=self.max) if self.least else AT_MOST(max=self.max)

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if self.min is None and self.max is None:
            raise RuleError(NEEDS_BOUND(kind=self.rule), "min", _("Give a number here, under “At most”, or both."))
        if self.max is not None and self.least > self.max:
            raise RuleError(CROSSED_BOUNDS(min=self.least, max=self.max), "max", _("This cannot be below “At least”."))
        return self


class Together(rules.Together, Rule):
    def words(self) -> Message:
        return self.in_scope(super().words())

    def lower(self) -> Sequence[Limit]:
        return [SameTeam(self.students, competition=self.competition)]


class Apart(rules.Apart, Rule):
    def words(self) -> Message:
        return self.in_scope(super().words())

    def lower(self) -> Sequence[Limit]:
        return [DifferentTeams(self.students, competition=self.competition)]


LOCKED = Wording(
    "competition.lock", ngettext_lazy("%(who)s is locked to %(where)s", "%(who)s are locked to %(where)s", "count")
)
LOCKED_TO_TEAM = Wording(
    "competition.lock_to_team",
    ngettext_lazy(
        "%(who)s is locked to team %(team)d of %(where)s", "%(who)s are locked to team %(team)d of %(where)s", "count"
    ),
)
NO_SUCH_TEAM = Wording(
    "competition.no_such_team", _("%(place)s.team: the teams of “%(id)s” run from 0 to %(last)d, not %(team)d")
)


class Lock(Rule):
    title = _("Give students a seat")
    meaning = _("They take part in this competition, whatever their strength.")

    rule: Literal["lock"] = "lock"
    students: Students
    competition: Annotated[Id, _COMPETITION]
    team: Annotated[
        Count | None, Input("team_number", _("Team number"), _("Leave empty for any team."), least=1, most=MAX_SEATS)
    ] = None

    def is_kept(self, placement: Placement) -> bool:
        return all(
            any(self.team in (None, number) for _target, number in placement.seats([student], self.competition))
            for student in self.students
        )

    def words(self) -> Message:
        where, count = Ref.competition(self.competition), len(self.students)
        if self.team is None:
            return LOCKED(who=self.who, count=count, where=where)
        return LOCKED_TO_TEAM(who=self.who, count=count, where=where, team=self.team + 1)

    def lower(self) -> Sequence[Limit]:
        return [Seated(self.students, competition=self.competition, team=self.team)]

    def check_competitions(self, place: str, team_counts: Mapping[str, int]) -> None:
        super().check_competitions(place, team_counts)
        last = team_counts[self.competition] - 1
        if self.team is not None and self.team > last:
            where = Ref.competition(self.competition)
            raise ProblemError(NO_SUCH_TEAM(place=place, id=where, last=last, team=self.team))


EXCLUDED = Wording("competition.exclude", ngettext_lazy("%(who)s is excluded", "%(who)s are excluded", "count"))
EXCLUDED_FROM = Wording(
    "competition.exclude_from",
    ngettext_lazy("%(who)s is excluded from %(where)s", "%(who)s are excluded from %(where)s", "count"),
)


class Exclude(Rule):
    title = _("Leave students out")
    meaning = _("None of them gets a seat.")

    rule: Literal["exclude"] = "exclude"
    students: Students

    def is_kept(self, placement: Placement) -> bool:
        return not placement.seats(self.students, self.competition)

    def words(self) -> Message:
        if self.competition is None:
            return EXCLUDED(who=self.who, count=len(self.students))
        return EXCLUDED_FROM(who=self.who, count=len(self.students), where=Ref.competition(self.competition))

    def lower(self) -> Sequence[Limit]:
        return [Barred(self.students, competition=self.competition)]


EVERYONE = Wording("competition.everyone", _("everyone"))
ENTRIES = Wording(
    "competition.entries",
    ngettext_lazy("%(who)s must be in %(range)s team", "%(who)s must be in %(range)s teams", "count"),
)


class Entries(RangeRule):
    """Limits each student's number of seats. One that names no students is about everyone."""

    title = _("Limit competitions per student")
    meaning = _("How many seats each student has. At least 1 gives each of them a team.")

    rule: Literal["entries"] = "entries"
    students: Annotated[list[Id], Input("students", _("Students"), _("Leave empty for every student."))] = []

    def is_kept(self, placement: Placement) -> bool:
        least, most, scope = self.least, self.most, self.competition
        named = self.students or [student.id for student in placement.students]
        if scope is None:
            return all(least <= len(placement.teams_of.get(student, ())) <= most for student in named)
        return all(least <= len(placement.seats([student], scope)) <= most for student in named)

    def words(self) -> Message:
        who = self.who if self.students else EVERYONE()
        return self.in_scope(ENTRIES(who=who, range=self.range_words(), count=self.last_number))

    def lower(self) -> Sequence[Limit]:
        return [SeatCount(self.students, self.least, self.most, competition=self.competition)]


def no_further_seats(seats: Mapping[str, int]) -> list[Entries]:
    """From every student's number of seats in one plan: rules under which any plan seats at least as many students."""
    allowed = defaultdict(list)
    for student, count in seats.items():
        allowed[max(count, 1)].append(student)
    return [Entries(students=named, max=count) for count, named in allowed.items()]


CLASH = Wording("competition.clash", _("nobody may enter more than one of %(where)s"))


class Clash(Rule):
    title = _("Competitions that clash")
    meaning = _("Nobody enters two of them. Overlapping dates clash without a rule.")

    rule: Literal["clash"] = "clash"
    competitions: Annotated[list[Id], Input("competitions", _("Competitions"), least=2)]
    # Files may give it, as for every rule, but a clash always covers its own `competitions`.
    competition: Id | None = None

    def is_kept(self, placement: Placement) -> bool:
        shared = (keys for keys in placement.teams_of.values() if len(keys) > 1)
        return all(sum(target in self.competitions for target, _number in keys) <= 1 for keys in shared)

    def words(self) -> Message:
        return CLASH(where=listing(map(Ref.competition, self.competitions)))

    def lower(self) -> Sequence[Limit]:
        return [OneOf(self.competitions)]

    def check_competitions(self, place: str, team_counts: Mapping[str, int]) -> None:
        require_unique(self.competitions, f"{place}.competitions", Ref.competition)
        require_known(self.competitions, team_counts, f"{place}.competitions", Ref.competition)
        super().check_competitions(place, team_counts)


TAG_COUNT = Wording(
    "competition.tag_count",
    ngettext_lazy(
        "every team must have %(range)s member tagged “%(tag)s”",
        "every team must have %(range)s members tagged “%(tag)s”",
        "count",
    ),
)


class TagCount(RangeRule):
    title = _("Members with a tag in each team")
    meaning = _("For example, at least one presenter in each team.")

    rule: Literal["tag_count"] = "tag_count"
    tag: Tag

    def is_kept(self, placement: Placement) -> bool:
        counts = placement.counts(placement.tagged(self.tag), self.competition)
        return all(self.least <= count <= self.most for count in counts)

    def words(self) -> Message:
        return self.in_scope(TAG_COUNT(range=self.range_words(), count=self.last_number, tag=self.tag))

    def lower(self) -> Sequence[Limit]:
        return [Quota(Counted(self.tag), self.least, self.most, competition=self.competition)]


NOT_ALONE = Wording("competition.not_alone", _("no team may have just one member tagged “%(tag)s”"))


class NotAlone(Rule):
    title = _("Nobody with a tag on their own")
    meaning = _("A team has either none of them or at least two, so that nobody is isolated.")

    rule: Literal["not_alone"] = "not_alone"
    tag: Tag

    def is_kept(self, placement: Placement) -> bool:
        return 1 not in placement.counts(placement.tagged(self.tag), self.competition)

    def words(self) -> Message:
        return self.in_scope(NOT_ALONE(tag=self.tag))

    def lower(self) -> Sequence[Limit]:
        return [Quota(Counted(self.tag), never_one=True, competition=self.competition)]


RULES: RuleKinds[Rule] = RuleKinds(Together, Apart, Lock, Exclude, Entries, Clash, TagCount, NotAlone)
