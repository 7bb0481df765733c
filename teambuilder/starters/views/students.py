"""A student's page for one activity's groups."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, student_required
from teambuilder.collection.views.editing import attempt, form_page, posted, row_id, saved
from teambuilder.starters import forming
from teambuilder.starters.classmates import Classmates
from teambuilder.starters.forms import ApprovalForm, GroupForm, InvitationForm
from teambuilder.starters.limits import daily_limit
from teambuilder.starters.standing import StudentState, activities_of
from teambuilder.web.listing import listing


def _standing(request: UserRequest, pk: int) -> StudentState:
    classmates = Classmates(get_object_or_404(activities_of(request.user), pk=pk))
    if (me := classmates.signed_in_as(request.user)) is None:
        raise Http404
    return StudentState(classmates, me)


@never_cache
@student_required
def mine(request: UserRequest, pk: int) -> HttpResponse:
    """The student's page for an activity: their group, or else how to find or start one."""
    standing, form = _standing(request, pk), GroupForm(posted(request))
    if saved(form, lambda: forming.start_group(standing.activity, **form.cleaned_data, by=request.user)):
        messages.success(request, _("You have started a team."))
        return redirect("starters:mine", pk)
    group, can_act = standing.group, standing.terms.is_open
    if form.is_bound and (group or not can_act or standing.has_opted_out):
        # The page no longer has the form that would show why.
        messages.error(request, " ".join(map(str, form.non_field_errors())) or standing.next_step)
        return redirect("starters:mine", pk)
    context = {
        "standing": standing,
        "activity": standing.activity,
        "terms": standing.terms,
        "group": group,
        "can_act": can_act,
        "form": form,
        "limit": daily_limit(standing.terms.largest),
    }
    if group and can_act:
        context["invitation_form"] = InvitationForm(standing.invitable)
        context["approval_form"] = ApprovalForm(initial={"coach": group.coach_id})
    elif can_act:
        rows = listing(request, standing.groups_with_room.distinct(), search=["name", "members__student__name"])
        context |= {"rows": rows, "with_room": standing.rows_to_join(rows.page)}
    return render(request, "starters/mine.html", context)


@never_cache
@student_required
def change(request: UserRequest, pk: int) -> HttpResponse:
    standing = _standing(request, pk)
    if (group := standing.group) is None:
        return redirect("starters:mine", pk)
    form = GroupForm(posted(request), initial={"name": group.name, "has_room": group.has_room})
    if saved(form, lambda: forming.change_group(standing.activity, **form.cleaned_data, by=request.user)):
        messages.success(request, _("Saved."))
        return redirect("starters:mine", pk)
    lead = _("Your team is approved. With a new name, it needs approval again.") if group.is_approved else ""
    back = reverse("starters:mine", args=[pk]), str(standing.activity)
    return form_page(request, form, _("Team settings"), back, lead=lead)


@never_cache
@student_required
def leave(request: UserRequest, pk: int) -> HttpResponse:
    standing = _standing(request, pk)
    if request.method == "POST":
        attempt(request, lambda: forming.leave_group(standing.activity, by=request.user), _("You have left the team."))
    if request.method == "POST" or (group := standing.group) is None:
        return redirect("starters:mine", pk)
    if len(group.students) == 1:
        lead = _("You are its only member, so the team ends.")
    elif group.is_approved:
        lead = _("The others stay together, but need approval again. To come back, you need their yes.")
    else:
        lead = _("The others stay together. To come back, you need their yes.")
    context = {
        "title": _("Leave “%s”?") % group,
        "lead": lead,
        "form": "",
        "submit": _("Leave the team"),
        "dangerous": True,
        "back_url": reverse("starters:mine", args=[pk]),
        "back_label": standing.activity,
    }
    return render(request, "form_page.html", context)


@require_POST
@student_required
def act(request: UserRequest, pk: int) -> HttpResponse:
    """Handles the buttons of that page. Each posts its own name, with the key of what it is about."""
    activity = get_object_or_404(activities_of(request.user), pk=pk)
    buttons = {
        "student": (forming.invite, _("Invited. They will find it on their home page.")),
        "ask": (forming.ask_to_join, _("You have asked to join.")),
        "accept": (forming.accept, _("Accepted.")),
        "decline": (forming.decline, _("Declined.")),
        "take_back": (forming.take_back, _("Taken back.")),
    }
    if name := next((name for name in buttons if name in request.POST), None):
        action, done = buttons[name]
        attempt(request, lambda: action(activity, row_id(request.POST[name]), by=request.user), done)
    elif "coach" in request.POST:
        if (form := ApprovalForm(request.POST)).is_valid():
            coach, done = form.cleaned_data["coach"], _("You have asked for approval.")
            attempt(request, lambda: forming.ask_for_approval(activity, coach, by=request.user), done)
        else:
            messages.error(request, _("Choose a coach from the list."))
    return redirect("starters:mine", pk)
