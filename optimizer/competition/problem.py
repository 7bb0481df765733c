"""The competition problem file: competitions, students, and the rules that every plan must keep."""

from gettext import gettext as _
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Discriminator,
    Field,
    SerializeAsAny,
    Tag,
    model_validator,
)

from optimizer.competition.rules import RULES, Rule
from optimizer.messages import Ref
from optimizer.schema import (
    MAX_CANDIDATES,
    Fraction,
    Frozen,
    Id,
    ProblemError,
    Size,
    refuse_long_lists,
    require_known,
    require_seats_within_limit,
    require_unique,
)

MAX_LENGTHS = {"students": MAX_CANDIDATES, "competitions": 200, "rules": 50_000}
# Energies are sums of decimal fractions, so "nothing left" may come out a hair below zero.
ENERGY_SLACK = 1e-9
WEIGHT_SLACK = 0.002

Experience = Annotated[
    Annotated[Fraction, Tag("number")] | Annotated[dict[Id, Fraction], Tag("by competition")],
    Discriminator(lambda value: "by competition" if isinstance(value, dict) else "number"),
]


class Competition(Frozen):
    """What a competition needs of its members, the energy that a seat uses, and its teams' sizes."""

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
    """A student's six attributes, and their tags."""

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
    """The weights of the six terms of a seat's utility."""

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


class CompetitionProblem(Frozen):
    format: Literal[1]
    model: Literal["competition"]
    competitions: Annotated[list[Competition], Field(min_length=1)]
    students: list[Student]
    weights: Weights = Weights()
    utility: Literal["monotone", "published"] = "monotone"
    allow_overcommit: Annotated[bool, Field(strict=True)] = False
    rules: list[Annotated[SerializeAsAny[Rule], BeforeValidator(RULES.parse)]] = []

    @property
    def seats(self) -> int:
        return sum(competition.seats for competition in self.competitions)

    def can_afford(self, left: Any, cost: float) -> Any:
        """Whether the energy `left` pays for a seat. It may be one student's, or an array."""
        return (left - cost >= -ENERGY_SLACK) | self.allow_overcommit

    @model_validator(mode="before")
    @classmethod
    def _refuse_long_lists(cls, data: Any) -> Any:
        return refuse_long_lists(data, MAX_LENGTHS)

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        require_seats_within_limit("competitions", self.seats)
        require_unique((competition.id for competition in self.competitions), "competitions", Ref.competition)
        require_unique((student.id for student in self.students), "students", Ref.student)
        team_counts = {competition.id: len(competition.teams) for competition in self.competitions}
        students = {student.id for student in self.students}
        for index, student in enumerate(self.students):
            if isinstance(student.experience, dict):
                require_known(student.experience, team_counts, f"students[{index}].experience", Ref.competition)
        for index, rule in enumerate(self.rules):
            rule.check_students(f"rules[{index}]", students)
            rule.check_competitions(f"rules[{index}]", team_counts)
        return self
