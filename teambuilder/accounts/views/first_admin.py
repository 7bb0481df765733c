"""The page on which the first admin makes their account."""

from django import forms
from django.contrib.auth import login, password_validation
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.first_admin import needs_admin, setup_code
from teambuilder.accounts.models import User


class FirstAdminForm(forms.Form):
    code = forms.CharField(
        label=_("Set-up code"),
        help_text=_("It ends the link that Teambuilder printed in the terminal when it started."),
    )
    name = forms.CharField(label=_("Your name"), max_length=200)
    email = forms.EmailField(label=_("E-mail"), max_length=254, help_text=_("You will sign in with this."))
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        validators=[password_validation.validate_password],
        help_text=_("At least 10 characters."),
    )

    def clean_code(self) -> str:
        code = self.cleaned_data["code"].rpartition("code=")[2]
        if not constant_time_compare(code, setup_code()):
            raise forms.ValidationError(_("That is not the code in the terminal."))
        return code


@login_not_required
@transaction.atomic
def setup(request: HttpRequest) -> HttpResponse:
    if not needs_admin():
        return redirect("portal:home")
    code = request.POST.get("code") or request.GET.get("code", "")
    form = FirstAdminForm(request.POST or None, initial={"code": code})
    if constant_time_compare(code, setup_code()):
        form.fields["code"].widget = forms.HiddenInput()
    if not form.is_valid():
        return render(request, "accounts/setup.html", {"form": form})
    email = form.cleaned_data["email"].lower()
    admin = User.objects.create_superuser(
        email, form.cleaned_data["password"], email=email, name=form.cleaned_data["name"]
    )
    login(request, admin)
    return redirect("portal:home")
