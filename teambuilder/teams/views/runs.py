"""A run's page: its progress, its plans, or why it has none."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.jobs.models import Job
from teambuilder.teams.comparing import comparison_of
from teambuilder.teams.deleting_runs import delete_run
from teambuilder.teams.differences import figures, plan_figures
from teambuilder.teams.forms import SOLVER_TITLES, ComparisonForm
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Plan, Run
from teambuilder.teams.presenting import added_teams, find_people, plot_of, team_cards
from teambuilder.teams.published import catch_up
from teambuilder.teams.running import cancel_run, settle, start_comparison, start_follow_up
from teambuilder.teams.views.lookups import get_build, get_plan_of, get_run, show_refusal
from teambuilder.web.listing import Listing

LONG_WAIT_SECONDS = 20


@staff_required
def run(request: UserRequest, run_id: UUID) -> HttpResponse:
    run = get_run(request, run_id)
    settle(run)
    kind, names = kind_of(run.build), run.inputs.names
    context = {"run": run, "build": run.build, "kind": kind}
    if run.is_active:
        return render(request, "teams/run_active.html", context | _progress(run))
    if not run.has_plans:
        facts: dict[str, Any] = {
            "reason": names.word(run.reason),
            "conflict": kind.adviser.conflict(run.inputs, run.conflict),
        }
        facts["notes"] = [names.word(note) for note in run.notes]
        return render(request, "teams/run_without_plan.html", context | facts)
    if run.is_comparison and "plan" not in request.GET:
        return render(
            request, "teams/comparison.html", context | comparison_of(run) | {"suggested": _plan_to_show(run, "")}
        )
    plan = _plan_to_show(run, request.GET.get("plan", ""))
    context |= _plan_context(request, plan)
    if request.headers.get("HX-Target") == "plan":
        return render(request, f"teams/{kind.key}/plan.html", context)
    solver = run.searches.values_list("solver", flat=True).first()
    context |= {
        **plot_of(plan),
        "notes": [names.word(note) for note in run.notes],
        "was_searched": solver is not None,
        "chosen_method": None if solver in (None, "auto") or run.is_comparison else SOLVER_TITLES.get(solver, solver),
        **kind.presenter.overview(run),
    }
    return render(request, f"teams/{kind.key}/run.html", context)


def _plan_to_show(run: Run, plan_id: str) -> Plan:
    """The plan asked for, or else the published one, or else the suggested one."""
    if plan_id:
        return get_plan_of(run, plan_id)
    published = run.plans.filter(publications__isnull=False, publications__ended_at=None).first()
    plan = published or run.plans.get(is_suggested=True)
    catch_up(plan)
    return plan


def _plan_context(request: UserRequest, plan: Plan) -> dict[str, Any]:
    kind = kind_of(plan.build)
    headings, cards = team_cards(plan)
    people, count = find_people(plan, "")
    publication = plan.publications.standing().first()
    return {
        "plan": plan,
        "figures": plan_figures(plan),
        "faults": [] if plan.is_from_search else kind.adviser.faults(plan.inputs, plan.lineup),
        "headings": headings,
        "rows": Listing(Paginator(cards, kind.presenter.teams_per_page).get_page(request.GET.get("page")), "", ""),
        "people": people,
        "people_count": count,
        "added_teams": added_teams(plan),
        "publication": publication,
        "is_published": publication is not None and publication.plan_version == plan.version,
        "can_publish": kind.publisher.can_publish(plan.build),
        "has_rivals": plan.run.plans.worth_comparing().exclude(pk=plan.pk).exists(),
        **kind.presenter.plan_details(plan),
    }


@staff_required
def run_progress(request: UserRequest, run_id: UUID) -> HttpResponse:
    run = get_run(request, run_id)
    settle(run)
    if not run.is_active:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "teams/_progress.html", {"run": run, **_progress(run)})


def _progress(run: Run) -> dict[str, Any]:
    jobs = list(Job.objects.filter(search__run=run).select_related("search").defer("search__result"))
    goals = kind_of(run.build).presenter.goals(run.inputs)
    points = [point for job in jobs if not job.search.variation for point in job.detail.get("points", [])]
    has_begun = any(job.status != Job.Status.QUEUED for job in jobs)
    best = {goal.key: (max if goal.higher_is_better else min)(p[goal.key] for p in points) for goal in goals if points}
    plot = {"axes": [goal.axis for goal in goals], "plans": [{"values": point} for point in points]}
    preparing = [job.started_at for job in jobs if job.is_active and job.started_at and job.detail.get("is_preparing")]
    return {
        "is_preparing": bool(preparing),
        "seconds_preparing": round((timezone.now() - min(preparing)).total_seconds()) if preparing else 0,
        "fraction": sum(job.progress if job.is_active else 1 for job in jobs) / len(jobs),
        "has_begun": has_begun,
        "is_overdue": not has_begun and (timezone.now() - run.created_at).total_seconds() > LONG_WAIT_SECONDS,
        "searches": len(jobs),
        "finished": sum(not job.is_active for job in jobs),
        "best": figures(goals, best) if best else [],
        "plot": plot if len(goals) > 1 and points else None,
    }


@require_POST
@staff_required
def run_cancel(request: UserRequest, run_id: UUID) -> HttpResponse:
    run = get_run(request, run_id)
    cancel_run(run)
    return redirect(run)


@require_POST
@staff_required
def run_delete(request: UserRequest, run_id: UUID) -> HttpResponse:
    run = get_run(request, run_id)
    try:
        delete_run(run, request.user)
    except ValidationError as error:
        show_refusal(request, error)
    else:
        messages.success(request, _("Deleted the run and its plans."))
    return redirect(run.build)


@require_POST
@staff_required
def run_follow_up(request: UserRequest, run_id: UUID) -> HttpResponse:
    run = get_run(request, run_id)
    try:
        return redirect(start_follow_up(run, request.user, request.POST))
    except ValidationError as refusal:
        show_refusal(request, refusal)
        return redirect(run)


@staff_required
def comparison_new(request: UserRequest, build_id: UUID) -> HttpResponse:
    build = get_build(request, build_id)
    initial = {"solvers": kind_of(build).compared_by_default}
    form = ComparisonForm(request.POST if request.method == "POST" else None, build=build, initial=initial)
    if form.is_valid():
        try:
            return redirect(start_comparison(build, request.user, **form.cleaned_data))
        except ValidationError as refusal:
            form.add_error(None, refusal)
    return render(request, "teams/comparison_form.html", {"form": form, "build": build})
