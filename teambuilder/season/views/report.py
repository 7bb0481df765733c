"""The season's report, as a page and as a workbook."""

from typing import TYPE_CHECKING

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import AuditEntry
from teambuilder.season.scope import Scope
from teambuilder.web.downloads import xlsx_download

if TYPE_CHECKING:
    from teambuilder.season.report import Report


@staff_required
def report(request: UserRequest) -> HttpResponse:
    made = _report(request)
    return render(request, "season/report.html", {"scope": made.scope, "report": made, "prediction": made.prediction})


@staff_required
def workbook(request: UserRequest) -> HttpResponse:
    made = _report(request)
    AuditEntry.log(request.user, "export", _("Downloaded the season report"))
    name = " ".join(filter(None, [_("Season report"), made.scope.year_label, str(made.scope.cohort or "")]))
    return xlsx_download(made.sheets(), name)


def _report(request: UserRequest) -> "Report":
    # pandas is slow to load and large, so a web server takes it on only once someone asks for a report.
    from teambuilder.season.report import Report

    return Report(Scope.asked_for(request.user, request.GET, every_year_by_default=True))
