"""Handing out personal links, and coming in by one."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from teambuilder.accounts import links, student_accounts
from teambuilder.accounts.access import UserRequest, cohort_maker_required, managed_cohort
from teambuilder.accounts.models import Cohort, Student
from teambuilder.web.downloads import csv_download
from teambuilder.web.listing import listing
from teambuilder.web.qr_codes import qr_code

MOST_QR_CODES = 500


class LinksForm(forms.Form):
    who = forms.ChoiceField(label=_("For whom"), widget=forms.RadioSelect, initial="locked_out")
    days = forms.TypedChoiceField(
        label=_("The links last"),
        coerce=int,
        choices=[(7, _("A week")), (30, _("30 days")), (links.MAX_DAYS, _("120 days"))],
        initial=30,
    )

    def __init__(self, cohort: Cohort, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.groups: dict[str, QuerySet[Student]] = {
            "locked_out": links.locked_out(cohort),
            "all": cohort.students.all(),
        }
        self.fields["who"].choices = [  # type: ignore[attr-defined]
            ("locked_out", _("Those with no way to sign in (%d)") % self.groups["locked_out"].count()),
            ("all", _("Everyone (%d), replacing their earlier links") % self.groups["all"].count()),
        ]


@never_cache
@cohort_maker_required
def cohort_links(request: UserRequest, pk: int) -> HttpResponse:
    cohort = managed_cohort(request, pk)
    form = LinksForm(cohort, request.POST or None)
    if form.is_valid():
        students = form.groups[form.cleaned_data["who"]]
        try:
            handed = links.hand_out_links(request.user, cohort, students, form.cleaned_data["days"])
        except ValidationError as error:
            form.add_error(None, error)
        else:
            return _sheet(request, cohort, handed)
    students = student_accounts.roster_rows().filter(cohort=cohort).select_related("personal_link")
    has_other_way_in = any(rows_let_in().filter(cohort=cohort).exists() for rows_let_in in links.other_ways_in)
    context = {
        "cohort": cohort,
        "form": form,
        "rows": listing(request, students, search=["name", "number", "email"]),
        "shared": student_accounts.shared_addresses(cohort),
        "staff_addresses": set(student_accounts.staff_addresses()),
        "everyone_needs_one": not settings.MAIL_ENABLED and not has_other_way_in,
        "has_links": students.exclude(personal_link=None).exists(),
        "now": timezone.now(),
    }
    return render(request, "accounts/links.html", context)


@never_cache
@require_POST
@cohort_maker_required
def student_link(request: UserRequest, pk: int) -> HttpResponse:
    student = get_object_or_404(Student.objects.visible_to(request.user), pk=pk)
    handed = links.hand_out_links(request.user, student.cohort, Student.objects.filter(pk=pk), 30)
    return _sheet(request, student.cohort, handed)


@require_POST
@cohort_maker_required
def withdraw(request: UserRequest, pk: int) -> HttpResponse:
    links.withdraw_links(request.user, managed_cohort(request, pk))
    messages.success(request, _("The links no longer work, and whoever used them is signed out."))
    return redirect("accounts:cohort_links", pk)


def _sheet(request: UserRequest, cohort: Cohort, handed: list[links.HandedLink]) -> HttpResponse:
    """The new links, as a page to print or as a spreadsheet."""
    if "spreadsheet" not in request.POST:
        slips = [(link, qr_code(link.url) if len(handed) <= MOST_QR_CODES else "") for link in handed]
        return render(request, "accounts/link_sheet.html", {"cohort": cohort, "slips": slips})
    heading = [_("Student number"), pgettext_lazy("of a person", "Name"), _("E-mail"), _("Link"), _("Works until")]
    rows = [
        [link.student.number, link.student.name, link.student.email, link.url, timezone.localdate(link.expires_at)]
        for link in handed
    ]
    return csv_download([heading, *rows], f"{cohort} links")


@never_cache
@login_not_required
def enter(request: HttpRequest, token: str) -> HttpResponse:
    """Signs a student in by their link. A GET only shows a button, so a mail scanner's visit signs nobody in."""
    link = links.find_link(token)
    if not link or request.method != "POST":
        return render(request, "accounts/enter.html", {"link": link}, status=200 if link else 410)
    login(request, links.account_for_link(link))
    seconds_left = int((link.expires_at - timezone.now()).total_seconds()) + 1
    if seconds_left < settings.SESSION_COOKIE_AGE:
        request.session.set_expiry(link.expires_at)
    return redirect("portal:home")
