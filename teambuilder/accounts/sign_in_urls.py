"""The routes of allauth that Teambuilder uses. Nobody signs up or changes their own address."""

import time
from functools import wraps
from typing import Any

from allauth.account import views
from allauth.account.internal.stagekit import clear_login
from allauth.mfa.base import views as two_factor
from allauth.mfa.recovery_codes import views as recovery
from allauth.mfa.totp import views as totp
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import path, re_path

from teambuilder.accounts.access import UserRequest, View, staff_required
from teambuilder.accounts.sign_in_forms import CodeRequestForm

# Every request for a code or a link takes this long, so that its time does not tell who has an account.
LEAST_SECONDS = 0.25


class SignInView(views.LoginView):
    def get_context_data(self, **context: Any) -> dict[str, Any]:
        extra = {"mail_enabled": settings.MAIL_ENABLED, "code_form": CodeRequestForm(), "sso": settings.SSO}
        return super().get_context_data(**context) | extra


@login_not_required
def request_code(request: HttpRequest) -> HttpResponseBase:
    """Asks for a code afresh. allauth would return someone who corrects their address to the old one."""
    if request.method == "POST":
        clear_login(request)
    return views.request_login_code(request)


def sends_mail(view: View) -> View:
    """Wraps a view that sends mail. It says so when mail is off, and takes as long for an unknown address."""

    @wraps(view)
    def guarded(request: HttpRequest) -> HttpResponseBase:
        if not settings.MAIL_ENABLED:
            return render(request, "accounts/mail_is_off.html")
        ends = time.monotonic() + LEAST_SECONDS
        response = view(request)
        if request.method == "POST":
            time.sleep(max(0, ends - time.monotonic()))
        return response

    return guarded


def for_password_holders(view: View) -> View:
    """Wraps a view that needs a member of staff's password, and explains itself to those who have none."""

    @wraps(view)
    def guarded(request: UserRequest) -> HttpResponseBase:
        if request.user.has_usable_password():
            return view(request)
        can_be_mailed = settings.MAIL_ENABLED and bool(request.user.email)
        return render(request, "accounts/no_password.html", {"can_be_mailed": can_be_mailed})

    return staff_required(guarded)


urlpatterns = [
    path("login/", SignInView.as_view(), name="account_login"),
    path("login/code/", sends_mail(request_code), name="account_request_login_code"),
    path("login/code/confirm/", views.confirm_login_code, name="account_confirm_login_code"),
    path("logout/", login_not_required(views.logout), name="account_logout"),
    path("inactive/", views.account_inactive, name="account_inactive"),
    path("reauthenticate/", for_password_holders(views.reauthenticate), name="account_reauthenticate"),
    path("password/change/", for_password_holders(views.password_change), name="account_change_password"),
    path("password/reset/", sends_mail(views.password_reset), name="account_reset_password"),
    path("password/reset/done/", login_not_required(views.password_reset_done), name="account_reset_password_done"),
    path("password/reset/key/done/", views.password_reset_from_key_done, name="account_reset_password_from_key_done"),
    re_path(
        r"^password/reset/key/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>.+)/$",
        views.password_reset_from_key,
        name="account_reset_password_from_key",
    ),
    path("2fa/", staff_required(two_factor.index), name="mfa_index"),
    path("2fa/authenticate/", two_factor.authenticate, name="mfa_authenticate"),
    path("2fa/reauthenticate/", for_password_holders(two_factor.reauthenticate), name="mfa_reauthenticate"),
    path("2fa/activate/", for_password_holders(totp.activate_totp), name="mfa_activate_totp"),
    path("2fa/deactivate/", for_password_holders(totp.deactivate_totp), name="mfa_deactivate_totp"),
    path("2fa/codes/", for_password_holders(recovery.view_recovery_codes), name="mfa_view_recovery_codes"),
    path("2fa/codes/new/", for_password_holders(recovery.generate_recovery_codes), name="mfa_generate_recovery_codes"),
    path(
        "2fa/codes/download/",
        for_password_holders(recovery.download_recovery_codes),
        name="mfa_download_recovery_codes",
    ),
]
