"""The class problem file: teams to fill, students to place, and the criteria and rules to place them by."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, SerializeAsAny, model_validator

from optimizer.groups import messages
from optimizer.groups.criteria import Criterion, parse_criterion
from optimizer.groups.roster import Column, Student, TeamSpec
from optimizer.groups.rules import RULES, Apart, GroupRule, Lock
from optimizer.messages import Ref
from optimizer.schema import (
    MAX_SEATS,
    Frozen,
    ProblemError,
    refuse_long_lists,
    require_known,
    require_unique,
    require_within,
)

MAX_LENGTHS = {"students": MAX_SEATS, "teams": 10_000, "criteria": 50, "rules": 50_000}
# The number of teams times the largest size, since the solvers give every team that much room.
MAX_ROOM = 250_000
MAX_APART_PAIRS = 1_000_000


class GroupsProblem(Frozen):
    format: Literal[1]
    model: Literal["groups"]
    teams: Annotated[list[TeamSpec], Field(min_length=1)]
    criteria: list[Annotated[SerializeAsAny[Criterion], BeforeValidator(parse_criterion)]] = []
    rules: list[Annotated[SerializeAsAny[GroupRule], BeforeValidator(RULES.parse)]] = []
    students: Annotated[list[Student], Field(min_length=1)]

    @model_validator(mode="before")
    @classmethod
    def _refuse_long_lists(cls, data: Any) -> Any:
        return refuse_long_lists(data, MAX_LENGTHS)

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        require_unique((team.id for team in self.teams), "teams", Ref.team)
        require_unique((student.id for student in self.students), "students", Ref.student)
        largest = min(len(self.students), max(team.max for team in self.teams))
        require_within("teams × largest max", len(self.teams) * largest, MAX_ROOM)
        students = {student.id: index for index, student in enumerate(self.students)}
        self._check_rules(students)
        self._check_only()
        for criterion in self.criteria:
            criterion.check(Column(self.students, criterion.field), students, self.teams)
        return self

    def _check_rules(self, students: Mapping[str, int]) -> None:
        teams = {team.id for team in self.teams}
        for index, rule in enumerate(self.rules):
            rule.check_students(f"rules[{index}]", students)
            if isinstance(rule, Lock):
                require_known([rule.team], teams, f"rules[{index}].team", Ref.team)
        pairs = sum(len(rule.named) * (len(rule.named) - 1) // 2 for rule in self.rules if isinstance(rule, Apart))
        require_within("rules (pairs to keep apart)", pairs, MAX_APART_PAIRS)

    def _check_only(self) -> None:
        fields = {field for team in self.teams for field in team.only}
        for index, student in enumerate(self.students):
            for field, value in student.fields.items():
                if field in fields and isinstance(value, list) and value:
                    place = f"students[{index}].fields.{field}"
                    raise ProblemError(messages.WRONG_TYPE(place=place, kind="only", wanted=messages.A_CATEGORY()))
