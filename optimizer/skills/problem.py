"""The problem file for skill teams (Ngo et al. 2022)."""

from gettext import gettext as _
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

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

MAX_TEAMS = 500
MAX_SKILLS = 1_000
MAX_CELLS = 5_000_000

Amount = Annotated[float, Field(strict=True, ge=0, le=1e12)]


class Candidate(Frozen):
    id: Id
    scores: tuple[Amount, ...]


class Balance(Frozen):
    """How much a team's depth and its breadth matter."""

    deep: Amount = 1.0
    wide: Amount = 1.0


class SkillTeam(Frozen):
    id: Id
    size: Size
    skills: Annotated[tuple[Id, ...], Field(min_length=1)]
    minimums: dict[Id, Amount] = {}
    weights: Balance = Balance()
    locked: tuple[Id, ...] = ()


class SkillsProblem(Frozen):
    """Teams to draw from one pool of candidates.

    `levels` give the score that counts as having a skill. With that key, depth breaks ties in breadth.
    """

    format: Literal[1]
    model: Literal["skills"]
    skills: Annotated[tuple[Id, ...], Field(min_length=1, max_length=MAX_SKILLS)]
    candidates: Annotated[tuple[Candidate, ...], Field(min_length=1)]
    teams: Annotated[tuple[SkillTeam, ...], Field(min_length=1, max_length=MAX_TEAMS)]
    levels: dict[Id, Annotated[Amount, Field(gt=0)]] | None = None

    @model_validator(mode="before")
    @classmethod
    def _refuse_long_lists(cls, data: Any) -> Any:
        return refuse_long_lists(data, {"candidates": MAX_CANDIDATES})

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_size()
        self._check_candidates()
        self._check_teams()
        return self

    def _check_size(self) -> None:
        require_seats_within_limit("teams", sum(team.size for team in self.teams))
        cells = len(self.candidates) * len(self.teams) * (2 + max(len(team.minimums) for team in self.teams))
        if cells > MAX_CELLS:
            message = _(
                "teams: candidates × teams × (2 + the most minimums in a team) is %(count)d, "
                "over the limit of %(limit)d"
            )
            raise ProblemError(message % {"count": cells, "limit": MAX_CELLS})

    def _check_candidates(self) -> None:
        require_unique(self.skills, "skills")
        require_listed(self.levels or {}, set(self.skills), "levels", "skills")
        require_unique((candidate.id for candidate in self.candidates), "candidates")
        for index, candidate in enumerate(self.candidates):
            if len(candidate.scores) != len(self.skills):
                message = _("candidates[%(index)d].scores: needs one for each skill (%(skills)d), not %(count)d")
                raise ProblemError(
                    message % {"index": index, "skills": len(self.skills), "count": len(candidate.scores)}
                )

    def _check_teams(self) -> None:
        require_unique((team.id for team in self.teams), "teams")
        skills = set(self.skills)
        for index, team in enumerate(self.teams):
            require_unique(team.skills, f"teams[{index}].skills")
            require_listed(team.skills, skills, f"teams[{index}].skills", "skills")
            require_listed(team.minimums, skills, f"teams[{index}].minimums", "skills")
        locks = ((f"teams[{index}].locked", team.locked, team.size) for index, team in enumerate(self.teams))
        require_locks_fit(locks, {candidate.id for candidate in self.candidates})
        if not any(team.weights.deep or team.weights.wide for team in self.teams):
            raise ProblemError(_("teams: at least one of the weights must be above 0"))
