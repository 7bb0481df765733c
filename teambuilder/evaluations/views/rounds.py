"""A teacher's pages for running a round."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.links import count_locked_out
from teambuilder.accounts.models import Cohort, School, Student, User
from teambuilder.collection.models import Activity
from teambuilder.evaluations import rounds
from teambuilder.evaluations.export import export_results
from teambuilder.evaluations.flags import FLAGS
from teambuilder.evaluations.models import Participant, Round
from teambuilder.evaluations.results import MemberResult, Sight, round_results
from teambuilder.evaluations.waiting import activities_with_teams
from teambuilder.web.downloads import csv_download, xlsx_download
from teambuilder.web.forms import Picker
from teambuilder.web.listing import ROWS_PER_PAGE, Listing, listing

FILTERS: dict[str, Callable[[MemberResult], bool]] = {
    "silent": lambda member: not member.participant.answered_at,
    "flagged": lambda member: bool(member.flags),
    "notes": lambda member: bool(member.participant.private_note),
}
STEPS: dict[str, tuple[Callable[[User, Round], None], object]] = {
    "open": (rounds.open_round, _("The round is open. Students and coaches find the form on their home page.")),
    "close": (rounds.close_round, _("The round is closed, and the profiles are updated.")),
    "release": (rounds.release_round, _("Released. Students with enough raters can now see their results.")),
}


class DeadlineForm(forms.Form):
    deadline = forms.DateTimeField(
        label=_("Deadline"), widget=forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")
    )

    def __init__(self, request: UserRequest, after: datetime | None = None, days: int = 7) -> None:
        start = timezone.localtime(max(filter(None, [after, timezone.now()])))
        initial = {
            "deadline": (start + timedelta(days=days)).replace(hour=23, minute=59) if days else start,
            "activity": request.GET.get("project") or request.GET.get("competition"),
        }
        super().__init__(request.POST or None, initial=initial)
        self.fields["deadline"].help_text = _("In the time zone %s.") % timezone.get_current_timezone_name()


class RoundForm(DeadlineForm):
    activity = forms.ModelChoiceField(Activity.objects.none(), label=_("Project or competition"), widget=Picker)
    name = forms.CharField(
        label=_("Name (optional)"),
        required=False,
        max_length=200,
        help_text=_("If empty, it takes the name chosen above."),
    )
    field_order = ["activity", "deadline", "name"]


def get_round(request: UserRequest, pk: int) -> Round:
    return get_object_or_404(Round.objects.visible_to(request.user).select_related("activity"), pk=pk)


@staff_required
def round_list(request: UserRequest) -> HttpResponse:
    place = "teams__participants"
    present = Q(**{f"{place}__student__isnull": False}) | Q(**{f"{place}__coach__isnull": False})
    visible = (
        Round.objects.visible_to(request.user)
        .select_related("activity")
        .annotate(asked=Count(place, filter=present), answered=Count(f"{place}__answered_at", filter=present))
        .order_by("-pk")
    )
    context = {
        "rows": listing(request, visible, search=["name", "activity__name"]),
        "coaching": Participant.objects.of(request.user).able_to_answer(),
    }
    return render(request, "evaluations/rounds.html", context)


@staff_required
def round_new(request: UserRequest) -> HttpResponse:
    form = RoundForm(request)
    activities = activities_with_teams(request.user)
    form.fields["activity"].queryset = activities  # type: ignore[attr-defined]
    if form.is_valid():
        try:
            return redirect(rounds.create_round(**form.cleaned_data))
        except ValidationError as error:
            form.add_error(None, error)
    context = {
        "title": _("New evaluation round"),
        "lead": _(
            "Members and coaches rate each member’s leadership and cooperation. Nobody is asked until you open it."
        ),
        "submit": _("Continue"),
        "back_url": reverse("evaluations:rounds"),
        "back_label": _("Evaluations"),
    }
    return render(request, "evaluations/round_new.html", {"form": form, "has_teams": activities.exists(), **context})


@staff_required
def round_detail(request: UserRequest, pk: int) -> HttpResponse:
    round_ = get_round(request, pk)
    context = {"round": round_, "mail_enabled": settings.MAIL_ENABLED, "locked_out": _locked_out(round_)}
    if round_.status == Round.Status.DRAFT:
        return render(request, "evaluations/draft.html", context | _preview(round_))
    teams = round_results(round_)
    members = [member for team in teams for member in team.members]
    coaches = [team.coach for team in teams if team.coach]
    show = request.GET.get("show", "")
    sights = Counter(member.sight_on_release for member in members)
    context |= {
        "rows": _member_rows(request, round_, list(filter(FILTERS.get(show), members))),
        "show": show if show in FILTERS else "",
        "counts": {name: sum(map(test, members)) for name, test in FILTERS.items()},
        "students": len(members),
        "answered": sum(bool(member.participant.answered_at) for member in members),
        "coaches": len(coaches),
        "coaches_answered": sum(bool(coach.answered_at) for coach in coaches),
        "shown": sights[Sight.SHOWN],
        "changed": sights[Sight.CHANGED],
        "extended": round_.participants.filter(extended_to__gt=max(timezone.now(), round_.deadline)).count(),
        "flags": FLAGS,
    }
    return render(request, "evaluations/round.html", context)


@require_POST
@staff_required
def take_step(request: UserRequest, pk: int, step: str) -> HttpResponse:
    round_ = get_round(request, pk)
    try:
        if step == "delete":
            rounds.delete_round(request.user, round_)
            messages.success(request, _("The round is deleted."))
            return redirect("evaluations:rounds")
        if step == "remind":
            sent = rounds.send_reminders(round_)
            text = ngettext("%d reminder is on its way.", "%d reminders are on their way.", sent) % sent
            messages.info(request, text if sent else _("Everyone with an address has answered or been reminded."))
        elif step in STEPS:
            act, done = STEPS[step]
            act(request.user, round_)
            messages.success(request, str(done))
        else:
            raise Http404
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(round_)


@staff_required
def deadline(request: UserRequest, pk: int) -> HttpResponse:
    round_ = get_round(request, pk)
    reopens = round_.counts_towards_profiles
    form = DeadlineForm(request, round_.deadline, days=0 if round_.deadline > timezone.now() else 3)
    if form.is_valid():
        try:
            rounds.set_deadline(request.user, round_, form.cleaned_data["deadline"])
            return redirect(round_)
        except ValidationError as error:
            form.add_error(None, error)
    context = {
        "title": _("Reopen the round") if reopens else _("Change the deadline"),
        "submit": _("Reopen") if reopens else _("Save"),
        "back_url": round_.get_absolute_url(),
    }
    return render(
        request, "evaluations/deadline.html", {"form": form, "round": round_, "back_label": round_, **context}
    )


@staff_required
def export(request: UserRequest, pk: int) -> HttpResponse:
    round_ = get_round(request, pk)
    rows = export_results(request.user, round_)
    if request.GET.get("format") == "csv":
        return csv_download(rows, round_.name)
    return xlsx_download({str(_("Results")): rows}, round_.name)


def _member_rows(request: UserRequest, round_: Round, members: list[MemberResult]) -> Listing:
    """Flags and factors are not stored, so the database does the search and the list is paged here."""
    search = ["student__name", "student__number", "team__name"]
    found = listing(request, round_.participants.values_list("pk", flat=True), search=search)
    matching = set(found.page.paginator.object_list)
    rows = [member for member in members if member.participant.pk in matching]
    return replace(found, page=Paginator(rows, ROWS_PER_PAGE).get_page(request.GET.get("page")))


def _preview(round_: Round) -> dict[str, object]:
    needed = School.current().min_raters
    teams = round_.activity.teams.annotate(size=Count("memberships")).filter(size__gt=0)
    sizes = [(size, bool(active)) for size, active in teams.values_list("size", "coach__is_active")]
    return {
        "teams": len(sizes),
        "students": sum(size for size, _coached in sizes),
        "coaches": sum(coached for _size, coached in sizes),
        "too_small": sum(size - 1 + coached < needed for size, coached in sizes),
        "min_raters": needed,
    }


def _locked_out(round_: Round) -> list[tuple[Cohort, int]]:
    members = Student.objects.filter(memberships__team__activity=round_.activity)
    return [] if round_.counts_towards_profiles else count_locked_out(members)
