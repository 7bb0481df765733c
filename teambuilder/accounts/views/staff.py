"""The admin's pages for inviting staff, changing them and letting them back in."""

from typing import Any

from allauth.mfa.models import Authenticator
from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from teambuilder.accounts import staff
from teambuilder.accounts.access import UserRequest, admin_required
from teambuilder.accounts.models import Cohort, Role, User
from teambuilder.mail.delivery import queue_state
from teambuilder.mail.letters import Letter, send_letters
from teambuilder.web.forms import MultiPicker
from teambuilder.web.listing import listing


class InviteForm(forms.Form):
    name = forms.CharField(label=pgettext_lazy("of a person", "Name"), max_length=200)
    email = forms.EmailField(label=_("E-mail"), max_length=254, help_text=_("They sign in with this."))
    role = forms.ChoiceField(
        label=_("Role"),
        widget=forms.RadioSelect,
        initial=Role.TEACHER,
        choices=[
            (Role.TEACHER, _("Teacher: builds teams and runs evaluations for their own cohorts")),
            (Role.ADMIN, _("Admin: sees every cohort, imports grades and manages staff")),
        ],
    )
    cohorts = forms.ModelMultipleChoiceField(
        Cohort.objects.all(),
        label=_("Cohorts"),
        widget=MultiPicker,
        required=False,
        help_text=_("A teacher sees only these, and any classes that they make themselves. A coach needs none."),
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if not Cohort.objects.exists():
            self.fields["cohorts"].widget = forms.MultipleHiddenInput()


class MemberForm(InviteForm):
    is_active = forms.BooleanField(
        label=_("Can sign in"), required=False, help_text=_("Untick when someone leaves. Their work is kept.")
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        # Someone who came in from a learning platform or by single sign-on may have no address.
        self.fields["email"].required = bool(self.initial["email"])


@admin_required
def staff_list(request: UserRequest) -> HttpResponse:
    members = staff.staff_members().prefetch_related("cohorts")
    members = members.annotate(has_two_factor=Exists(Authenticator.objects.filter(user=OuterRef("pk"))))
    context = {
        "rows": listing(request, members, search=["name", "email"]),
        "mail_enabled": settings.MAIL_ENABLED,
        "mail": queue_state(),
    }
    return render(request, "accounts/staff.html", context)


@never_cache
@admin_required
def invite(request: UserRequest) -> HttpResponse:
    form = InviteForm(request.POST or None)
    if form.is_valid():
        try:
            return _pass_on_link(request, staff.invite_staff(request.user, **form.cleaned_data))
        except ValidationError as error:
            form.add_error(None, error)
    by_mail = _("They get a message with a link to choose their password.")
    by_hand = _("Mail is off, so you will get a link to pass on. With it they choose their password.")
    context = {
        "title": _("Invite a member of staff"),
        "lead": by_mail if settings.MAIL_ENABLED else by_hand,
        "submit": _("Invite"),
    }
    return render(request, "form_page.html", {"form": form, **context, **_back()})


@admin_required
def edit(request: UserRequest, pk: int) -> HttpResponse:
    member = get_object_or_404(staff.staff_members(), pk=pk)
    initial = {name: getattr(member, name) for name in ("name", "email", "role", "is_active")}
    form = MemberForm(request.POST or None, initial={**initial, "cohorts": member.cohorts.all()})
    if form.is_valid():
        try:
            member = staff.change_staff(request.user, member, **form.cleaned_data)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            messages.success(request, _("Saved %s.") % member)
            return redirect("portal:home" if member == request.user and not member.is_admin else "accounts:staff")
    context = {"member": member, "has_two_factor": Authenticator.objects.filter(user=member).exists()}
    return render(
        request, "accounts/member.html", {"title": member, "form": form, "submit": _("Save"), **context, **_back()}
    )


@never_cache
@require_POST
@admin_required
def password_link(request: UserRequest, pk: int) -> HttpResponse:
    return _pass_on_link(request, get_object_or_404(staff.staff_members(), pk=pk))


@require_POST
@admin_required
def two_factor_off(request: UserRequest, pk: int) -> HttpResponse:
    member = get_object_or_404(staff.staff_members(), pk=pk)
    staff.turn_off_two_factor(request.user, member)
    messages.success(request, _("%s can now sign in with their password alone.") % member)
    return redirect("accounts:staff")


@require_POST
@admin_required
def try_mail(request: UserRequest) -> HttpResponse:
    letter = Letter(request.user.email, "accounts.test", {})
    if send_letters([letter], is_urgent=True):
        messages.success(request, _("A test is on its way to %s. Reload to see whether it left.") % letter.address)
    else:
        messages.error(request, _("Nothing was sent: mail is off, or your account has no address."))
    return redirect("accounts:staff")


def _pass_on_link(request: UserRequest, member: User) -> HttpResponse:
    if link := staff.send_password_link(request.user, member):
        return render(request, "accounts/password_link.html", {"member": member, "link": link})
    messages.success(request, _("A link to choose a password is on its way to %s.") % member.email)
    return redirect("accounts:staff")


def _back() -> dict[str, object]:
    return {"back_url": reverse("accounts:staff"), "back_label": _("Staff")}
