"""allauth's forms, narrowed: codes are for students, and password resets for staff."""

import time
from typing import Any

from allauth.account import forms
from allauth.account.adapter import get_adapter
from allauth.core import context
from django.core.cache import cache
from django.utils.translation import gettext as _

from teambuilder.accounts.student_accounts import account_for_address

CODES_PER_NETWORK_ADDRESS = 1_000
WINDOW_SECONDS = 300


class PasswordForm(forms.LoginForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["login"].label = _("E-mail or user name")
        self.fields["password"].help_text = ""
        for field in self.fields.values():
            field.widget.attrs.pop("placeholder", None)


class CodeRequestForm(forms.RequestLoginCodeForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["email"].label = _("Your school e-mail")
        self.fields["email"].widget.attrs.pop("placeholder", None)

    def clean_email(self) -> str:
        _count_code_request()
        email = super().clean_email()
        self._user = account_for_address(email)
        return email


class ResetForm(forms.ResetPasswordForm):
    users: list[Any]

    def clean_email(self) -> str:
        email = super().clean_email()
        self.users = [user for user in self.users if user.is_staff]
        return email


def _count_code_request() -> None:
    """Counts a request for a code from this network address, and refuses it past the limit.

    It takes no lock, so it may miss a few. allauth's own counter refuses whoever waits a second for its lock, as a
    whole class would.
    """
    adapter = get_adapter()
    key = f"codes:{adapter.get_client_ip(context.request)}:{int(time.time()) // WINDOW_SECONDS}"
    count = cache.get(key, 0)
    if count >= CODES_PER_NETWORK_ADDRESS:
        raise adapter.validation_error("too_many_login_attempts")
    cache.set(key, count + 1, WINDOW_SECONDS)
