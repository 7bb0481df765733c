"""The `random` solver: one valid plan, chosen with no regard for the criteria's weights."""

from optimizer.groups import auto
from optimizer.groups.annealing import Annealing
from optimizer.groups.bounds import unavoidable
from optimizer.groups.problem import GroupsProblem
from optimizer.groups.scoring import Scorer, members_of
from optimizer.results import Outcome
from optimizer.search import Search


def solve(problem: GroupsProblem, search: Search) -> Outcome:
    """One random plan that keeps the musts. `dealing.random_teams` ignores those too, and needs no compiler."""
    weightless = [criterion.model_copy(update={"weight": 0}) for criterion in problem.criteria]
    outcome = auto.solve_with(problem.model_copy(update={"criteria": weightless}), search, _first_plan)
    if not outcome.plans:
        return outcome
    scorer = Scorer(problem)
    plan, floors = scorer.plan(members_of(outcome.plans[0])).as_plan(), unavoidable(scorer)
    bound = min(plan.objectives["shortfall"], sum(each.shortfall for each in floors))
    details = {"bound": bound, "unavoidable": [each._asdict() for each in floors], "moves": outcome.details["moves"]}
    return Outcome(status="feasible", plans=[plan], details=details)


def _first_plan(annealing: Annealing) -> None:
    auto.find_first_plans(annealing, auto.QUICK_NODES)
