from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import Cohort
from teambuilder.collection import activities
from teambuilder.collection.forms.competitions import CompetitionForm
from teambuilder.collection.models import Activity
from teambuilder.collection.views.editing import attempt, deletion_page, form_page, posted, row_id, saved
from teambuilder.web.listing import listing


def own_competition(request: UserRequest, pk: int) -> Activity:
    return get_object_or_404(Activity.objects.visible_to(request.user), pk=pk)


@staff_required
def competition_new(request: UserRequest) -> HttpResponse:
    own = Cohort.objects.visible_to(request.user)
    chosen = list(own.filter(pk__in=[row_id(key) for key in request.GET.getlist("cohort")]))
    first_two = list(own[:2])
    initial = {"cohorts": chosen or (first_two if len(first_two) == 1 else [])}
    form = CompetitionForm(posted(request), initial=initial, user=request.user)
    back = (reverse("attributes:competitions"), _("Competitions"))
    return _form_page(
        request, form, _("Add a competition"), back, submit=_("Add competition"), no_cohorts=not first_two
    )


@staff_required
def competition_edit(request: UserRequest, pk: int) -> HttpResponse:
    competition = own_competition(request, pk)
    form = CompetitionForm(posted(request), instance=competition, user=request.user)
    back = (competition.get_absolute_url(), competition.name)
    return _form_page(request, form, _("Edit competition"), back, expanded=True)


@staff_required
def competition_next(request: UserRequest, pk: int) -> HttpResponse:
    earlier = own_competition(request, pk)
    initial = {"cohorts": list(earlier.cohorts.all())}
    form = CompetitionForm(
        posted(request), instance=activities.next_edition(earlier), initial=initial, user=request.user
    )
    lead = _("A copy of its description and team sizes, a year on and with no teams. Check the dates and cohorts.")
    back = (earlier.get_absolute_url(), earlier.name)
    return _form_page(request, form, _("Next edition"), back, submit=_("Add competition"), lead=lead, expanded=True)


def _form_page(
    request: UserRequest, form: CompetitionForm, title: str, back: tuple[str, str], **more: object
) -> HttpResponse:
    target = request.GET.get("next", "")
    if not target.startswith("/") or not target.isprintable() or not url_has_allowed_host_and_scheme(target, None):
        target = ""
    competition = form.instance
    if saved(
        form, lambda: activities.save_activity(competition, by=request.user, cohorts=form.cleaned_data["cohorts"])
    ):
        messages.success(request, _("Saved “%s”.") % competition)
        return redirect(target or competition)
    back = (target, _("Back")) if target else back
    return form_page(request, form, title, back, "collection/competition_form.html", **more)


@staff_required
def competition_delete(request: UserRequest, pk: int) -> HttpResponse:
    competition = own_competition(request, pk)
    return deletion_page(
        request,
        competition,
        lambda: activities.delete_activity(competition, by=request.user),
        "attributes:competitions",
        _("Its members lose the experience that it gave them, and get back its energy."),
    )


@staff_required
def sign_ups(request: UserRequest, pk: int) -> HttpResponse:
    competition = own_competition(request, pk)
    answers = competition.sign_ups.select_related("student", "would_avoid").order_by("-wants_in", "student")
    sorts = {"name": "student__name", "answer": "wants_in", "when": "answered_at"}
    rows = listing(request, answers, search=["student__name", "student__number"], sorts=sorts)
    return render(request, "collection/sign_ups.html", {"competition": competition, "rows": rows})


@require_POST
@staff_required
def sign_up_switch(request: UserRequest, pk: int) -> HttpResponse:
    competition, is_open = own_competition(request, pk), "open" in request.POST
    done = _("Sign-up is open. Students see it on their own page.") if is_open else _("Sign-up is closed.")
    attempt(request, lambda: activities.set_sign_up(competition, is_open=is_open, by=request.user), done)
    return redirect(competition)
