"""Where Teambuilder departs from allauth's usual way of signing people in."""

from typing import Any
from urllib.parse import urlsplit

from allauth.account.adapter import DefaultAccountAdapter
from django.conf import settings
from django.core.mail import EmailMessage
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import User
from teambuilder.accounts.student_accounts import update_rows

WRONG_PASSWORD = _("That e-mail or user name and that password do not match.")


class AccountAdapter(DefaultAccountAdapter):
    error_messages = {
        **DefaultAccountAdapter.error_messages,
        "email_password_mismatch": WRONG_PASSWORD,
        "username_password_mismatch": WRONG_PASSWORD,
        "too_many_login_attempts": _("Too many attempts. Wait a few minutes, then try again."),
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def login(self, request: HttpRequest, user: User) -> None:
        super().login(request, user)
        update_rows(user, signing_in=True)

    def render_mail(self, *args: Any, **options: Any) -> EmailMessage:
        """Writes a sign-in code or a password link, marked urgent since someone is waiting for it."""
        message = super().render_mail(*args, **options)
        message.extra_headers["Priority"] = "urgent"
        return message

    def get_reset_password_from_key_url(self, key: str) -> str:
        return settings.SITE_URL + urlsplit(super().get_reset_password_from_key_url(key)).path

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        """Counts guesses by account alone. allauth's key includes the Host header, where each port would buy more."""
        return str(credentials.get("email", credentials.get("username", ""))).lower()
