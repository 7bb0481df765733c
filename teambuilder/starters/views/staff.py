"""The teacher's pages for an activity's groups, and the page of one group, which its coach sees too."""

from functools import partial

from django.contrib import messages
from django.db.models import Case, When
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.collection.views.activities import own_activity
from teambuilder.collection.views.editing import attempt, deletion_page, form_page, posted, row_id, saved
from teambuilder.starters import approving, publishing
from teambuilder.starters.classmates import Classmates
from teambuilder.starters.forms import SendBackForm, TermsForm
from teambuilder.starters.models import MOST_MEMBERS, Group, Member, Terms
from teambuilder.starters.waiting import figures_of
from teambuilder.web.listing import listing

NAMES_SHOWN = 60


@staff_required
def terms(request: UserRequest, pk: int) -> HttpResponse:
    activity = own_activity(request, pk)
    largest = min(max(activity.team_sizes, default=4), MOST_MEMBERS)
    smallest = min(min(activity.team_sizes, default=3), largest)
    usual = Terms(activity=activity, largest=largest, smallest=smallest)
    form = TermsForm(posted(request), instance=Terms.objects.filter(activity=activity).first() or usual)
    if saved(form, lambda: approving.set_terms(activity, by=request.user, **form.cleaned_data)):
        messages.success(request, _("Saved."))
        return redirect("starters:overview", pk)
    lead = _("Students see their classmates’ names, and invite each other. You or a coach approve each team.")
    return form_page(request, form, _("Let students start teams"), activity, lead=lead)


@staff_required
def overview(request: UserRequest, pk: int) -> HttpResponse:
    activity = own_activity(request, pk)
    if (terms := Terms.objects.filter(activity=activity).first()) is None:
        return redirect("starters:terms", pk)
    classmates = Classmates(activity)
    waiting_first = Case(When(status=Group.Status.WAITING, then=0), default=1)
    groups = activity.started_teams.with_members().order_by(waiting_first, "pk").distinct()
    rows = listing(request, groups, search=["name", "members__student__name", "coach__name"])
    taken = {
        classmates.person(row) for row in Member.objects.filter(activity=activity).values_list("student", flat=True)
    }
    alone = [each for each in classmates.people if each not in taken and not classmates.has_opted_out(each)]
    context = {
        "activity": activity,
        "terms": terms,
        "figures": figures_of(activity),
        "rows": rows,
        "waiting": [group for group in rows.page if group.status == Group.Status.WAITING],
        "opted_out": {each.pk for group in rows.page for each in group.students if classmates.has_opted_out(each)},
        "alone": alone[:NAMES_SHOWN],
        "alone_count": len(alone),
        # It reads every group, and the page needs it only once none is waiting.
        "preview": SimpleLazyObject(partial(publishing.preview, classmates)),
        "has_teams": activity.teams.exists(),
    }
    return render(request, "starters/overview.html", context)


@require_POST
@staff_required
def approve_many(request: UserRequest, pk: int) -> HttpResponse:
    """Approves the teams shown. Each `team` is a key and the version that was shown, as in "12:3"."""
    posted_teams = (team.partition(":") for team in request.POST.getlist("team"))
    versions = {row_id(key): row_id(version) for key, _colon, version in posted_teams}
    approved, refusals = approving.approve_several(own_activity(request, pk), versions, by=request.user)
    for refusal in refusals:
        messages.error(request, refusal)
    if approved:
        messages.success(request, ngettext("Approved %d team.", "Approved %d teams.", approved) % approved)
    return redirect("starters:overview", pk)


@staff_required
def group(request: UserRequest, pk: int) -> HttpResponse:
    user = request.user
    group = get_object_or_404(Group.objects.visible_to(user).with_members(), pk=pk)
    is_teacher, version = approving.teaches(user, group.activity), row_id(request.POST.get("version"))
    afterwards = redirect("starters:overview", group.activity_id) if is_teacher else redirect("portal:home")
    form = SendBackForm(request.POST if "reason" in request.POST else None)
    if saved(form, lambda: approving.send_back(group, form.cleaned_data["reason"], version=version, by=user)):
        messages.success(request, _("Sent back “%s”.") % group)
        return afterwards
    buttons = {
        "approve": (partial(approving.approve, version=version), _("Approved “%s”.") % group),
        "decline": (approving.decline_to_coach, _("You will not coach “%s”.") % group),
        "remove": (partial(approving.remove_member, student=row_id(request.POST.get("remove"))), _("Taken out.")),
    }
    if name := next((name for name in buttons if name in request.POST), None):
        action, done = buttons[name]
        is_done = attempt(request, lambda: action(group, by=user), done)  # type: ignore[operator]
        return afterwards if is_done or not Group.objects.filter(pk=pk).exists() else redirect(group)
    classmates = Classmates(group.activity)
    context = {
        "group": group,
        "activity": group.activity,
        "members": [
            (each, str(each), classmates.has_opted_out(each)) if is_teacher else (None, classmates.name_of(each), False)
            for each in group.students
        ],
        "is_teacher": is_teacher,
        "can_decide": is_teacher or approving.coach_may_decide(group),
        "form": form,
    }
    return render(request, "starters/group.html", context)


@staff_required
def dissolve(request: UserRequest, pk: int) -> HttpResponse:
    group = get_object_or_404(Group.objects.taught_by(request.user), pk=pk)
    afterwards = redirect("starters:overview", group.activity_id).url
    note = _("Its members are free to start or join other teams. A team that is already published stays.")
    return deletion_page(request, group, lambda: approving.dissolve(group, by=request.user), afterwards, note)


@staff_required
def publish(request: UserRequest, pk: int) -> HttpResponse:
    activity = own_activity(request, pk)
    if request.method == "POST":
        action = partial(publishing.publish_groups, activity, by=request.user, token=request.POST.get("token", ""))
        is_done = attempt(request, action, _("The teams are published. Students see them on their home page."))
        return redirect(activity) if is_done else redirect("starters:publish", pk)
    preview = publishing.preview(Classmates(activity))
    context = {"activity": activity, "preview": preview, "unplaced": preview.unplaced[:NAMES_SHOWN]}
    return render(request, "starters/publish.html", context)
