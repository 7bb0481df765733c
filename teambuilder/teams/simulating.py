"""A build's competitions played as a year, by our method and by picking the top students."""

from functools import partial

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from optimizer import Team, pareto, solve
from optimizer.competition.problem import CompetitionProblem
from optimizer.competition.year import in_order_of_energy, play_year
from teambuilder.accounts.models import User
from teambuilder.jobs import queue
from teambuilder.jobs.execution import Claim, JobCancelled, JobFailed
from teambuilder.jobs.models import Job
from teambuilder.teams.building import lock_build
from teambuilder.teams.kinds.competition.model import problem_of
from teambuilder.teams.models import Build, Inputs, Simulation
from teambuilder.teams.running import checked_inputs

METHODS = ("auto", "fcta", "fcpa", "fctpa")
SECONDS_PER_COMPETITION = 2
MOST_COMPETITIONS = 20


def start_simulation(build: Build, by: User) -> None:
    """In place of the build's last one. Asking again while it is under way changes nothing."""
    _inputs(build)
    with transaction.atomic():
        lock_build(build)
        earlier = Job.objects.filter(simulation__build=build)
        if not earlier.filter(status__in=Job.ACTIVE).exists():
            earlier.delete()
            Simulation.objects.create(build=build, job=queue.enqueue("simulation", by))


def _inputs(build: Build) -> Inputs:
    if build.activities.count() > MOST_COMPETITIONS:
        raise ValidationError(_("A simulation can play at most %d competitions.") % MOST_COMPETITIONS)
    return checked_inputs(build)


def execute_simulation(claim: Claim) -> None:
    build = Build.objects.filter(simulation__job=claim.job).first()
    if build is None:
        raise JobCancelled
    try:
        inputs = _inputs(build)
    except ValidationError as refusal:
        # The reason may name students, whom a job's error would keep after they are erased.
        raise JobFailed(_("The build changed, and can no longer be run. Its page says why.")) from refusal
    names = [inputs.names(competition.id) for competition in in_order_of_energy(problem_of(inputs))]
    measures: dict[str, list[dict[str, float]]] = {method: [] for method in METHODS}
    for position, (method, steps) in enumerate(measures.items()):
        for step in play_year(problem_of(inputs), partial(_balanced_teams, method, claim)):
            steps.append(step)
            claim.report((position + len(steps) / len(names)) / len(METHODS))
    with claim.finishing():
        Simulation.objects.filter(job=claim.job).update(competitions=names, measures=measures)


def _balanced_teams(method: str, claim: Claim, problem: CompetitionProblem) -> list[Team]:
    plans = solve(problem, method, time_limit=SECONDS_PER_COMPETITION, cancelled=claim.cancelled).plans
    if claim.cancelled():
        raise JobCancelled
    return plans[pareto.landmarks(plans)["balanced"]].teams if plans else []
