"""The list of builds, and each build's page and settings."""

from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Subquery
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.links import count_locked_out
from teambuilder.accounts.models import Cohort, Student
from teambuilder.collection.views.editing import saved
from teambuilder.teams.building import delete_build
from teambuilder.teams.copying import copy_build
from teambuilder.teams.kinds import KINDS, kind_of
from teambuilder.teams.models import Build, Plan, Publication, Run
from teambuilder.teams.running import check_inputs, start_run
from teambuilder.teams.started import build_notice
from teambuilder.teams.views.lookups import get_build, show_refusal, whole_numbers
from teambuilder.web.listing import listing

RUNS_PER_PAGE = 10
CHECKED_AT_ONCE = 1_500


@staff_required
def builds(request: UserRequest) -> HttpResponse:
    visible = Build.objects.visible_to(request.user).select_related("owner").prefetch_related("cohorts")
    rows = visible.annotate(
        is_published=Exists(Publication.objects.standing().filter(plan__run__build=OuterRef("pk"))),
        status=Subquery(Run.objects.filter(build=OuterRef("pk")).values("status")[:1]),
    )
    page = listing(request, rows, search=["name"], sorts={"name": "name", "created": "created_at"})
    return render(request, "teams/builds.html", {"rows": page, "kinds": KINDS, "statuses": dict(Run.Status.choices)})


@staff_required
def build_new(request: UserRequest) -> HttpResponse:
    kind = request.GET.get("kind", "competition" if "competition" in request.GET else "groups")
    if kind not in KINDS:
        raise Http404
    return _settings_page(request, Build(kind=kind, owner=request.user))


@staff_required
def build_settings(request: UserRequest, build_id: UUID) -> HttpResponse:
    return _settings_page(request, get_build(request, build_id))


def _settings_page(request: UserRequest, build: Build) -> HttpResponse:
    kind = kind_of(build)
    asked_for = {f"{name}s": whole_numbers(request.GET.getlist(name)) for name in ("cohort", "competition", "survey")}
    asked_for["competitions"] += whole_numbers(request.GET.getlist("project"))
    posted = (request.POST, request.FILES) if request.method == "POST" else ()
    form = kind.form(*posted, build=build, user=request.user, initial=asked_for)
    if saved(form, form.save):
        return _start(request, build) if "start" in request.POST else redirect(form.next_url())
    has_cohorts = Cohort.objects.visible_to(request.user).exists()
    context = {"form": form, "build": build, "kind": kind, "has_cohorts": has_cohorts}
    context["has_run"] = not form.is_new and build.runs.exists()
    if form.is_new and request.GET.keys().isdisjoint(["kind", "competition", "project"]):
        context["other_kinds"] = [other for other in KINDS.values() if other != kind]
    return render(request, "teams/build_form.html", context)


@staff_required
def build(request: UserRequest, build_id: UUID) -> HttpResponse:
    build = get_build(request, build_id)
    kind, inputs, obstacles = kind_of(build), None, []
    # The check reads every student, so a large build's page shows first and then asks for it.
    check_later = "check" not in request.GET and Student.objects.filter(cohort__builds=build).count() > CHECKED_AT_ONCE
    try:
        if not check_later:
            inputs = kind.source.freeze(build)
            check_inputs(inputs)
    except ValidationError as refusal:
        obstacles = refusal.messages
    publications = Publication.objects.filter(plan__run__build=build)
    published_members = Student.objects.filter(
        cohort__builds=build, memberships__team__activity__publications__in=publications
    )
    runs = build.runs.annotate(is_published=Exists(Publication.objects.standing().filter(plan__run=OuterRef("pk"))))
    drafts = Plan.objects.filter(run__build=build, version__gt=0).without_teams()
    context = {
        **kind.presenter.setup_details(build, inputs),
        "build": build,
        "kind": kind,
        "obstacles": obstacles,
        "check_later": check_later,
        "started": build_notice(build),
        "started_notes": inputs.started_notes if inputs else [],
        "locked_out": count_locked_out(published_members),
        "rows": listing(request, runs.select_related("started_by").defer("details"), per_page=RUNS_PER_PAGE),
        "drafts": drafts.select_related("edited_by", "run"),
        "publications": publications.select_related("plan__run", "published_by", "ended_by").prefetch_related(
            "activities"
        ),
    }
    return render(request, "teams/build.html", context)


@require_POST
@staff_required
def build_start(request: UserRequest, build_id: UUID) -> HttpResponse:
    return _start(request, get_build(request, build_id))


def _start(request: UserRequest, build: Build) -> HttpResponse:
    try:
        return redirect(start_run(build, request.user))
    except ValidationError as refusal:
        # The build's page works out and shows what is impossible by itself.
        if getattr(refusal, "code", None) == "limit":
            show_refusal(request, refusal)
        return redirect(build)


@require_POST
@staff_required
def build_copy(request: UserRequest, build_id: UUID) -> HttpResponse:
    copy = copy_build(get_build(request, build_id), request.user)
    messages.success(request, _("This is a copy, with the same rules. Change what you like, then build."))
    return redirect("teams:build_settings", copy.pk)


@staff_required
def build_delete(request: UserRequest, build_id: UUID) -> HttpResponse:
    build = get_build(request, build_id)
    if request.method == "POST":
        delete_build(build, request.user)
        messages.success(request, _("Deleted “%s”.") % build)
        return redirect("teams:builds")
    context = {
        "title": _("Delete this build?"),
        "lead": _("Its rules, runs and plans go with it, for good. Teams that you published from it stay."),
        "submit": _("Delete build"),
        "dangerous": True,
        "back_url": build.get_absolute_url(),
        "back_label": build,
    }
    return render(request, "form_page.html", context)
