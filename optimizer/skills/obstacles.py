"""What makes a skills problem plainly impossible. Loads no solver."""

from gettext import gettext as _

import numpy as np

from optimizer.results import Outcome
from optimizer.seating.faults import figure, impossible
from optimizer.seating.model import SLACK
from optimizer.skills.problem import SkillsProblem


def find_obstacle(problem: SkillsProblem) -> Outcome | None:
    """An `infeasible` outcome with its reason, or None. Minimums that fail only together are left to the solvers."""
    seats = sum(team.size for team in problem.teams)
    if seats > len(problem.candidates):
        message = _("The teams have more seats (%(seats)d) than there are candidates (%(count)d).")
        return impossible(message % {"seats": seats, "count": len(problem.candidates)})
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
                message = (
                    _("%(team)s needs %(minimum)s in %(skill)s, but with the locks the most it can reach is %(most)s.")
                    if locked
                    else _("%(team)s needs %(minimum)s in %(skill)s, but the most it can reach is %(most)s.")
                )
                facts = {"team": team.id, "skill": skill, "minimum": figure(minimum), "most": figure(most)}
                return impossible(message % facts)
    return None
