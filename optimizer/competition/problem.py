"""The competition problem file: competitions, students, and the rules that every plan must keep."""

import math
from collections.abc import Container, Iterable
from gettext import gettext as _
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, SerializerFunctionWrapHandler, Tag, model_serializer, model_validator

from optimizer.schema import MAX_CANDIDATES, MAX_SEATS, Count, Fraction, Frozen, Id, ProblemError, Size, require_unique

MAX_COMPETITIONS = 200
MAX_RULES = 50_000
# Energies are sums of decimal fractions, so "nothing left" may come out a hair below zero.
ENERGY_SLACK = 1e-9
WEIGHT_SLACK = 0.002

RuleKind = Literal["together", "apart", "lock", "exclude", "entries", "clash", "tag_count", "not_alone"]

# Each kind's required and optional keys. Every kind also takes `competition`.
RULE_KEYS: dict[str, tuple[set[str], set[str]]] = {
    "together": ({"students"}, set()),
    "apart": ({"students"}, set()),
    "lock": ({"students", "competition"}, {"team"}),
    "exclude": ({"students"}, set()),
    "entries": (set(), {"min", "max", "students"}),
    "clash": ({"competitions"}, set()),
    "tag_count": ({"tag"}, {"min", "max"}),
    "not_alone": ({"tag"}, set()),
}

Experience = Annotated[
    Annotated[Fraction, Tag("number")] | Annotated[dict[Id, Fraction], Tag("by competition")],
    Discriminator(lambda value: "by competition" if isinstance(value, dict) else "number"),
]


class Competition(Frozen):
    id: Id
    theory: Fraction
    practice: Fraction
    experience: Fraction
    energy: Fraction
    teams: Annotated[list[Size], Field(min_length=1)]

    @property
    def seats(self) -> int:
        return sum(self.teams)


class Student(Frozen):
    id: Id
    theory: Fraction
    practice: Fraction
    experience: Experience
    leadership: Fraction
    cooperation: Fraction
    energy: Fraction = 1.0
    tags: list[Id] = []

    def experience_for(self, competition: str) -> float:
        return self.experience.get(competition, 0.0) if isinstance(self.experience, dict) else self.experience


class Weights(Frozen):
    theory: Fraction = 0.25
    practice: Fraction = 0.25
    experience: Fraction = 0.25
    energy: Fraction = 0.25
    leadership: Fraction = 0.5
    cooperation: Fraction = 0.5

    @model_validator(mode="after")
    def _sum_to_one(self) -> Self:
        own = self.theory + self.practice + self.experience + self.energy
        if abs(own - 1) > WEIGHT_SLACK:
            raise ProblemError(_("theory, practice, experience and energy must add up to 1, not %g") % own)
        social = self.leadership + self.cooperation
        if abs(social - 1) > WEIGHT_SLACK:
            raise ProblemError(_("leadership and cooperation must add up to 1, not %g") % social)
        return self


class Rule(Frozen):
    """With `competition`, a rule holds there only, except that a clash always covers its own `competitions`.

    An `entries` rule that names no students is about everyone.
    """

    rule: RuleKind
    students: list[Id] = []
    competition: Id | None = None
    competitions: list[Id] = []
    team: Count | None = None
    tag: Id | None = None
    min: Annotated[Count, Field(le=MAX_SEATS)] | None = None
    max: Count | None = None

    @property
    def least(self) -> int:
        return self.min or 0

    @property
    def most(self) -> float:
        return math.inf if self.max is None else self.max

    def covers(self, competition: str) -> bool:
        if self.rule == "clash":
            return competition in self.competitions
        return self.competition in (None, competition)

    def _given_keys(self) -> set[str]:
        return {key for key in self.model_fields_set if getattr(self, key) is not None}

    @model_validator(mode="after")
    def _has_the_keys_of_its_kind(self) -> Self:
        required, optional = RULE_KEYS[self.rule]
        given = self._given_keys()
        if missing := required - given:
            raise ProblemError(_("“%(kind)s” needs “%(key)s”") % {"kind": self.rule, "key": sorted(missing)[0]})
        if extra := given - required - optional - {"rule", "competition"}:
            raise ProblemError(_("“%(kind)s” takes no “%(key)s”") % {"kind": self.rule, "key": sorted(extra)[0]})
        if "min" in optional and not given & {"min", "max"}:
            raise ProblemError(_("“%s” needs “min” or “max”") % self.rule)
        if self.least > self.most:
            raise ProblemError(_("min (%(min)d) is above max (%(max)d)") % {"min": self.min, "max": self.max})
        return self

    @model_serializer(mode="wrap")
    def _without_unused_keys(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        given = self._given_keys()
        return {key: value for key, value in serialize(self).items() if key in given}


class CompetitionProblem(Frozen):
    format: Literal[1]
    model: Literal["competition"]
    competitions: Annotated[list[Competition], Field(min_length=1)]
    students: list[Student]
    weights: Weights = Weights()
    utility: Literal["monotone", "published"] = "monotone"
    allow_overcommit: Annotated[bool, Field(strict=True)] = False
    rules: list[Rule] = []

    @property
    def seats(self) -> int:
        return sum(competition.seats for competition in self.competitions)

    def can_afford(self, left: Any, cost: float) -> Any:
        """`left` is one student's energy, or an array of them."""
        return (left - cost >= -ENERGY_SLACK) | self.allow_overcommit

    @model_validator(mode="before")
    @classmethod
    def _refuse_long_lists(cls, data: Any) -> Any:
        if isinstance(data, dict):
            for key, limit in (("students", MAX_CANDIDATES), ("competitions", MAX_COMPETITIONS), ("rules", MAX_RULES)):
                if isinstance(data.get(key), list | tuple) and len(data[key]) > limit:
                    counts = {"place": key, "count": len(data[key]), "limit": limit}
                    raise ProblemError(_("%(place)s: %(count)d is over the limit of %(limit)d") % counts)
        return data

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        if self.seats > MAX_SEATS:
            counts = {"count": self.seats, "limit": MAX_SEATS}
            raise ProblemError(_("competitions: %(count)d seats is over the limit of %(limit)d") % counts)
        require_unique((competition.id for competition in self.competitions), "competitions")
        require_unique((student.id for student in self.students), "students")
        competitions = {competition.id: competition for competition in self.competitions}
        students = {student.id for student in self.students}
        for index, student in enumerate(self.students):
            if isinstance(student.experience, dict):
                _require_known(student.experience, competitions, f"students[{index}].experience")
        for index, rule in enumerate(self.rules):
            _check_rule(rule, f"rules[{index}]", students, competitions)
        return self


def _check_rule(rule: Rule, place: str, students: set[str], competitions: dict[str, Competition]) -> None:
    require_unique(rule.students, f"{place}.students")
    require_unique(rule.competitions, f"{place}.competitions")
    _require_known(rule.students, students, f"{place}.students")
    _require_known(rule.competitions, competitions, f"{place}.competitions")
    if rule.competition is None:
        return
    _require_known([rule.competition], competitions, f"{place}.competition")
    last = len(competitions[rule.competition].teams) - 1
    if rule.team is not None and rule.team > last:
        fault = {"place": place, "id": rule.competition, "last": last, "team": rule.team}
        raise ProblemError(_("%(place)s.team: the teams of “%(id)s” run from 0 to %(last)d, not %(team)d") % fault)


def _require_known(ids: Iterable[str], known: Container[str], place: str) -> None:
    for key in ids:
        if key not in known:
            raise ProblemError(_("%(place)s: “%(id)s” is unknown") % {"place": place, "id": key})
