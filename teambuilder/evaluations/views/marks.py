"""A teacher's pages for marks: team marks and settings, each student's working, confirming, and the files."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import AuditEntry
from teambuilder.collection.views.editing import posted
from teambuilder.evaluations import marks
from teambuilder.evaluations.export import export_marks
from teambuilder.evaluations.gradebooks import GRADEBOOKS
from teambuilder.evaluations.mark_forms import MarkingForm, OverrideForm
from teambuilder.evaluations.marks import Working
from teambuilder.evaluations.models import Round, RoundTeam
from teambuilder.evaluations.views.shared import errors_on, errors_shown, get_place, get_round, student_listing
from teambuilder.web.downloads import csv_bytes, download, xlsx_download
from teambuilder.web.listing import listing

TEAMS_PER_PAGE = 100
SORTS: dict[str, Callable[[Working], Any]] = {
    "mark": lambda working: working.value,
    "factor": lambda working: working.factor,
    "team_mark": lambda working: working.member.participant.team.mark,
}


@staff_required
def overview(request: UserRequest, pk: int) -> HttpResponse:
    round_ = get_round(request, pk)
    if round_.status == Round.Status.DRAFT:
        return redirect(round_)
    workings = marks.work_out(round_) if round_.is_marked else []
    confirmed = marks.confirmed_rows(round_)
    context = {
        "round": round_,
        "marking": marks.marking_of(round_),
        "rows": student_listing(request, round_, workings, lambda working: working.member.participant, SORTS),
        "marked": sum(working.value is not None for working in workings),
        "unmarked": sum(working.value is None for working in workings),
        "confirmed": confirmed.count(),
        "differing": sum(not each.is_as_confirmed for each in workings)
        + confirmed.filter(participant__is_excused=True).count(),
        "has_pairs": any(len(working.member.team.sharing_members) == 2 for working in workings),
        "still_answering": round_.participants.able_to_answer().count(),
        "seen": marks.fingerprint(workings),
    }
    return render(request, "evaluations/marks.html", context)


@staff_required
def team_marks(request: UserRequest, pk: int) -> HttpResponse:
    round_ = get_round(request, pk)
    rows = listing(request, round_.teams.all(), per_page=TEAMS_PER_PAGE)
    form = MarkingForm(marks.marking_of(round_), list(rows.page), posted(request))
    back = reverse("evaluations:marks", args=[pk])
    if form.is_valid():
        with errors_on(form):
            marks.set_marking(request.user, round_, **form.changes())
            goes_on = rows.page.has_next() and not form.cleaned_data["pasted"]
            return redirect(f"{request.path}?page={rows.page.next_page_number()}" if goes_on else back)
    return render(request, "evaluations/team_marks.html", {"round": round_, "form": form, "rows": rows})


@staff_required
def working(request: UserRequest, pk: int) -> HttpResponse:
    """Shows how one student's mark works out, with a form to override it."""
    place = get_place(request, pk)
    round_ = place.team.round
    workings = marks.work_out(round_, RoundTeam.objects.filter(pk=place.team_id)) if round_.is_marked else []
    found = next((each for each in workings if each.member.participant == place), None)
    if found is None:
        raise Http404
    initial = {"value": found.override, "reason": found.stored.reason if found.stored else ""}
    form = OverrideForm(posted(request), initial=initial)
    if form.is_valid():
        with errors_on(form):
            marks.override_mark(request.user, place, **form.cleaned_data)
            return redirect("evaluations:marks", round_.pk)
    shares = [(rater, float(share), is_rated) for rater, share, is_rated in found.member.team.shares_to(place.pk)]
    context = {"round": round_, "place": place, "working": found, "shares": shares, "form": form}
    return render(request, "evaluations/working.html", context)


@require_POST
@staff_required
def confirm(request: UserRequest, pk: int) -> HttpResponse:
    round_ = get_round(request, pk)
    with errors_shown(request):
        count = marks.confirm_marks(request.user, round_, request.POST.get("seen", ""))
        messages.success(request, ngettext("%d mark is confirmed.", "%d marks are confirmed.", count) % count)
    return redirect("evaluations:marks", pk)


@staff_required
def downloads(request: UserRequest, pk: int) -> HttpResponse:
    """Lists the files, each with whom it leaves out. `format` chooses one."""
    round_ = get_round(request, pk)
    name = request.GET.get("format", "")
    if not marks.confirmed_rows(round_).exists():
        messages.info(request, _("Confirm the marks first. Only confirmed marks can be downloaded."))
        return redirect("evaluations:marks", pk)
    if not name:
        confirmed = marks.confirmed_marks(round_)
        files = [(key, book, book.write(round_.name, confirmed)) for key, book in GRADEBOOKS.items()]
        context = {"round": round_, "files": files, "count": len(confirmed), "marking": marks.marking_of(round_)}
        return render(request, "evaluations/downloads.html", context)
    if name != "xlsx" and name not in GRADEBOOKS:
        raise Http404
    AuditEntry.log(request.user, "export", _("Exported the marks of the round “%s”") % round_)
    if name == "xlsx":
        return xlsx_download({_("Marks"): export_marks(round_)}, _("%s, marks") % round_)
    content = csv_bytes(GRADEBOOKS[name].write(round_.name, marks.confirmed_marks(round_)).rows, for_excel=False)
    return download(content, f"{round_.name}, {GRADEBOOKS[name].title}.csv", "text/csv; charset=utf-8")
