"""The list of projects, a project's page, and turning a competition into a project or back."""

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.links import count_locked_out
from teambuilder.accounts.models import Cohort, School, Student
from teambuilder.analysis.panels import OPEN
from teambuilder.collection.activities import change_kind
from teambuilder.collection.models import Activity
from teambuilder.collection.models.activities import YEAR_DAY
from teambuilder.collection.views.activities import own_activity, teams_and_sign_ups
from teambuilder.collection.views.editing import attempt, row_id
from teambuilder.collection.years import year_label
from teambuilder.portal.project_steps import Progress, next_step, project_steps
from teambuilder.teams.models import Publication
from teambuilder.web.listing import listing

UNPLACED_SHOWN = 30


@staff_required
def projects(request: UserRequest) -> HttpResponse:
    own = Activity.objects.visible_to(request.user).projects()
    cohorts = Cohort.objects.visible_to(request.user)
    cohort = cohorts.filter(pk=row_id(request.GET.get("cohort"))).first()
    rows = (own.filter(cohorts=cohort) if cohort else own).annotate(year_day=YEAR_DAY, team_count=Count("teams"))
    rows = rows.prefetch_related("cohorts").order_by("-year_day", "-pk")
    sorts = {"name": "name", "when": "year_day", "teams": "team_count"}
    context = {
        "rows": listing(request, rows, search=["name"], sorts=sorts),
        "has_any": own.exists(),
        "cohorts": cohorts,
        "cohort": cohort,
    }
    return render(request, "portal/projects.html", context)


@staff_required
def project(request: UserRequest, pk: int) -> HttpResponse:
    project = own_activity(request, pk)
    if not project.is_project:
        return redirect(project)
    progress = Progress.of(project, request.user)
    steps = project_steps(progress)
    unplaced = project.students_to_place.order_by("name", "number")
    published = set(
        Publication.objects.standing().filter(activities=project).values_list("plan__run__build", flat=True)
    )
    context = {
        "progress": progress,
        "steps": steps,
        "next_step": next_step(steps),
        "unplaced": unplaced[:UNPLACED_SHOWN],
        "more_unplaced": max(0, unplaced.count() - UNPLACED_SHOWN),
        "locked_out": count_locked_out(Student.objects.filter(memberships__team__activity=project)),
        "published_builds": published,
        "published_build": next((build for build in progress.builds if build.pk in published), None),
    }
    return render(request, "portal/project.html", context | teams_and_sign_ups(request, project))


@staff_required
def turn_into(request: UserRequest, pk: int, kind: Activity.Kind) -> HttpResponse:
    activity, school = own_activity(request, pk), School.current()
    if activity.kind == kind:
        return redirect(activity)
    if request.method == "POST":
        done = _("“%s” is now a competition.") if activity.is_project else _("“%s” is now a project.")
        attempt(request, lambda: change_kind(activity, kind, by=request.user), done % activity)
        return redirect(activity)
    context = {
        "activity": activity,
        "members": Progress.of(activity, request.user).placed,
        "academic_year": year_label(activity.academic_year(school), school),
        "has_open_panel": activity.panels.filter(status__in=OPEN).exists(),
    }
    return render(request, "portal/to_competition.html" if activity.is_project else "portal/to_project.html", context)
