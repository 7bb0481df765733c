"""The choices under "New". Each asks only what it must, and leads on to a build or an evaluation."""

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import Cohort, User
from teambuilder.accounts.models.students import roster_size
from teambuilder.accounts.ownership import can_make_cohorts
from teambuilder.collection.models import Activity
from teambuilder.collection.models.activities import ActivityQuerySet
from teambuilder.collection.views.editing import posted, row_id
from teambuilder.evaluations.waiting import activities_with_teams
from teambuilder.importing.pasting import roster_from_text
from teambuilder.importing.reading import MAX_BYTES
from teambuilder.portal import existing_teams
from teambuilder.portal.forms import ExistingTeamsForm

ACTIVITIES_SHOWN = 5


@staff_required
def class_teams(request: UserRequest) -> HttpResponse:
    projects = Activity.objects.visible_to(request.user).projects()
    return _choose_students(request, "groups", projects, "importing:new_class", "portal/new_class_teams.html")


@staff_required
def competition_teams(request: UserRequest) -> HttpResponse:
    competitions = Activity.objects.visible_to(request.user).competitions()
    return _choose_students(
        request, "competition", competitions, "importing:upload", "portal/new_competition_teams.html"
    )


def _choose_students(
    request: UserRequest, kind: str, activities: ActivityQuerySet, import_route: str, template: str
) -> HttpResponse:
    """Asks whom a build of that kind is for. Someone with no students goes straight to importing them."""
    user, build_url = request.user, f"{reverse('teams:build_new')}?kind={kind}"
    import_url = f"{reverse(import_route)}?{urlencode({'next': build_url})}"
    cohorts = Cohort.objects.visible_to(user).annotate(size=roster_size()).order_by("-created_at")
    if not cohorts and can_make_cohorts(user):
        return redirect(import_url)
    context = {
        "cohorts": cohorts,
        "without_teams": activities.unfinished().filter(teams=None).order_by("starts_on", "pk")[:ACTIVITIES_SHOWN],
        "build_url": build_url,
        "import_url": import_url,
    }
    return render(request, template, context)


@staff_required
def evaluation(request: UserRequest) -> HttpResponse:
    """Offers the teams that are already here, and takes those that are not."""
    user = request.user
    form = ExistingTeamsForm(posted(request), request.FILES or None, user=user)
    if form.is_valid():
        try:
            return redirect(_take_teams(form, user))
        except ValidationError as error:
            is_about_teams = not hasattr(error, "error_dict") and not request.FILES
            form.add_error("teams" if is_about_teams else None, ValidationError(error.messages))
    with_teams = activities_with_teams(user).order_by("-pk")
    context = {
        "form": form,
        "with_teams": with_teams[:ACTIVITIES_SHOWN],
        "has_more": with_teams.count() > ACTIVITIES_SHOWN,
        "has_students": can_make_cohorts(user) or Cohort.objects.visible_to(user).exists(),
    }
    return render(request, "portal/new_evaluation.html", context)


def _take_teams(form: ExistingTeamsForm, user: User) -> str:
    """Returns where to go next: to the new round, or first to the preview of an import."""
    name, text = form.cleaned_data["name"], form.cleaned_data["teams"]
    cohort, file = form.cleaned_data.get("cohort"), form.cleaned_data.get("file")
    if file:
        content = file.read(MAX_BYTES + 1)
    elif not existing_teams.is_list_of_teams(text):
        content = roster_from_text(text)
    elif cohort:
        project = existing_teams.add_project_with_teams(name, cohort, existing_teams.read_teams(text), by=user)
        return project.new_round_url
    else:
        content = existing_teams.as_roster_file(existing_teams.read_teams(text))
    file_name = file.name if file else _("Pasted list")
    cohort = cohort or " ".join(form.cleaned_data["cohort_name"].split())
    record = existing_teams.start_teams_import(content, file_name, name, cohort, by=user)
    afterwards = f"{reverse('portal:imported_teams')}?{urlencode({'name': name})}"
    return f"{record.get_absolute_url()}?{urlencode({'next': afterwards})}"


@staff_required
def imported_teams(request: UserRequest) -> HttpResponse:
    """Leads from a finished import to a new round for its project, which may have been renamed in the preview."""
    projects = activities_with_teams(request.user).filter(cohorts=row_id(request.GET.get("cohort"))).order_by("pk")
    project = projects.filter(name__iexact=request.GET.get("name", "").replace("\0", "")).last() or projects.last()
    return redirect(project.new_round_url if project else "portal:new_evaluation")
