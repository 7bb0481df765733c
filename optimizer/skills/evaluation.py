"""Scores any plan, whether or not it keeps the rules. Loads no solver."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optimizer.arrays import Floats
from optimizer.messages import Ref
from optimizer.results import Team
from optimizer.seating.faults import Fault, members_by_target, seating_faults
from optimizer.seating.model import SLACK
from optimizer.skills import messages
from optimizer.skills.problem import SkillsProblem, SkillTeam

# The most weight that depth gets for breaking ties, as a share of breadth's.
TIE_BREAK = 1e-3


@dataclass(frozen=True)
class Aspect:
    """A team's depth or breadth. `attained` is 0 at the worst and 1 at the ideal."""

    value: float
    ideal: float
    worst: float
    attained: float


@dataclass(frozen=True)
class SkillSum:
    """A team's total in one skill, against its minimum. `scores` follow the order of the team's members."""

    skill: str
    scores: list[float]
    total: float
    minimum: float | None
    met: bool


@dataclass(frozen=True)
class TeamFigures:
    """One team's depth, breadth and totals by skill."""

    target: str
    members: list[str]
    depth: Aspect
    breadth: Aspect
    skills: list[SkillSum]


@dataclass(frozen=True)
class Evaluation:
    """A plan's distance, each team's figures, and what it breaks."""

    objectives: dict[str, float]
    teams: list[TeamFigures]
    broken: list[Fault]


class Scorer:
    """A problem's scores and yardsticks. Keep one to evaluate many plans."""

    def __init__(self, problem: SkillsProblem) -> None:
        self.problem = problem
        self.row = {candidate.id: row for row, candidate in enumerate(problem.candidates)}
        self.column = {skill: column for column, skill in enumerate(problem.skills)}
        self.scores = np.array([candidate.scores for candidate in problem.candidates])
        self.levels = np.array([(problem.levels or {}).get(skill, np.nan) for skill in problem.skills])
        ranked = np.sort(self.scores, axis=0)
        # Each of these is (teams, 2): depth, then breadth.
        self.ideal = np.array([self.merits(team, ranked[-team.size :]).sum(axis=1) for team in problem.teams])
        self.worst = np.array([self.merits(team, ranked[: team.size]).sum(axis=1) for team in problem.teams])
        self.span = np.where(self.ideal > self.worst, self.ideal - self.worst, np.inf)
        weights = np.array([(team.weights.deep, team.weights.wide) for team in problem.teams])
        if problem.levels is not None:
            # So light that all of a team's depth is worth less than one member's having one more skill.
            steps = np.maximum(self.ideal[:, 1] - self.worst[:, 1], 1.0)
            weights[:, 0] = np.maximum(weights[:, 0], weights[:, 1] * np.minimum(TIE_BREAK, 0.5 / steps**2))
        self.weights = weights / weights.sum()

    def merits(self, team: SkillTeam, scores: Floats) -> Floats:
        """The depth and breadth (2, people) that each row of `scores` would bring to the team."""
        columns = [self.column[skill] for skill in team.skills]
        needed, levels = scores[:, columns], self.levels[columns]
        held = np.where(np.isnan(levels), np.minimum(needed, 1.0), needed >= levels)
        return np.array([needed.sum(axis=1), held.sum(axis=1)])

    def scores_of(self, members: Sequence[str]) -> Floats:
        return self.scores[[self.row[member] for member in members]]

    def evaluate(self, teams: Sequence[Team]) -> Evaluation:
        specs = self.problem.teams
        sizes = {spec.id: spec.size for spec in specs}
        members = members_by_target(teams, sizes, self.row)
        values = np.array([self.merits(spec, self.scores_of(members[spec.id])).sum(axis=1) for spec in specs])
        gaps = (self.ideal - values) / self.span
        aspects = np.stack([values, self.ideal, self.worst, 1 - gaps], axis=2).tolist()
        figures = [
            TeamFigures(spec.id, members[spec.id], Aspect(*deep), Aspect(*wide), self._sums(spec, members[spec.id]))
            for spec, (deep, wide) in zip(specs, aspects, strict=True)
        ]
        broken = seating_faults(members, sizes, {spec.id: spec.locked for spec in specs})
        broken += [_shortfall(team, line) for team in figures for line in team.skills if not line.met]
        return Evaluation({"distance": float(np.sqrt((self.weights * gaps**2).sum()))}, figures, broken)

    def _sums(self, team: SkillTeam, members: list[str]) -> list[SkillSum]:
        table = self.scores_of(members)
        sums = []
        for skill in dict.fromkeys([*team.skills, *team.minimums]):
            scores, minimum = table[:, self.column[skill]].tolist(), team.minimums.get(skill)
            sums.append(SkillSum(skill, scores, sum(scores), minimum, sum(scores) >= (minimum or 0.0) - 2 * SLACK))
        return sums


def evaluate(problem: SkillsProblem, teams: Sequence[Team]) -> Evaluation:
    """A plan's distance, each team's figures, and what it breaks. An unknown id raises ProblemError."""
    return Scorer(problem).evaluate(teams)


def _shortfall(team: TeamFigures, line: SkillSum) -> Fault:
    message = messages.BELOW_MINIMUM(
        team=Ref.team(team.target), skill=Ref.field(line.skill), total=line.total, minimum=line.minimum or 0.0
    )
    return Fault("minimum", message, team.target, line.skill)
