"""Adding and editing a competition. Its own page is in `attributes`, which also sees its level and panels."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.collection import activities
from teambuilder.collection.forms.competitions import CompetitionForm
from teambuilder.collection.models import Activity
from teambuilder.collection.views.activities import activity_form_page, own_activity, suggested_cohorts
from teambuilder.collection.views.editing import posted


def own_competition(request: UserRequest, pk: int) -> Activity:
    """The competition, or 404 if it is a project or the user may not see it."""
    return get_object_or_404(Activity.objects.visible_to(request.user).competitions(), pk=pk)


@staff_required
def competition_new(request: UserRequest) -> HttpResponse:
    form = CompetitionForm(posted(request), initial={"cohorts": suggested_cohorts(request)}, user=request.user)
    back = (reverse("attributes:competitions"), _("Competitions"))
    return activity_form_page(request, form, _("Add a competition"), back, submit=_("Add competition"))


@staff_required
def competition_edit(request: UserRequest, pk: int) -> HttpResponse:
    competition = own_activity(request, pk)
    if competition.is_project:
        return redirect("collection:project_edit", pk)
    form = CompetitionForm(posted(request), instance=competition, user=request.user)
    back = (competition.get_absolute_url(), competition.name)
    return activity_form_page(request, form, _("Edit competition"), back, expanded=True)


@staff_required
def competition_next(request: UserRequest, pk: int) -> HttpResponse:
    """The form for a competition's next edition."""
    earlier = own_competition(request, pk)
    initial = {"cohorts": list(earlier.cohorts.all())}
    form = CompetitionForm(
        posted(request), instance=activities.next_edition(earlier), initial=initial, user=request.user
    )
    lead = _("A copy of its description and team sizes, a year on and with no teams. Check the dates and cohorts.")
    back = (earlier.get_absolute_url(), earlier.name)
    return activity_form_page(
        request, form, _("Next edition"), back, submit=_("Add competition"), lead=lead, expanded=True
    )
