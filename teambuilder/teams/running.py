"""The one run pipeline: freeze a build, search on the workers, and merge what they found."""

import logging
import secrets
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import InterfaceError, OperationalError, transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

import optimizer
from optimizer import ProblemError, Progress, Result, parse_problem
from optimizer.competition.messages import NOT_SETTLED
from optimizer.effort import CAP_HIT, solve_with_effort
from optimizer.messages import TEXT, Wording
from teambuilder.accounts.models import User
from teambuilder.jobs import queue
from teambuilder.jobs.execution import Claim, JobCancelled, JobFailed
from teambuilder.jobs.models import Job
from teambuilder.teams.building import lock_build
from teambuilder.teams.forms import EFFORT_SECONDS, MOST_SECONDS_PER_RUN, cap_on
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.kinds.parts import Found
from teambuilder.teams.models import Build, Inputs, Plan, Run, Search
from teambuilder.teams.models.runs import RunQuerySet
from teambuilder.teams.names import stored

logger = logging.getLogger(__name__)
LIVE_POINTS = 60
NEARLY_DONE = 0.99
FOLLOW_UP_SECONDS = 30
CUT_SHORT = (CAP_HIT.code, NOT_SETTLED.code)
MERGE_FAILED = Wording("run.merge_failed", gettext_noop("Something went wrong on the server, and nothing was saved."))


class Attempt(NamedTuple):
    """A search to start. `time_limit` is the work to do, in an idle server's seconds.

    In a comparison, each solver makes its usual effort, and `time_limit` only cuts it short.
    """

    solver: str
    seed: int
    time_limit: float
    variation: Mapping[str, Any] = {}


def checked_inputs(build: Build, pins: dict[str, Any] | None = None) -> Inputs:
    """Today's inputs. Raises ValidationError, in the teacher's words, for what is plainly impossible."""
    inputs = kind_of(build).source.freeze(build, pins)
    check_inputs(inputs)
    return inputs


def check_inputs(inputs: Inputs) -> None:
    try:
        obstacle = kind_of(inputs.build).model.obstacle(inputs)
    except ProblemError as error:
        raise ValidationError(inputs.names.word(error.message)) from error
    if obstacle:
        raise ValidationError(inputs.names.word(obstacle.reason_message))


def start_run(build: Build, by: User | None, pins: dict[str, Any] | None = None) -> Run:
    """Starts the searches that the build's settings ask for, on today's records."""
    effort, solver = build.options.get("effort") or "quick", build.options.get("solver") or "auto"
    searches = settings.THOROUGH_SEARCHES if effort == "thorough" else 1
    seed = secrets.randbelow(1_000_000)
    attempts = [Attempt(solver, seed + offset, EFFORT_SECONDS[effort]) for offset in range(searches)]
    inputs = checked_inputs(build, pins)
    attempts += [
        Attempt(solver, seed, EFFORT_SECONDS[effort], change) for change in kind_of(build).source.variations(build)
    ]
    return start_searches(inputs, attempts, by)


def start_follow_up(run: Run, by: User, asked: Mapping[str, Any]) -> Run:
    """A further question on the same inputs, such as the best squad under other weights."""
    solver, problem = kind_of(run.build).source.follow_up(run, asked)
    inputs = Inputs(build=run.build, problem=problem, labels=run.inputs.labels, pins=run.inputs.pins)
    return start_searches(inputs, [Attempt(solver, 0, FOLLOW_UP_SECONDS)], by)


def start_comparison(build: Build, by: User, solvers: Sequence[str], seeds: int, time_limit: float) -> Run:
    attempts = [Attempt(solver, seed, time_limit) for seed in range(1, seeds + 1) for solver in solvers]
    if (seconds := len(attempts) * time_limit) > MOST_SECONDS_PER_RUN:
        message = _(
            "That is %(seconds)d seconds of searching, and the limit is %(limit)d. Ask for fewer or shorter tries."
        )
        raise ValidationError(message % {"seconds": seconds, "limit": MOST_SECONDS_PER_RUN})
    return start_searches(checked_inputs(build), attempts, by, is_comparison=True)


@transaction.atomic
def start_searches(inputs: Inputs, attempts: Sequence[Attempt], by: User | None, *, is_comparison: bool = False) -> Run:
    """Stores a run and queues its searches. Asking again while it is under way, as a double click does, returns it."""
    lock_build(inputs.build)
    if by:
        User.objects.select_for_update(no_key=True).get(pk=by.pk)
    busy = Run.objects.filter(started_by=by, searches__job__status__in=Job.ACTIVE).distinct()
    for run in busy.filter(build=inputs.build, is_comparison=is_comparison, stopped_early=False):
        asked = list(run.searches.values_list("solver", "time_limit"))
        is_same_question = (run.inputs.problem, run.inputs.facts) == (inputs.problem, inputs.facts)
        if asked == [(a.solver, a.time_limit) for a in attempts] and is_same_question:
            return run
    if busy.count() >= settings.RUNS_PER_USER:
        message = _("You have %d runs under way, which is the limit. Wait for one to end, or stop it.")
        raise ValidationError(message % settings.RUNS_PER_USER, code="limit")
    inputs.save()
    run = Run.objects.create(build=inputs.build, inputs=inputs, started_by=by, is_comparison=is_comparison)
    Search.objects.bulk_create(
        Search(run=run, job=queue.enqueue("run", by), position=position, **attempt._asdict())
        for position, attempt in enumerate(attempts)
    )
    return run


def cancel_run(run: Run) -> None:
    """Stops a run. Searches that have begun keep their best plans so far."""
    if Run.objects.filter(pk=run.pk, status=Run.Status.ACTIVE).update(stopped_early=True):
        for job in Job.objects.filter(search__run=run, status__in=Job.ACTIVE):
            queue.cancel(job)
        settle(run)


def execute_run(claim: Claim) -> None:
    """Does one search on the worker, stores its result, and merges the run if that was the last."""
    try:
        _search_and_store(claim)
    except (Search.DoesNotExist, Run.DoesNotExist, Inputs.DoesNotExist) as error:
        # Its build has been deleted.
        raise JobCancelled from error


def _search_and_store(claim: Claim) -> None:
    search = Search.objects.get(job=claim.job)
    run = Run.objects.with_inputs().get(pk=search.run_id)
    kind, result = kind_of(run.build), _solve(run, search, claim)
    points = [plan.objectives for plan in result.plans]
    claim.report(NEARLY_DONE, points=points[:: len(points) // LIVE_POINTS + 1])
    offered = [kind.model.polished(run.inputs, choice.plan) for choice in kind.model.choose(run.inputs, result.plans)]
    # A variation is another problem, and gives only points.
    kept = result.model_copy(update={"plans": [] if search.variation else _checked_plans(run, search, offered)})
    if result.plans and search.position == 0 and not run.is_comparison and not claim.cancelled():
        kept.details.update(kind.model.yardsticks(run.inputs))
    with claim.finishing():
        if not Inputs.objects.select_for_update().filter(pk=run.inputs_id, erasures=run.inputs.erasures).exists():
            raise JobFailed(_("A student was erased during the search. Run the build again."))
        Search.objects.filter(pk=search.pk).update(
            result=kept.model_dump(mode="json"),
            points=points,
            seconds=result.seconds,
            remark=stored(result.reason_message),
        )
    settle(run)


def _checked_plans(run: Run, search: Search, plans: list[optimizer.Plan]) -> list[optimizer.Plan]:
    """The last step before plans are stored. A solver that broke a rule once is not trusted for its other plans."""
    model = kind_of(run.build).model
    if not all(model.is_valid(run.inputs, plan.teams) for plan in plans):
        logger.error("The solver %s gave a plan that breaks a rule in %s", search, run)
        raise JobFailed(_("The search gave a plan that breaks a rule, so nothing was kept. Please report this."))
    return plans


def _solve(run: Run, search: Search, claim: Claim) -> Result:
    def report(progress: Progress) -> None:
        step = len(progress.points) // LIVE_POINTS + 1
        points = list(progress.points[::step])
        claim.report(progress.fraction, points=points, seconds=progress.seconds, is_preparing=progress.is_preparing)

    def solve_one(problem: optimizer.Problem) -> Result:
        return solve_with_effort(
            problem,
            search.solver,
            work=search.time_limit,
            cap=cap_on(search.time_limit),
            usual_effort=run.is_comparison,
            seed=search.seed,
            threads=settings.SEARCH_THREADS,
            on_progress=report,
            cancelled=claim.cancelled,
        )

    # Loading the solver compiles it, the first time.
    report(Progress(0.0, 0.0, [], is_preparing=True))
    try:
        if search.variation:
            return solve_one(parse_problem(run.inputs.problem | search.variation))
        return kind_of(run.build).model.search(run.inputs, solve_one, claim.cancelled)
    except ProblemError as error:
        raise JobFailed(str(error)) from error


def settle_finished_runs() -> None:
    """Merges the runs whose last search failed, or whose worker died just after it. The scheduler calls this."""
    for run in _awaiting_merge().with_inputs():
        settle(run)


def _awaiting_merge() -> RunQuerySet:
    return Run.objects.filter(status=Run.Status.ACTIVE).exclude(searches__job__status__in=Job.ACTIVE)


def settle(run: Run) -> None:
    """Once every search has ended, merges their plans into the run's. Harmless at any other time."""
    if run.is_active and _awaiting_merge().filter(pk=run.pk).exists():
        unsettled = Run.objects.filter(pk=run.pk, status=Run.Status.ACTIVE)
        try:
            with transaction.atomic():
                if locked := unsettled.select_for_update().first():
                    _merge(locked)
        except (OperationalError, InterfaceError):
            raise
        except Exception:
            # It would fail the same way at every later try, and the run would never end.
            logger.exception("%s could not be merged", run)
            unsettled.update(status=Run.Status.FAILED, reason=stored(MERGE_FAILED()))
        run.refresh_from_db(fields=["status", "reason", "conflict", "notes", "details", "stopped_early"])


def _merge(run: Run) -> None:
    searches = list(run.searches.select_related("job"))
    results = [Result.model_validate(search.result) for search in searches if search.result and not search.variation]
    choices = kind_of(run.build).model.choose(run.inputs, [plan for result in results for plan in result.plans])
    Plan.objects.bulk_create(
        Plan(run=run, number=number, landmarks=c.landmarks, is_suggested=c.is_suggested, **c.plan.model_dump())
        for number, c in enumerate(choices, start=1)
    )
    # `Run.Status` lists a proof before a plan, and a plan before no answer.
    decisive = min(results, key=lambda result: Run.Status.values.index(result.status), default=None)
    if decisive:
        run.status, run.reason, run.conflict = decisive.status, stored(decisive.reason_message), decisive.conflict
        run.notes = _cap_notes(results) if run.is_comparison else _notes(decisive, searches)
        run.details = results[0].details | decisive.details
    else:
        error = next((search.job.error for search in searches if search.job.error), "")
        run.status, run.reason = Run.Status.FAILED, stored(TEXT(text=error))
    if run.stopped_early and run.status in (Run.Status.UNKNOWN, Run.Status.FAILED):
        run.status, run.reason = Run.Status.CANCELLED, None
    run.save()
    if run.is_comparison:
        _score(run, [search for search in searches if search.points])
    run.searches.update(result=None)


def _notes(decisive: Result, searches: list[Search]) -> list[Any]:
    """The notes of the result that decides the run's status, and any that says that another search was cut short."""
    notes = list(decisive.note_messages)
    for result in (Result.model_validate(search.result) for search in searches if search.result):
        if decisive.status in ("feasible", "unknown"):
            notes += [note for note in result.note_messages if note.code in CUT_SHORT and note not in notes]
    return [stored(note) for note in notes]


def _cap_notes(results: list[Result]) -> list[Any]:
    """The first note that the clock cut a search short, if there is one."""
    return [stored(note) for result in results for note in result.note_messages if note.code == CAP_HIT.code][:1]


def _score(run: Run, searches: list[Search]) -> None:
    found = [Found(search.points, Result.model_validate(search.result).plans) for search in searches]
    for search, scores in zip(
        searches, kind_of(run.build).model.quality(run.inputs, found) if found else [], strict=True
    ):
        search.scores = scores
    Search.objects.bulk_update(searches, ["scores"])
