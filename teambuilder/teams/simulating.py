"""A build's competitions played as a year, by our method and by picking the top students."""

from functools import partial

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from optimizer import Team, pareto
from optimizer.competition.problem import CompetitionProblem
from optimizer.competition.year import in_order_of_energy, play_year
from optimizer.effort import CAP_HIT, solve_with_effort
from teambuilder.accounts.models import User
from teambuilder.jobs import queue
from teambuilder.jobs.execution import Claim, JobCancelled, JobFailed
from teambuilder.jobs.models import Job
from teambuilder.teams.building import lock_build
from teambuilder.teams.forms import cap_on
from teambuilder.teams.kinds.competition.model import problem_of
from teambuilder.teams.models import Build, Inputs, Simulation
from teambuilder.teams.running import checked_inputs

METHODS = ("auto", "fcta", "fcpa", "fctpa")
SECONDS_PER_COMPETITION = 2
MOST_COMPETITIONS = 20


def start_simulation(build: Build, by: User) -> None:
    """Queues a simulation in place of the build's last one. Asking again while it is under way changes nothing."""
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

    def balanced_teams(method: str, problem: CompetitionProblem) -> list[Team]:
        work = SECONDS_PER_COMPETITION
        result = solve_with_effort(problem, method, work=work, cap=cap_on(work), cancelled=claim.cancelled)
        if claim.cancelled():
            raise JobCancelled
        if any(note.code == CAP_HIT.code for note in result.note_messages):
            raise JobFailed(_("The server was too busy to give each method its full search. Simulate again later."))
        return result.plans[pareto.landmarks(result.plans)["balanced"]].teams if result.plans else []

    for position, (method, steps) in enumerate(measures.items()):
        for step in play_year(problem_of(inputs), partial(balanced_teams, method)):
            steps.append(step)
            claim.report((position + len(steps) / len(names)) / len(METHODS))
    with claim.finishing():
        Simulation.objects.filter(job=claim.job).update(competitions=names, measures=measures)
