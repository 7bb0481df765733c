"""allauth's forms, narrowed: codes are for students, and password resets for staff."""

from typing import Any

from allauth.account import forms
from django.utils.translation import gettext as _

from teambuilder.accounts.student_accounts import account_for_address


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
        email = super().clean_email()
        self._user = account_for_address(email)
        return email


class ResetForm(forms.ResetPasswordForm):
    users: list[Any]

    def clean_email(self) -> str:
        email = super().clean_email()
        self.users = [user for user in self.users if user.is_staff]
        return email
