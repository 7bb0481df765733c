"""A team's page, and changing a team by hand."""

from functools import partial

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.collection import activities
from teambuilder.collection.forms.competitions import TeamForm
from teambuilder.collection.models import Activity, Team
from teambuilder.collection.views.activities import own_activity
from teambuilder.collection.views.editing import attempt, deletion_page, form_page, posted, row_id, saved
from teambuilder.collection.views.rosters import own_student
from teambuilder.web.listing import listing

CANDIDATES_PER_PAGE = 10


def _own_team(request: UserRequest, pk: int) -> Team:
    teams = Team.objects.filter(activity__in=Activity.objects.visible_to(request.user))
    return get_object_or_404(teams.select_related("activity", "coach"), pk=pk)


@staff_required
def team(request: UserRequest, pk: int) -> HttpResponse:
    team = _own_team(request, pk)
    free = team.activity.students_without_team
    context = {
        "team": team,
        "seats": team.memberships.select_related("student"),
        "rows": listing(request, free, search=["name", "number", "email"], per_page=CANDIDATES_PER_PAGE),
    }
    return render(request, "collection/team.html", context)


@require_POST
@staff_required
def team_members(request: UserRequest, pk: int) -> HttpResponse:
    """Adds a member, removes one or makes one captain, by the button that was pressed."""
    team = _own_team(request, pk)
    actions = {
        "add": (activities.add_member, _("Added %s.")),
        "remove": (activities.remove_member, _("Removed %s. Any ratings that they received stay.")),
        "captain": (activities.make_captain, _("%s is the captain.")),
    }
    for name, (action, done) in actions.items():
        if name in request.POST:
            student = own_student(request, row_id(request.POST[name]))
            attempt(request, partial(action, team, student, by=request.user), done % student)
            return redirect(team)
    return HttpResponseBadRequest()


@staff_required
def team_new(request: UserRequest, pk: int) -> HttpResponse:
    activity = own_activity(request, pk)
    team = Team(activity=activity, name=_("Team %d") % (activity.teams.count() + 1))
    return _team_form(request, team, _("Add a team"), (activity.get_absolute_url(), activity.name))


@staff_required
def team_edit(request: UserRequest, pk: int) -> HttpResponse:
    team = _own_team(request, pk)
    return _team_form(request, team, _("Edit team"), (team.get_absolute_url(), team.name))


def _team_form(request: UserRequest, team: Team, title: str, back: tuple[str, str]) -> HttpResponse:
    form = TeamForm(posted(request), instance=team)
    if saved(form, lambda: activities.save_team(team, by=request.user)):
        messages.success(request, _("Saved “%s”.") % team)
        return redirect(team)
    return form_page(request, form, title, back)


@staff_required
def team_delete(request: UserRequest, pk: int) -> HttpResponse:
    team = _own_team(request, pk)
    afterwards = team.activity.get_absolute_url()
    return deletion_page(request, team, lambda: activities.delete_team(team, by=request.user), afterwards)
