"""What makes a skills problem plainly impossible. Loads no solver."""

import numpy as np

from optimizer.messages import Ref
from optimizer.results import Outcome, impossible
from optimizer.seating.model import SLACK
from optimizer.skills import messages
from optimizer.skills.problem import SkillsProblem


def find_obstacle(problem: SkillsProblem) -> Outcome | None:
    """An `infeasible` outcome with its reason, or None. Minimums that fail only together are left to the solvers."""
    seats = sum(team.size for team in problem.teams)
    if seats > len(problem.candidates):
        return impossible(messages.TOO_MANY_SEATS(seats=seats, count=len(problem.candidates)))
    locked = {key for team in problem.teams for key in team.locked}
    scores = {candidate.id: candidate.scores for candidate in problem.candidates}
    free = [row for key, row in scores.items() if key not in locked]
    column = {skill: index for index, skill in enumerate(problem.skills)}
    asked = {skill for team in problem.teams for skill in team.minimums}
    best_first = {skill: np.sort([row[column[skill]] for row in free])[::-1] for skill in asked}
    for team in problem.teams:
        for skill, minimum in team.minimums.items():
            most = sum(scores[key][column[skill]] for key in team.locked)
            most += best_first[skill][: team.size - len(team.locked)].sum()
            if most < minimum - SLACK:
                wording = messages.OUT_OF_REACH_WITH_LOCKS if locked else messages.OUT_OF_REACH
                return impossible(wording(team=Ref.team(team.id), skill=Ref.field(skill), minimum=minimum, most=most))
    return None
