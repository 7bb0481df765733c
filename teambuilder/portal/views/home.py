"""The site's root, which leads each person to their own home page."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from teambuilder.accounts.first_admin import needs_admin
from teambuilder.portal.staff_home import staff_home_context


@login_not_required
def home(request: HttpRequest) -> HttpResponse:
    if not request.user.is_authenticated:
        return redirect("accounts:setup" if needs_admin() else "account_login")
    if not request.user.is_staff:
        return redirect("portal:my")
    return render(request, "portal/staff_home.html", staff_home_context(request.user))
