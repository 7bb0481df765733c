"""What the pages of competitions and of projects share: saving, deleting, sign-ups, and the list of teams."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count, Prefetch, Q
from django.db.models.functions import Concat
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import Cohort
from teambuilder.collection import activities
from teambuilder.collection.models import Activity, Membership
from teambuilder.collection.views.editing import attempt, deletion_page, form_page, row_id, saved
from teambuilder.web.listing import listing

SIGN_UPS_SHOWN = 8
TEAMS_PER_PAGE = 25
AWARD_WORDS = Concat("award_level", "award_grade", "award")


def own_activity(request: UserRequest, pk: int) -> Activity:
    """The project or competition, or 404 if the user may not see it."""
    return get_object_or_404(Activity.objects.visible_to(request.user), pk=pk)


def suggested_cohorts(request: UserRequest) -> list[Cohort]:
    """The cohorts to start a new activity with: those in the query string, or else the user's only one."""
    own = Cohort.objects.visible_to(request.user)
    chosen = list(own.filter(pk__in=[row_id(key) for key in request.GET.getlist("cohort")]))
    return chosen or (list(own) if own.count() == 1 else [])


def activity_form_page(
    request: UserRequest, form: forms.ModelForm, title: str, back: tuple[str, str], **more: object
) -> HttpResponse:
    """Shows or saves the form. `?next=` names a page of this site to return to."""
    target = request.GET.get("next", "")
    if not target.startswith("/") or not target.isprintable() or not url_has_allowed_host_and_scheme(target, None):
        target = ""
    activity = form.instance
    if saved(form, lambda: activities.save_activity(activity, by=request.user, cohorts=form.cleaned_data["cohorts"])):
        messages.success(request, _("Saved “%s”.") % activity)
        return redirect(_with_chosen(target, activity) if target else activity)
    back = (target, _("Back")) if target else back
    template = "collection/project_form.html" if activity.is_project else "collection/competition_form.html"
    no_cohorts = not Cohort.objects.visible_to(request.user).exists()
    return form_page(request, form, title, back, template, no_cohorts=no_cohorts, **more)


def _with_chosen(target: str, activity: Activity) -> str:
    """The address to return to. The form for a new build comes back with the activity chosen."""
    if not target.startswith(f"{reverse('teams:build_new')}?"):
        return target
    return f"{target}&{'project' if activity.is_project else 'competition'}={activity.pk}"


def teams_and_sign_ups(request: UserRequest, activity: Activity) -> dict[str, Any]:
    """The context of collection/teams_card.html and collection/sign_up_card.html."""
    seats = Prefetch("memberships", Membership.objects.select_related("student"))
    teams = activity.teams.select_related("coach").prefetch_related(seats).alias(award_words=AWARD_WORDS).distinct()
    search = ["name", "coach__name", "coach_name", "memberships__student__name", "memberships__student__number"]
    if not activity.is_project:
        search += ["award", "award_level", "award_grade"]
    sorts = {"name": "name", "award": "award_words"}
    answers = activity.sign_ups
    return {
        "activity": activity,
        "rows": listing(request, teams, search=search, sorts=sorts, per_page=TEAMS_PER_PAGE),
        "team_count": activity.teams.count(),
        "student_count": activity.students.count(),
        "answers": answers.aggregate(
            total=Count("pk"), yes=Count("pk", filter=Q(wants_in=True)), no=Count("pk", filter=Q(wants_in=False))
        ),
        "offers_sign_up": not activity.is_finished and (activity.sign_up_open or not activity.teams.exists()),
        "latest_answers": answers.select_related("student", "would_avoid").order_by("-answered_at")[:SIGN_UPS_SHOWN],
    }


@staff_required
def activity_delete(request: UserRequest, pk: int) -> HttpResponse:
    activity = own_activity(request, pk)
    if activity.is_project:
        afterwards, note = "portal:projects", _("Its students stay in their cohorts.")
    else:
        afterwards = "attributes:competitions"
        note = _("Its members lose the experience that it gave them, and get back its energy.")
    return deletion_page(
        request, activity, lambda: activities.delete_activity(activity, by=request.user), afterwards, note
    )


@staff_required
def sign_ups(request: UserRequest, pk: int) -> HttpResponse:
    activity = own_activity(request, pk)
    answers = activity.sign_ups.select_related("student", "would_avoid").order_by("-wants_in", "student")
    sorts = {"name": "student__name", "answer": "wants_in", "when": "answered_at"}
    rows = listing(request, answers, search=["student__name", "student__number"], sorts=sorts)
    return render(request, "collection/sign_ups.html", {"activity": activity, "rows": rows})


@require_POST
@staff_required
def sign_up_switch(request: UserRequest, pk: int) -> HttpResponse:
    activity, is_open = own_activity(request, pk), "open" in request.POST
    done = _("Sign-up is open. Students see it on their own page.") if is_open else _("Sign-up is closed.")
    attempt(request, lambda: activities.set_sign_up(activity, is_open=is_open, by=request.user), done)
    return redirect(activity)
