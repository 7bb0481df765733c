"""Adding and editing a project. Its own page is in `portal`, which also sees its builds and rounds."""

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.collection.forms.projects import ProjectForm
from teambuilder.collection.models import Activity
from teambuilder.collection.views.activities import activity_form_page, own_activity, suggested_cohorts
from teambuilder.collection.views.editing import posted


@staff_required
def project_new(request: UserRequest) -> HttpResponse:
    project, initial = Activity(kind=Activity.Kind.PROJECT), {"cohorts": suggested_cohorts(request)}
    form = ProjectForm(posted(request), instance=project, initial=initial, user=request.user)
    back = (reverse("portal:projects"), _("Projects"))
    lead = _("Name it and choose the class. You make its teams next.")
    return activity_form_page(request, form, _("Add a project"), back, submit=_("Add project"), lead=lead)


@staff_required
def project_edit(request: UserRequest, pk: int) -> HttpResponse:
    project = own_activity(request, pk)
    if not project.is_project:
        return redirect("collection:competition_edit", pk)
    form = ProjectForm(posted(request), instance=project, user=request.user)
    return activity_form_page(request, form, _("Edit project"), (project.get_absolute_url(), project.name))
