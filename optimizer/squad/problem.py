"""The problem file for a squad under a budget (Zhao et al. 2021)."""

from gettext import gettext as _
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from optimizer.messages import Ref
from optimizer.schema import (
    MAX_CANDIDATES,
    Frozen,
    Id,
    ProblemError,
    Size,
    refuse_long_lists,
    require_seats_within_limit,
    require_unique,
)
from optimizer.seating.validation import require_listed, require_locks_fit
from optimizer.squad import messages

MAX_ROLES = 50
MAX_OBJECTIVES = 20

Amount = Annotated[float, Field(strict=True, ge=0, le=1e15)]
Score = Annotated[float, Field(strict=True, ge=-1e15, le=1e15)]


class Objective(Frozen):
    """A sum to maximise over the members in `roles`, or over all. `weight` applies to its mean per member."""

    id: Id
    roles: Annotated[tuple[Id, ...], Field(min_length=1)] | None = None
    minimum: Score | None = None
    weight: Amount = 1.0

    def counts(self, role: str) -> bool:
        return self.roles is None or role in self.roles


class Candidate(Frozen):
    id: Id
    cost: Amount
    roles: tuple[Id, ...]
    scores: dict[Id, Score]


class SquadProblem(Frozen):
    format: Literal[1]
    model: Literal["squad"]
    budget: Amount | None = None
    roles: Annotated[dict[Id, Size], Field(min_length=1, max_length=MAX_ROLES)]
    objectives: Annotated[tuple[Objective, ...], Field(min_length=1, max_length=MAX_OBJECTIVES)]
    candidates: Annotated[tuple[Candidate, ...], Field(min_length=1)]
    locked: dict[Id, tuple[Id, ...]] = {}

    @model_validator(mode="before")
    @classmethod
    def _refuse_long_lists(cls, data: Any) -> Any:
        return refuse_long_lists(data, {"candidates": MAX_CANDIDATES})

    @model_validator(mode="after")
    def _check(self) -> Self:
        require_seats_within_limit("roles", sum(self.roles.values()))
        self._check_objectives()
        self._check_candidates()
        self._check_locks()
        return self

    def _check_objectives(self) -> None:
        require_unique((objective.id for objective in self.objectives), "objectives")
        for index, objective in enumerate(self.objectives):
            require_unique(objective.roles or (), f"objectives[{index}].roles")
            require_listed(objective.roles or (), self.roles, f"objectives[{index}].roles", "roles")
        if not any(objective.weight for objective in self.objectives):
            raise ProblemError(_("objectives: at least one of the weights must be above 0"))

    def _check_candidates(self) -> None:
        require_unique((candidate.id for candidate in self.candidates), "candidates")
        known = {objective.id for objective in self.objectives}
        needed = {role: {goal.id for goal in self.objectives if goal.counts(role)} for role in self.roles}
        for index, candidate in enumerate(self.candidates):
            require_unique(candidate.roles, f"candidates[{index}].roles")
            require_listed(candidate.roles, self.roles, f"candidates[{index}].roles", "roles")
            require_listed(candidate.scores, known, f"candidates[{index}].scores", "objectives")
            for role in candidate.roles:
                if missing := needed[role] - candidate.scores.keys():
                    fault = {"index": index, "id": min(missing)}
                    raise ProblemError(_("candidates[%(index)d].scores: “%(id)s” is missing") % fault)

    def _check_locks(self) -> None:
        require_listed(self.locked, self.roles, "locked", "roles")
        roles_of = {candidate.id: candidate.roles for candidate in self.candidates}
        require_locks_fit(((f"locked.{role}", keys, self.roles[role]) for role, keys in self.locked.items()), roles_of)
        for role, keys in self.locked.items():
            for key in keys:
                if role not in roles_of[key]:
                    raise ProblemError(messages.LOCKED_OUT_OF_ROLE(role=role, id=Ref.student(key)))
